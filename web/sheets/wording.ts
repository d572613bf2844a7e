import type { Kind, Sheet } from "#types";

export const KINDS: Record<Kind, string> = {
  proof: "Prove it",
  formula: "Give the formula",
  ending: "Does it end?",
};

/** By the answer that a hand-in holds. */
export const VERDICTS: Record<string, string> = {
  past: "It ends with probability 1, in finite expected time.",
  ast: "It ends with probability 1, but its expected time is infinite.",
  may_not_end: "It may run for ever, with positive probability.",
};

export const NOT_SECRET =
  "Hiding is not secrecy: anyone can paste an exercise's program into a new tab and read its proof.";

export const titleOf = (sheet: Sheet) => sheet.title.trim() || "Untitled sheet";

export const mostPoints = (sheet: Sheet) =>
  sheet.exercises.reduce((sum, { points }) => sum + points, 0);

export const shownPoints = (points: number) => String(Math.round(points * 100) / 100);

export const inPoints = (points: number) =>
  `${shownPoints(points)} ${points === 1 ? "point" : "points"}`;

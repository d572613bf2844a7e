// Turns a chain into boxes and arrows, with their words. `layout.ts` then places them.

import type { ChainView, StateView, Transition } from "#types";

export interface Box {
  id: string;
  kind: StateView["sequel"] | "choice" | "end";
  lines: string[];
  /** Its last line, which stands out. */
  value?: string;
}

export interface Arrow {
  from: string;
  to: string;
  kind: "step" | "call" | "choice";
  lines: string[];
}

export interface Diagram {
  boxes: Box[];
  arrows: Arrow[];
}

/** The table has what these leave out. */
const MOST_LINES = 4;
const LONGEST_LINE = 34;

export const CHOICES = ["* is true", "* is false"];

export const SEQUELS = {
  shown: undefined,
  not_shown: "steps not shown",
  unexplored: "not explored",
  fails: "run-time error",
};

export const nameOf = (position: number) => `s${position}`;

export function targetOf(state: StateView, { target }: Transition): string {
  if (target !== null) return nameOf(target);
  return state.is_in_call ? "return" : "end";
}

/** A chance, what is paid, and whom it calls. */
export function stepInWords({ chance, cost, calls }: Transition): string {
  const paid = cost === "0" ? [] : [`pay ${cost}`];
  return [chance, ...paid, ...calls.map((call) => `call ${nameOf(call)}`)].join(", ");
}

export function valuesOf({ values, pending_calls: pending }: StateView): string[] {
  if (pending === 0) return values;
  return [...values, pending === 1 ? "1 call pending" : `${pending} calls pending`];
}

function shortened(lines: string[]): string[] {
  const kept =
    lines.length > MOST_LINES
      ? [...lines.slice(0, MOST_LINES - 1), `and ${lines.length - MOST_LINES + 1} more`]
      : lines;
  // Only at a space, so that no number turns into another.
  const cut = (line: string) => `${line.slice(0, line.lastIndexOf(" ", LONGEST_LINE) + 1)}…`;
  return kept.map((line) => (line.length > LONGEST_LINE ? cut(line) : line));
}

function boxOf(state: StateView, position: number): Box {
  const title = `${nameOf(position)}, line ${state.line}`;
  const lines = [title, ...shortened(valuesOf(state)), SEQUELS[state.sequel] ?? []].flat();
  return { id: nameOf(position), kind: state.sequel, lines, value: state.value ?? undefined };
}

/** Steps to one state share an arrow, on which each has a line. */
function arrowsOf(from: string, state: StateView, steps: Transition[]): Arrow[] {
  const targets = new Set(steps.map((step) => targetOf(state, step)));
  const called = new Set(steps.flatMap((step) => step.calls));
  const linesTo = (to: string) =>
    shortened(steps.filter((step) => targetOf(state, step) === to).map(stepInWords));
  return [
    ...[...targets].map((to): Arrow => ({ from, to, kind: "step", lines: linesTo(to) })),
    ...[...called].map((call): Arrow => ({ from, to: nameOf(call), kind: "call", lines: [] })),
  ];
}

export function diagramOf({ states }: ChainView): Diagram {
  const boxes = states.map(boxOf);
  const arrows = states.flatMap((state, position) =>
    state.choices.flatMap((steps, choice): Arrow[] => {
      const from = nameOf(position);
      if (state.choices.length === 1) return arrowsOf(from, state, steps);
      const id = `${from} ${choice}`;
      boxes.push({ id, kind: "choice", lines: [CHOICES[choice] as string] });
      return [{ from, to: id, kind: "choice", lines: [] }, ...arrowsOf(id, state, steps)];
    }),
  );
  for (const id of ["end", "return"]) {
    if (arrows.some(({ to }) => to === id)) boxes.push({ id, kind: "end", lines: [id] });
  }
  return { boxes, arrows };
}

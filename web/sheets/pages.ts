// Work on a sheet. It shows one exercise at a time, as a page, and holds the answers to all.

import type { Problem, Sheet } from "#types";
import type { Work } from "../state/work.ts";

/** The position of the exercise that is shown. */
export function pageOf({ sheet, view }: Work): number {
  const page = Number(view.exercise);
  return sheet?.exercises[page] ? page : 0;
}

export const problemOf = (work: Work): Problem | undefined => work.sheet?.exercises[pageOf(work)];

export const hasAnswers = ({ answers = [] }: Work) => answers.some((answer) => answer !== "");

/** In one order, which those of an object need not be. */
const FIELDS = "title exercises kind task program points goals side target".split(" ");

export const sameSheet = (a?: Sheet, b?: Sheet) =>
  JSON.stringify(a, FIELDS) === JSON.stringify(b, FIELDS);

/** Fills in the editor's text and the exercise, which follow from the sheet and its answers. */
export function turnedTo(work: Work, page: number): Work {
  const problem = work.sheet?.exercises[page];
  if (!problem) return work;
  const { kind, title, task, program, goals } = problem;
  return {
    ...work,
    source: (kind === "proof" && work.answers?.[page]) || program,
    exercise: { title, task, program, goals },
    view: { ...work.view, exercise: String(page) },
  };
}

export function withAnswer(work: Work, answer: string): Work {
  if (!work.sheet) return work;
  const page = pageOf(work);
  const answers = work.sheet.exercises.map(({ program }, position) => {
    if (position !== page) return work.answers?.[position] ?? "";
    return answer === program ? "" : answer;
  });
  return { ...work, answers };
}

/** The answers that `earlier` has to this work's exercises, wherever they stood on its sheet. */
export function answersFrom(earlier: Work, { sheet }: Work): string[] {
  const left = (earlier.sheet?.exercises ?? []).map((problem, position) => ({
    ...problem,
    answer: earlier.answers?.[position] ?? "",
  }));
  return (sheet?.exercises ?? []).map(({ kind, program }) => {
    const at = left.findIndex((old) => old.kind === kind && old.program === program);
    return at < 0 ? "" : (left.splice(at, 1)[0]?.answer ?? "");
  });
}

/** What a link must hold. The rest follows from it. */
export const withoutPage = (work: Work): Work =>
  work.sheet ? { ...work, source: "", exercise: undefined } : work;

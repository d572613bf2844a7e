// What the student's answers earn, by the code that will mark them.

import { signal } from "@preact/signals";
import type { Credit, Problem, Standing } from "#types";
import { useMarker } from "../marking/queue.ts";
import { work } from "../state/work.ts";

/** A verdict is not marked for the student, as three tries would find it. */
export type Progress = Standing | "answered" | "checking";

const keyOf = (problem: Problem, answer: string) => JSON.stringify([problem, answer]);

/** The last one of each exercise, by its position. */
const credits = signal<Record<number, { key: string; credit: Credit }>>({});

export const answerAt = (page: number) => work.value.answers?.[page] ?? "";

export function creditAt(problem: Problem, page: number): Credit | undefined {
  const known = credits.value[page];
  return known?.key === keyOf(problem, answerAt(page)) ? known.credit : undefined;
}

export function progressAt(problem: Problem, page: number): Progress {
  if (answerAt(page).trim() === "") return "blank";
  if (problem.kind === "ending") return "answered";
  return creditAt(problem, page)?.standing ?? "checking";
}

/** Keeps one exercise's credit up to date. */
export function useCrediting(problem: Problem, page: number) {
  const answer = answerAt(page);
  const key = keyOf(problem, answer);
  const isDue = problem.kind !== "ending" && answer.trim() !== "";
  useMarker(isDue ? key : null, async (marker) => {
    const credit = await marker.credit(problem, answer);
    credits.value = { ...credits.peek(), [page]: { key, credit } };
  });
}

// What the user is working on: all that a link or a draft holds.

import { computed, signal } from "@preact/signals";
import type { Exact, Exercise, Link, Sheet } from "#types";
import { pageOf, problemOf, turnedTo } from "../sheets/pages.ts";

/** The open panels and the like. A link may put anything here, so each reader checks its value. */
export type View = Record<string, string>;

export interface Work {
  source: string;
  /** By name, so that they outlast edits to the program. Earlier releases stored doubles. */
  inputs: [string, Exact][];
  seed: number;
  runs: number;
  moments: number;
  view: View;
  exercise?: Exercise;
  /** With one, `source` and `exercise` are those of the page that is shown. */
  sheet?: Sheet;
  answers?: string[];
  student?: string;
}

export const newWork = (source: string): Work => ({
  source,
  inputs: [],
  seed: 1,
  runs: 10_000,
  moments: 2,
  view: {},
});

export const work = signal(newWork(""));

/** The source as the editor holds it. The work keeps its own line ends until it is edited. */
export const text = computed(() => work.value.source.replace(/\r\n?/g, "\n"));
export const moments = computed(() => Math.min(Math.max(work.value.moments, 1), 4));
export const exercise = computed(() => work.value.exercise);
export const problem = computed(() => problemOf(work.value));
/** Where the answer is a formula or a verdict, the program is only to be read. */
export const isReadOnly = computed(() => Boolean(problem.value && problem.value.kind !== "proof"));
/** The position of the query that the user chose. An exercise asks only what claims speak of. */
export const wantedQuery = computed(() => {
  const chosen = exercise.value ? undefined : work.value.view.query;
  return chosen ? Number(chosen) : undefined;
});

export function workOfLink(link: Link): Work {
  const linked = { ...newWork(link.source), ...link } as Work;
  return turnedTo(linked, pageOf(linked));
}

export const workOfSheet = (sheet: Sheet) => turnedTo({ ...newWork(""), moments: 1, sheet }, 0);

const isText = (value: unknown) => typeof value === "string";
const isListOf = (value: unknown, isItem: (item: unknown) => boolean) =>
  Array.isArray(value) && value.every(isItem);

const isInput = (pair: unknown) =>
  Array.isArray(pair) && isText(pair[0]) && (isText(pair[1]) || Number.isFinite(pair[1]));

function isExercise(value: unknown): boolean {
  const { title, task, program, goals } = Object(value);
  return [title, task, program].every(isText) && isListOf(goals, (goal) => Object(goal).side);
}

function isProblem(value: unknown): boolean {
  const { kind, points } = Object(value);
  const isKind = ["proof", "formula", "ending"].includes(kind);
  return isExercise(value) && isKind && Number.isInteger(points);
}

export function isSheet(value: unknown): value is Sheet {
  const { version, title, exercises } = Object(value);
  return version === 1 && isText(title) && isListOf(exercises, isProblem);
}

/** Storage and history may hold what another release wrote, or half of it. */
export function isWork(value: unknown): value is Work {
  const { source, inputs, seed, runs, moments, view, exercise, student = "" } = Object(value);
  const { sheet, answers = [] } = Object(value);
  return (
    [source, student].every(isText) &&
    isListOf(inputs, isInput) &&
    [seed, runs, moments].every(Number.isInteger) &&
    view instanceof Object &&
    Object.values(view).every(isText) &&
    (exercise === undefined || isExercise(exercise)) &&
    (sheet === undefined || isSheet(sheet)) &&
    isListOf(answers, isText)
  );
}

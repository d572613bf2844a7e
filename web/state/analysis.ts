// Keeps an analysis running on the editor's text, and publishes each stage of it.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import type { Input, Outline, Report, Subject } from "#types";
import { Analyser, Preview } from "../engine/analyser.ts";
import { Cancelled, Crashed } from "../engine/channel.ts";
import { wholeModule } from "../engine/module.ts";
import type { Stage } from "../engine/protocol.ts";
import { messageOf } from "./notice.ts";
import { load, remove, store } from "./storage.ts";
import { moments, text, wantedQuery } from "./work.ts";

const SHORTEST_PAUSE_MS = 40;
const LONGEST_PAUSE_MS = 400;
/** The search's budget ends it long before either of these, on all but very slow machines. */
const SLOW_MS = 4_000;
const DEADLINE_MS = 45_000;
/** Stores the text of an analysis that was slow and never ended: it may have killed the tab. */
const UNFINISHED = "unfinished";

export type Phase =
  | { name: "running"; slow: boolean }
  | { name: "finished" | "unreadable" }
  | { name: "halted"; why: string };

/** Each result names the text that it is about, which the editor may no longer hold. */
type About<T> = (T & { text: string }) | null;

export const phase = signal<Phase>({ name: "running", slow: false });
export const outline = signal<About<Outline>>(null);
/** The last program that could be read. */
export const program =
  signal<About<{ inputs: Input[]; subjects: Subject[]; chooses: boolean }>>(null);
export const result =
  signal<About<{ subject: Subject; report: Report; milliseconds: number }>>(null);

/** The report on the text now in the editor, as far as it has come. */
export const currentReport = computed(() =>
  result.value?.text === text.value ? result.value.report : null,
);

/** Set while the worker can answer questions about the text now in the editor. */
export const finishedReport = computed(() =>
  phase.value.name === "finished" ? currentReport.value : null,
);

/**
 * Set from when the worker can answer questions about the mean of the text now in the editor, to a
 * new object for each analysis.
 */
export const boundedMean = signal<object | null>(null);

const preview = new Preview();
export const analyser = new Analyser((error) =>
  halt(`The analysis crashed (${error.message}). That is Tickbound's fault; your text is safe.`),
);

let timers: number[] = [];
/** The analysis that is under way. It ends with its phase. */
let current: object | undefined;

function after(milliseconds: number, action: () => void) {
  timers.push(window.setTimeout(action, milliseconds));
}

function enter(next: Phase) {
  for (const timer of timers) clearTimeout(timer);
  timers = [];
  batch(() => {
    phase.value = next;
    boundedMean.value = next.name === "finished" ? (current ?? null) : null;
  });
  current = undefined;
}

export function halt(why: string) {
  analyser.stop();
  enter({ name: "halted", why });
}

function publish(source: string, stage: Stage) {
  if (stage.kind === "report") {
    result.value = { ...stage, text: source };
    return;
  }
  const { inputs, subjects, chooses } = stage.outline;
  batch(() => {
    outline.value = { ...stage.outline, text: source };
    if (inputs) program.value = { inputs, subjects, chooses, text: source };
  });
}

/** Two listeners to one analysis. Each stage is published once, from whichever has it first. */
function racingPublishers(source: string) {
  let published = 0;
  const publisher = () => {
    let seen = 0;
    return (stage: Stage) => {
      if (++seen <= published) return;
      published = seen;
      publish(source, stage);
    };
  };
  return [publisher(), publisher()] as const;
}

function watchTime(source: string) {
  after(SLOW_MS, () => {
    store(UNFINISHED, source);
    phase.value = { name: "running", slow: true };
  });
  after(DEADLINE_MS, () => halt("The analysis took too long, and was stopped."));
}

export async function analyse() {
  const task = { source: text.value, moments: moments.value, wantedQuery: wantedQuery.value };
  enter({ name: "running", slow: false });
  current = task;
  const [onPreview, onStage] = racingPublishers(task.source);
  preview.show(task, onPreview);
  try {
    analyser.warmUp();
    await wholeModule;
    if (current !== task) return;
    preview.end();
    watchTime(task.source);
    const start = await analyser.start(task, onStage);
    if (start === "has mean") {
      boundedMean.value = task;
      // The panels now ask their questions, which are to come before the variance.
      await new Promise((resolve) => setTimeout(resolve));
      if (current !== task) return;
    }
    if (start !== "unreadable") await analyser.finish(onStage);
    if (load(UNFINISHED) === task.source) remove(UNFINISHED);
    enter({ name: start === "unreadable" ? start : "finished" });
  } catch (error) {
    if (!(error instanceof Cancelled || error instanceof Crashed)) halt(messageOf(error));
  }
}

/**
 * How long typing must rest before the next analysis. It is longer for slow programs, because a
 * browser may let a stopped worker run on for a second or two.
 */
function pause(): number {
  const last = result.value?.milliseconds ?? 0;
  return Math.min(Math.max(last / 5, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS);
}

export function startAnalysing() {
  let first = true;
  let lastWanted = wantedQuery.peek();
  effect(() => {
    const source = text.value;
    moments.value;
    const turns = wantedQuery.value !== lastWanted;
    lastWanted = wantedQuery.value;
    untracked(() => {
      // An earlier text's answer is worth a glance. Another question's would mislead.
      if (turns) result.value = null;
      if (first && load(UNFINISHED) === source) {
        halt("This program's analysis did not finish last time, so it has not been started.");
      } else {
        preview.stop();
        analyser.stop();
        enter({ name: "running", slow: false });
        if (first || turns) analyse();
        else after(pause(), analyse);
      }
    });
    first = false;
  });
}

// Keeps the chosen question solved at the chosen inputs, in a worker that nothing waits for.

import { computed, effect, signal, untracked } from "@preact/signals";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Solved } from "#types";
import { Cancelled, Crashed } from "../engine/channel.ts";
import type { Problem, Questions } from "../solving/protocol.ts";
import { MOST_STATES, Solver, USUAL_STATES } from "../solving/solver.ts";
import { phase, program } from "./analysis.ts";
import type { Outcome } from "./answers.ts";
import { messageOf } from "./notice.ts";
import { question } from "./question.ts";
import { settings } from "./settings.ts";
import { exercise, text } from "./work.ts";

/** How long a new text or question waits for its analysis, and then for the next key. */
const HEAD_START_MS = 1_000;
const TYPING_REST_MS = 120;
/**
 * Outdated work may take so long before its worker is replaced. That loses the symbolic bounds, and
 * a browser may let the old worker run on, so a slider in motion must not do it at every step.
 */
const PATIENCE_MS = 80;

export interface Attempt {
  problem: Problem;
  mostStates: number;
  state: "running" | "done" | "stopped" | "failed";
  /** What is proved so far. It stands whatever ends the attempt. */
  solved?: Solved;
  /** Why it failed. */
  why?: string;
}

const problemKey = computed(() => {
  // The value would give away an exercise's answer.
  if (exercise.value || program.value?.text !== text.value) return null;
  const asked: Problem = {
    source: text.value,
    query: question.value,
    inputs: settings.value.inputs,
  };
  return JSON.stringify(asked);
});

/** What the page shows now, if it can be solved. It is a new object only when that changes. */
export const problem = computed((): Problem | null => JSON.parse(problemKey.value ?? "null"));

const latest = signal<Attempt | null>(null);

/** Never of another text, question or input than the page shows. */
export const attempt = computed(() =>
  latest.value?.problem === problem.value ? latest.value : null,
);

/** There is a problem, and its attempt has not ended. */
export const isSolving = computed(
  () => problem.value !== null && (attempt.value?.state ?? "running") === "running",
);

/** The same, but not after **Go further**. */
export const isFirstSolving = computed(
  () => isSolving.value && attempt.value?.mostStates !== MOST_STATES,
);

const solver = new Solver();
/** Settles when the worker has answered all that it was asked. */
let idle: Promise<unknown> = Promise.resolve();

function explain(error: unknown): string {
  if (!(error instanceof Crashed)) return messageOf(error);
  // Rust meets a refused allocation with a bare trap, which a fault would cause too.
  return `The solver ran out of memory, or crashed (${error.message}). The bounds are not affected.`;
}

function solve(problem: Problem, mostStates: number) {
  let own: Attempt = { problem, mostStates, state: "running", solved: attempt.peek()?.solved };
  latest.value = own;
  const update = (change: Partial<Attempt>) => {
    if (latest.peek() !== own) return;
    own = { ...own, ...change };
    latest.value = own;
  };
  // A new worker starts again from few states, which must not undo what is shown.
  const onProgress = (solved: Solved) =>
    solved.states >= (own.solved?.states ?? 0) && update({ solved });
  idle = solver.solve(problem, mostStates, onProgress).then(
    (solved) => update({ solved, state: "done" }),
    (error) =>
      update(
        error instanceof Cancelled
          ? { state: "stopped" }
          : { state: "failed", why: explain(error) },
      ),
  );
}

export function goFurther() {
  if (problem.value) solve(problem.value, MOST_STATES);
}

export const stopSolving = () => solver.stop();

/** Calls `action` once the worker is free, by force if need be. The result calls that off. */
function whenFree(action: () => void): () => void {
  let wanted = true;
  const timer = setTimeout(stopSolving, PATIENCE_MS);
  idle.then(() => {
    clearTimeout(timer);
    if (wanted) action();
  });
  return () => {
    wanted = false;
    clearTimeout(timer);
  };
}

export function startSolving() {
  const isAnalysing = computed(() => phase.value.name === "running");
  const rested = signal<Problem | null>(null);
  effect(() => {
    const [now, last] = [problem.value, rested.peek()];
    const release = () => {
      rested.value = now;
    };
    if (!now || (now.source === last?.source && now.query === last.query)) return release();
    rested.value = null;
    const timer = setTimeout(release, isAnalysing.value ? HEAD_START_MS : TYPING_REST_MS);
    return () => clearTimeout(timer);
  });
  effect(() => {
    const now = rested.value;
    return untracked(() => {
      if (latest.value?.mostStates === MOST_STATES) solver.replaceWorker();
      latest.value = null;
      return whenFree(() => now && solve(now, USUAL_STATES));
    });
  });
}

/** Asks about the chain once it is solved, again whenever either changes. Null asks nothing. */
export function useSolverAnswer<Q extends keyof Questions>(
  question: Q,
  args: Parameters<Questions[Q]> | null,
): Outcome<ReturnType<Questions[Q]>> {
  type Reply = Omit<Outcome<ReturnType<Questions[Q]>>, "fresh"> & { asked: object };
  const now = attempt.value;
  const asked = useMemo(() => ({}), [now?.problem, JSON.stringify(args)]);
  const [answer, setAnswer] = useState<Reply>();

  useEffect(() => {
    if (now?.state !== "done" || !args || attempt.peek() !== now) return;
    idle = solver.ask(now.problem, question, ...args).then(
      (value) => setAnswer({ asked, value }),
      (error) => error instanceof Cancelled || setAnswer({ asked, error: explain(error) }),
    );
  }, [asked, now]);

  return { ...answer, fresh: answer?.asked === asked };
}

// The messages between the page and the solving worker.

import type { Exact, Solved } from "#types";
import type { Solving } from "#wasm";

/** One question of one text, at one input. */
export interface Problem {
  source: string;
  query: number | undefined;
  inputs: Exact[];
}

/** What can be asked of a chain. */
export type Questions = Omit<Solving, "free" | "setInputs" | "advance" | symbol>;

/** The worker first solves the problem with so many states, unless it has done so already. */
export interface Request {
  problem: Problem;
  mostStates: number;
  question: keyof Questions;
  args: unknown[];
}

export interface Stage {
  kind: "progress";
  soFar: Solved;
}

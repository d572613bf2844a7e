// The page's handle on a solving worker.

import type { Solved } from "#types";
import { Channel } from "../engine/channel.ts";
import { wholeModule } from "../engine/module.ts";
import type { Problem, Questions, Request, Stage } from "./protocol.ts";

/** Explored without being asked. It is the solver's second try, so that it makes no third. */
export const USUAL_STATES = 48_000;
/** A few hundred megabytes. */
export const MOST_STATES = 2_000_000;

const newWorker = () =>
  new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "solving" });

export class Solver extends Channel<Request, Stage> {
  constructor() {
    super(wholeModule, newWorker);
  }

  /** Goes on from where the last request stopped, if that had the same problem. */
  async solve(problem: Problem, mostStates: number, onProgress?: (soFar: Solved) => void) {
    const request: Request = { problem, mostStates, question: "report", args: [] };
    const solved = await this.send(request, ({ soFar }) => onProgress?.(soFar));
    this.keepSpare();
    return solved as Solved;
  }

  /** About the chain as far as it has been explored, and at least the usual way. */
  ask<Q extends keyof Questions>(problem: Problem, question: Q, ...args: Parameters<Questions[Q]>) {
    const request = { problem, mostStates: USUAL_STATES, question, args };
    return this.send(request) as Promise<ReturnType<Questions[Q]>>;
  }
}

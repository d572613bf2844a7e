// The page's handle on a marking worker.

import type { Credit, Problem, Review, Sheet } from "#types";
import type { Findings } from "#wasm";
import { Cancelled, Channel } from "../engine/channel.ts";
import { wholeModule } from "../engine/module.ts";
import { messageOf } from "../state/notice.ts";
import type { Request } from "./protocol.ts";

/** The search's budget ends nearly every answer long before this. */
const SECONDS_FOR_AN_ANSWER = 20;
const SECONDS_FOR_A_FILE = 120;

const newWorker = () =>
  new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "marking" });

/** Takes one request at a time, so that a time limit ends only the one that overran it. */
export class Marker extends Channel<Request, never> {
  constructor() {
    super(wholeModule, newWorker);
  }

  /** An answer that breaks the worker is left to the teacher. It rejects only if it is stopped. */
  async credit(problem: Problem, answer: string): Promise<Credit> {
    const request = { kind: "credit", problem, answer } as const;
    try {
      return (await this.#within(SECONDS_FOR_AN_ANSWER, request)) as Credit;
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      return { standing: "to_read", share: 0, message: `It was not marked. ${messageOf(error)}` };
    }
  }

  review(problem: Problem) {
    return this.#within(SECONDS_FOR_AN_ANSWER, { kind: "review", problem }) as Promise<Review>;
  }

  read(sheet: Sheet, name: string, bytes: Uint8Array) {
    const request = { kind: "read", sheet, name, bytes } as const;
    return this.#within(SECONDS_FOR_A_FILE, request) as Promise<Findings>;
  }

  async #within(seconds: number, request: Request): Promise<unknown> {
    const reply = this.send(request);
    const giveUp = () => this.replaceWorker(new Error(`It took over ${seconds} seconds.`));
    // The download is not the request's time.
    const timer = wholeModule.then(
      () => setTimeout(giveUp, 1000 * seconds),
      () => undefined,
    );
    try {
      return await reply;
    } finally {
      clearTimeout(await timer);
    }
  }
}

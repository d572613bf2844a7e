// The page's handle on the analysis worker. Wasm cannot be interrupted, so work is stopped by
// ending its worker, and a spare stands ready to take over.

import type { Suggestion } from "#types";
import { wasmModule } from "./module.ts";
import type { Questions, Reply, Request, Stage } from "./protocol.ts";

/** The work was stopped, or overtaken by a newer edit. */
export class Cancelled extends Error {}

/** The worker broke, and has been replaced. */
export class Crashed extends Error {}

interface Waiter {
  resolve(value: unknown): void;
  reject(error: Error): void;
  onStage?(stage: Stage): void;
}

const module = await wasmModule;

export class Analyser {
  #worker: Worker | undefined;
  #spare: Worker | undefined;
  #waiters: Waiter[] = [];
  readonly #onCrash: (error: Crashed) => void;

  constructor(onCrash: (error: Crashed) => void) {
    this.#onCrash = onCrash;
  }

  /** Cancels all earlier work. The result says whether the program could be read. */
  async analyse(
    source: string,
    moments: number,
    wantedQuery: number | undefined,
    onStage: (stage: Stage) => void,
  ) {
    this.stop();
    const readable = await this.#send({ kind: "analyse", source, moments, wantedQuery }, onStage);
    this.#spare ??= this.#spawn();
    return readable as boolean;
  }

  suggest(source: string, query: number | undefined) {
    return this.#send({ kind: "suggest", source, query }) as Promise<Suggestion | null>;
  }

  format(source: string) {
    return this.#send({ kind: "format", source }) as Promise<string>;
  }

  ask<Q extends keyof Questions>(question: Q, ...args: Parameters<Questions[Q]>) {
    return this.#send({ kind: "ask", question, args }) as Promise<ReturnType<Questions[Q]>>;
  }

  stop() {
    if (this.#waiters.length > 0) this.#discardWorker(new Cancelled());
  }

  #send(request: Request, onStage?: Waiter["onStage"]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#worker ??= this.#spawn();
      this.#waiters.push({ resolve, reject, onStage });
      this.#worker.postMessage(request);
    });
  }

  #spawn(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), {
      type: "module",
      name: "analysis",
    });
    worker.postMessage(module);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker === this.#worker) this.#receive(data);
    };
    worker.onerror = (event) => {
      if (worker === this.#spare) this.#spare = undefined;
      if (worker === this.#worker) this.#crash(event.message ?? "the worker could not be loaded");
    };
    return worker;
  }

  #receive(reply: Reply) {
    if (reply.kind === "done") this.#waiters.shift()?.resolve(reply.value);
    else if (reply.kind !== "failed") this.#waiters[0]?.onStage?.(reply);
    else if (reply.trapped) this.#crash(reply.message);
    else this.#waiters.shift()?.reject(new Error(reply.message));
  }

  #crash(message: string) {
    const error = new Crashed(message);
    this.#discardWorker(error);
    this.#onCrash(error);
  }

  #discardWorker(reason: Error) {
    this.#worker?.terminate();
    this.#worker = this.#spare;
    this.#spare = undefined;
    for (const waiter of this.#waiters.splice(0)) waiter.reject(reason);
  }
}

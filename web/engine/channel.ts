// The page's end of a worker that answers requests in order. Wasm cannot be interrupted, so work is
// stopped by ending its worker, and a spare can stand ready to take over.

import type { Reply } from "./serve.ts";

/** The work was stopped, or overtaken by a newer edit. */
export class Cancelled extends Error {}

/** The worker broke, and has been replaced. */
export class Crashed extends Error {}

interface Waiter<Stage> {
  resolve(value: unknown): void;
  reject(error: Error): void;
  onStage?(stage: Stage): void;
}

export class Channel<Request, Stage extends { kind: string }> {
  #worker: Worker | undefined;
  #spare: Worker | undefined;
  #waiters: Waiter<Stage>[] = [];
  readonly #module: Promise<WebAssembly.Module>;
  readonly #newWorker: () => Worker;
  readonly #onCrash: ((error: Crashed) => void) | undefined;

  /** Requests wait for the module. */
  constructor(
    module: Promise<WebAssembly.Module>,
    newWorker: () => Worker,
    onCrash?: (error: Crashed) => void,
  ) {
    this.#module = module;
    this.#newWorker = newWorker;
    this.#onCrash = onCrash;
  }

  get isBusy() {
    return this.#waiters.length > 0;
  }

  /** Starts a worker before there is work for it. */
  warmUp() {
    this.#worker ??= this.#spawn();
  }

  /** Cancels all work that is under way. */
  stop() {
    if (this.isBusy) this.replaceWorker();
  }

  /** Only this gives back the memory that a worker's wasm has taken. */
  replaceWorker(reason: Error = new Cancelled()) {
    this.#worker?.terminate();
    this.#worker = this.#spare;
    this.#spare = undefined;
    for (const waiter of this.#waiters.splice(0)) waiter.reject(reason);
  }

  protected keepSpare() {
    this.#spare ??= this.#spawn();
  }

  protected send(request: Request, onStage?: (stage: Stage) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.warmUp();
      this.#waiters.push({ resolve, reject, onStage });
      const worker = this.#worker as Worker;
      this.#module.then(
        () => worker.postMessage(request),
        (error) => this.replaceWorker(error),
      );
    });
  }

  #spawn(): Worker {
    const worker = this.#newWorker();
    this.#module.then(
      (module) => worker.postMessage(module),
      () => worker.terminate(),
    );
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      if (data.kind === "done" || data.kind === "failed") this.#receive(data);
      else this.#waiters[0]?.onStage?.(data);
    };
    worker.onerror = (event) => {
      if (worker === this.#spare) this.#spare = undefined;
      if (worker === this.#worker) this.#crash(event.message ?? "the worker could not be loaded");
    };
    return worker;
  }

  #receive(reply: Reply) {
    if (reply.kind === "done") this.#waiters.shift()?.resolve(reply.value);
    else if (reply.trapped) this.#crash(reply.message);
    else this.#waiters.shift()?.reject(new Error(reply.message));
  }

  #crash(message: string) {
    const error = new Crashed(message);
    this.replaceWorker(error);
    this.#onCrash?.(error);
  }
}

// The page's handle on the analysis worker.

import type { Suggestion } from "#types";
import { Channel, type Crashed } from "./channel.ts";
import { firstModule, wholeModule } from "./module.ts";
import type { Questions, Request, Stage, Start, Task } from "./protocol.ts";

const workerNamed = (name: string) => () =>
  new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name });

/** Bounds the mean with the first part of the wasm, while the rest is on its way. */
export class Preview extends Channel<Request, Stage> {
  #isOver = false;

  constructor() {
    super(firstModule, workerNamed("preview"));
    this.warmUp();
  }

  /** Cancels all earlier work. The whole analysis follows, and reports any failure. */
  show(task: Task, onStage: (stage: Stage) => void) {
    this.stop();
    if (!this.#isOver) this.send({ kind: "start", ...task }, onStage).catch(() => {});
  }

  end() {
    this.#isOver = true;
    this.replaceWorker();
  }
}

export class Analyser extends Channel<Request, Stage> {
  constructor(onCrash?: (error: Crashed) => void) {
    super(wholeModule, workerNamed("analysis"), onCrash);
  }

  /** Cancels all earlier work, and bounds the mean. */
  async start(task: Task, onStage: (stage: Stage) => void) {
    this.stop();
    const start = await this.send({ kind: "start", ...task }, onStage);
    this.keepSpare();
    return start as Start;
  }

  /** Proves all else. What is asked meanwhile has to wait for that. */
  finish(onStage: (stage: Stage) => void) {
    return this.send({ kind: "finish" }, onStage);
  }

  suggest(source: string, query: number | undefined) {
    return this.send({ kind: "suggest", source, query }) as Promise<Suggestion | null>;
  }

  format(source: string) {
    return this.send({ kind: "format", source }) as Promise<string>;
  }

  ask<Q extends keyof Questions>(question: Q, ...args: Parameters<Questions[Q]>) {
    return this.send({ kind: "ask", question, args }) as Promise<ReturnType<Questions[Q]>>;
  }
}

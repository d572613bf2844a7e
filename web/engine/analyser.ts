// The page's handle on the analysis worker.

import type { Suggestion } from "#types";
import { Channel, type Crashed } from "./channel.ts";
import type { Questions, Request, Stage } from "./protocol.ts";

const newWorker = () =>
  new Worker(new URL("./worker.ts", import.meta.url), { type: "module", name: "analysis" });

export class Analyser extends Channel<Request, Stage> {
  constructor(onCrash?: (error: Crashed) => void) {
    super(newWorker, onCrash);
  }

  /** Cancels all earlier work. The result says whether the program could be read. */
  async analyse(
    source: string,
    moments: number,
    wantedQuery: number | undefined,
    onStage: (stage: Stage) => void,
  ) {
    this.stop();
    const readable = await this.send({ kind: "analyse", source, moments, wantedQuery }, onStage);
    this.keepSpare();
    return readable as boolean;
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

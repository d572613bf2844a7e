// Simulates on every core. Rust cuts the runs into batches, and they are merged in order, so the
// number of workers changes no result. The page's own instance of the wasm must be ready.

import type { Summary, SweepPlan } from "#types";
import { batchEnd, Totals } from "#wasm";
import type { JobSettings, Results, Task } from "./protocol.ts";
import { type Stream, Workers } from "./workers.ts";

const MOST_WORKERS = 8;
/** Each report redraws a plot. */
const REPORT_INTERVAL_MS = 120;

export interface Job<T> {
  /** Null if the job was stopped. */
  done: Promise<T | null>;
  stop(): void;
}

export interface Progress {
  summary: Summary;
  isQuery: boolean;
  /** For `drawPlot`. */
  tally: Float64Array;
  /** False if the runs were made by the small-step machine. */
  compiled: boolean;
}

export interface PoolOptions {
  workers?: number;
  /** False uses the small-step machine even where compiling is allowed. */
  compile?: boolean;
}

function* batches<K extends keyof Results>(kind: K, settings: JobSettings): Generator<Task<K>> {
  // At least one, so that Rust gets to refuse a number of runs that is not positive.
  let first = 0;
  do {
    const end = batchEnd(first, settings.runs);
    yield { kind, settings, first, end };
    first = end;
  } while (first < settings.runs);
}

/** Calls `report` unless it was called a moment ago, or the work has only just begun. */
function throttled(report: () => void): () => void {
  let last = performance.now();
  return () => {
    if (performance.now() - last < REPORT_INTERVAL_MS) return;
    report();
    last = performance.now();
  };
}

export class SimulationPool {
  readonly #workers: Workers;

  constructor(module: WebAssembly.Module, { workers, compile = true }: PoolOptions = {}) {
    const size = workers ?? Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS);
    this.#workers = new Workers({ module, compile }, size);
  }

  /** `onProgress` also sees the last state, whether the job ends or is stopped. */
  simulate(source: string, settings: JobSettings, onProgress?: (progress: Progress) => void) {
    const totals = new Totals();
    let error: Summary["error"] = null;
    let compiled = false;
    const isQuery = settings.query !== undefined;
    const report = (): Progress => {
      const summary = { ...totals.summary(), error };
      const progress = { summary, isQuery, tally: totals.tally(), compiled };
      onProgress?.(progress);
      return progress;
    };
    const reportSometimes = throttled(report);
    const job = this.#run(source, batches("batch", settings), (batch) => {
      totals.add(batch.tally);
      // Frees it now, where the browser can: the collector would let tens of megabytes pile up.
      batch.tally.buffer.transfer?.(0);
      ({ error, compiled } = batch);
      if (onProgress) reportSometimes();
      return error === null;
    });
    const done = job.done
      .then((ended) => {
        const progress = report();
        return ended && progress;
      })
      .finally(() => totals.free());
    return { done, stop: job.stop } satisfies Job<Progress>;
  }

  /** Simulates each of the plan's points in turn. Those not yet reached are null. */
  sweep(
    source: string,
    settings: JobSettings,
    plan: SweepPlan,
    onProgress?: (summaries: (Summary | null)[]) => void,
  ): Job<(Summary | null)[]> {
    const summaries = plan.points.map((): Summary | null => null);
    const report = () => onProgress?.([...summaries]);
    const reportSometimes = throttled(report);
    let current: Job<Progress> | undefined;
    let stopped = false;
    const sweep = async () => {
      report();
      for (const [index, { inputs }] of plan.points.entries()) {
        if (stopped) break;
        current = this.simulate(source, { ...settings, inputs }, ({ summary }) => {
          if (summary.runs > 0 || summary.error) summaries[index] = summary;
          reportSometimes();
        });
        await current.done;
      }
      report();
      return stopped ? null : summaries;
    };
    const stop = () => {
      stopped = true;
      current?.stop();
    };
    return { done: sweep(), stop };
  }

  /** The cost or value of each run. `onProgress` sees the share that is written. */
  samplesCsv(
    source: string,
    settings: JobSettings,
    onProgress?: (share: number) => void,
  ): Job<Blob> {
    const parts: Blob[] = [];
    let written = 0;
    const reportSometimes = throttled(() => onProgress?.(written / settings.runs));
    const { done, stop } = this.#run(source, batches("csv", settings), ({ text, failed }) => {
      parts.push(new Blob([text]));
      written = batchEnd(written, settings.runs);
      reportSometimes();
      return !failed;
    });
    return { done: done.then((ended) => ended && new Blob(parts, { type: "text/csv" })), stop };
  }

  /** Asks the solver once for each of the settings. `onProgress` sees the answers so far. */
  solve<K extends "distribution" | "solved">(
    kind: K,
    source: string,
    settings: JobSettings[],
    onProgress: (found: Results[K]["found"][]) => void,
  ): Job<Results[K]["found"][]> {
    const all: Results[K]["found"][] = [];
    const tasks = settings.map((settings) => ({ kind, settings, first: 0, end: 0 }));
    const { done, stop } = this.#run<K>(source, tasks.values(), ({ found }) => {
      all.push(found);
      onProgress([...all]);
      return true;
    });
    return { done: done.then((ended) => ended && all), stop };
  }

  /** Ends the workers. Later jobs start new ones. */
  release() {
    this.#workers.release();
  }

  /** `consume` says whether to go on. */
  #run<K extends keyof Results>(
    source: string,
    tasks: Iterator<Task<K>>,
    consume: (result: Results[K]) => boolean,
  ): Job<true> {
    let stop = () => {};
    const done = new Promise<true | null>((resolve, reject) => {
      const close = (outcome: true | null) => {
        this.#workers.close(stream);
        resolve(outcome);
      };
      const stream: Stream<K> = {
        source,
        tasks,
        onResult: (result) => consume(result) || close(true),
        onEnd: (error) => (error ? reject(error) : resolve(true)),
      };
      stop = () => close(null);
      this.#workers.open(stream);
    });
    return { done, stop };
  }
}

// The messages between the pool and its workers.

import type { SolvedPoint } from "#types";
import type { Batch, Computed, CsvRows, PlayedSettings } from "#wasm";

/** With the position of the query to simulate, or none for the cost. */
export type JobSettings = PlayedSettings & { query?: number };

/** What each kind of task gives. */
export interface Results {
  batch: Batch;
  csv: CsvRows;
  distribution: { found: Computed };
  solved: { found: SolvedPoint | null };
}

/** The runs from `first` up to `end`. The solver's tasks make none. */
export interface Task<K extends keyof Results = keyof Results> {
  kind: K;
  settings: JobSettings;
  first: number;
  end: number;
}

/** A worker is told the program only when it changes. */
export interface Request extends Task {
  source?: string;
}

/** The first message to a worker. */
export interface Setup {
  module: WebAssembly.Module;
  compile: boolean;
}

/** Each request gets one reply, in order. After a trap, a worker cannot be used again. */
export type Reply = { value: Results[keyof Results] } | { error: string; trapped: boolean };

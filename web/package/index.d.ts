import type {
  Bound,
  Ends,
  Message,
  Report,
  SimulationResults,
  Solved,
  Summary,
} from "../../pkg/types.js";

export type { Bound, Ends, Message, Report, SimulationResults, Solved, Summary };

/** A program that cannot be read. */
export class ProgramError extends Error {
  private constructor();
  errors: Message[];
}

export interface AnalyzeOptions {
  /** How many moments to bound; two or more give the variance. The default is 1. */
  moments?: 1 | 2 | 3 | 4;
}

/**
 * Proves bounds on a program's expected cost and on its `queries`, whether it `ends`, and whether
 * a mean is `infinite`, as `tickbound analyze --json` does. Finding none is no error. The work is
 * done on the calling thread.
 */
export function analyze(source: string, options?: AnalyzeOptions): Promise<Report>;

export interface SimulateOptions {
  /** A value for each input, by its name. `0.1` is a tenth, and a text such as `"1/7"` is exact. */
  inputs?: Record<string, number | string>;
  /** The default is 10,000. */
  runs?: number;
  /** The default is 1. */
  seed?: number;
  /** The loop rounds and calls after which a run counts as unfinished. The default is 1,000,000. */
  stepLimit?: number;
}

/** Runs a program many times, as `tickbound simulate --json` does, on the calling thread. */
export function simulate(source: string, options?: SimulateOptions): Promise<SimulationResults>;

export interface SolveOptions {
  /** A value for each input, as for `simulate`. */
  inputs?: SimulateOptions["inputs"];
  /** The most states to explore for each question. The default is 1,000,000. */
  states?: number;
}

/**
 * Proves the value of the cost and of the `queries` at given inputs, as `tickbound solve --json`
 * does, on the calling thread. A run-time error that can be reached is part of the result.
 */
export function solve(source: string, options?: SolveOptions): Promise<Solved>;

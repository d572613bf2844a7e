// The messages between the page and the analysis worker.

import type { Outline } from "#types";
import type { Progress, Session } from "#wasm";

/** What can be asked of a finished analysis. */
export type Questions = Omit<Session, "free" | "choose" | symbol>;

export type Request =
  | { kind: "analyse"; source: string; moments: number; wantedQuery: number | undefined }
  | { kind: "suggest"; source: string; query: number | undefined }
  | { kind: "format"; source: string }
  | { kind: "ask"; question: keyof Questions; args: unknown[] };

/** Rust posts each `Progress` itself, from the midst of the search. */
export type Stage = { kind: "outline"; outline: Outline } | Progress;

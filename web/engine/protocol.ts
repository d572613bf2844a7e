// The messages between the page and the analysis worker.

import type { Outline } from "#types";
import type { Progress, Session } from "#wasm";

/** What can be asked of an analysis. */
export type Questions = Omit<Session, "free" | "choose" | "finish" | symbol>;

export interface Task {
  source: string;
  moments: number;
  wantedQuery: number | undefined;
}

/** Where the analysis stands once it has bounded the mean. Claims are judged last. */
export type Start = "unreadable" | "has claims" | "has mean";

export type Request =
  | ({ kind: "start" } & Task)
  | { kind: "finish" }
  | { kind: "suggest"; source: string; query: number | undefined }
  | { kind: "format"; source: string }
  | { kind: "ask"; question: keyof Questions; args: unknown[] };

/** Rust posts each `Progress` itself, from the midst of the search. */
export type Stage = { kind: "outline"; outline: Outline } | Progress;

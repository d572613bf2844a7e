// The messages between the page and a marking worker.

import type { Problem, Sheet } from "#types";

export type Request =
  | { kind: "credit"; problem: Problem; answer: string }
  | { kind: "review"; problem: Problem }
  | { kind: "read"; sheet: Sheet; name: string; bytes: Uint8Array };

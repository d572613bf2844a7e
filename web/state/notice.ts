// One message at a time about what just happened.

import { signal } from "@preact/signals";

export interface Notice {
  text: string;
  /** A problem stays until it is dismissed. */
  problem?: boolean;
  action?: { label: string; run(): void };
}

export const notice = signal<Notice | null>(null);

export const messageOf = (error: unknown) =>
  error instanceof Error ? error.message : String(error);

export function reportProblem(text: string) {
  notice.value = { text, problem: true };
}

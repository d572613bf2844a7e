import type { ComponentChildren } from "preact";

const SIGNS = { good: "✓", bad: "✗", doubt: "?" };
export type Tone = keyof typeof SIGNS;

/** A judgement in a sign and in words, so that its colour is never needed. */
export function Verdict({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <strong class={`verdict ${tone}`}>
      <span aria-hidden="true">{SIGNS[tone]}</span>
      {children}
    </strong>
  );
}

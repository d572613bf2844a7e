// What a simulation of the present program runs with.

import { computed } from "@preact/signals";
import type { Exact, Settings } from "#types";
import { readNumber } from "#wasm/first";
import { program } from "./analysis.ts";
import { text, type Work, work } from "./work.ts";

export const DEFAULT_STEP_LIMIT = 1_000_000;

/** As it was typed, and as a double. Storage may hold something that is no number. */
function read(given: Exact | undefined) {
  if (given === undefined) return undefined;
  try {
    const { text, double } = readNumber(given);
    return { value: typeof given === "string" ? given : text, double };
  } catch {
    return undefined;
  }
}

/** Each input with its value: the one chosen, or else one that satisfies the `assume`s. */
export const inputs = computed(() => {
  const chosen = new Map(work.value.inputs);
  return (program.value?.inputs ?? []).map((input) => ({
    ...input,
    ...(read(chosen.get(input.name)) ?? read(input.start) ?? { value: "0", double: 0 }),
  }));
});

export const settings = computed(
  (): Settings => ({
    inputs: inputs.value.map((input) => input.value),
    seed: work.value.seed,
    runs: work.value.runs,
    stepLimit: Number(work.value.view.stepLimit) || DEFAULT_STEP_LIMIT,
  }),
);

/** The work with every input spelt out, so that its link means the same in any release. */
export function workToShare(): Work {
  if (program.value?.text !== text.value) return work.value;
  return { ...work.value, inputs: inputs.value.map(({ name, value }) => [name, value]) };
}

// Who makes the choices `*` in the simulator and the stepper.

import { computed } from "@preact/signals";
import type { Adversary } from "#types";
import { oneOf } from "../ui/choices.tsx";
import { program } from "./analysis.ts";
import { work } from "./work.ts";

export const ADVERSARIES: Record<Adversary, string> = {
  fair: "Fair coin",
  dearest: "Dearest",
  cheapest: "Cheapest",
};

export const adversary = computed(
  (): Adversary =>
    program.value?.chooses ? oneOf(ADVERSARIES, work.value.view.adversary) : "fair",
);

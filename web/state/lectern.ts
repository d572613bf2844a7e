// What a lecturer shows: whether the answers are hidden, and which panel fills the screen.

import { computed } from "@preact/signals";
import { changeView } from "./navigation.ts";
import { work } from "./work.ts";

export const PANELS = {
  source: "Program",
  summary: "Answer",
  reasoning: "Proof",
  plots: "Plot",
};
export type Panel = keyof typeof PANELS;

export const fullPanel = computed(() =>
  (Object.keys(PANELS) as Panel[]).find((panel) => panel === work.value.view.full),
);

export const fillScreen = (panel?: Panel) => changeView({ full: panel });

/** With "simulated", a class sees the runs, and nothing that is proved. */
export const curtain = computed(() => {
  const { view, exercise } = work.value;
  return exercise
    ? undefined
    : (["hidden", "simulated"] as const).find((it) => it === view.answers);
});

export const drawCurtain = (answers?: "hidden" | "simulated") => changeView({ answers });

/** Nothing that the analysis or the solver found may be shown. */
export const hidesAnswers = computed(() => Boolean(work.value.exercise || curtain.value));

// How this reader likes the page to look. Links do not carry it.

import { computed, effect, signal } from "@preact/signals";
import { load, store } from "./storage.ts";

export const THEMES = ["system", "light", "dark"] as const;

const parameters = new URLSearchParams(location.search);
export const embedded = parameters.has("embed");

const asTheme = (value: unknown) => THEMES.find((theme) => theme === value);
export const theme = signal(asTheme(parameters.get("theme")) ?? asTheme(load("theme")) ?? "system");
export const projector = signal(parameters.has("projector") || load("projector") === true);

export function chooseTheme(choice: (typeof THEMES)[number]) {
  theme.value = choice;
  store("theme", choice);
}

export function chooseProjector(choice: boolean) {
  projector.value = choice;
  store("projector", choice);
}

const systemQuery = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(systemQuery.matches);
systemQuery.onchange = () => {
  systemIsDark.value = systemQuery.matches;
};

export const dark = computed(() =>
  theme.value === "system" ? systemIsDark.value : theme.value === "dark",
);

effect(() => {
  const page = document.documentElement;
  page.dataset.theme = dark.value ? "dark" : "light";
  page.classList.toggle("projector", projector.value);
  page.classList.toggle("embedded", embedded);
});

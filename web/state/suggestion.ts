// Tries declarations and assumptions once the answer is shown, in a worker that nothing waits for.

import { effect, signal } from "@preact/signals";
import type { Suggestion } from "#types";
import { Analyser } from "../engine/analyser.ts";
import { finishedReport, program } from "./analysis.ts";
import { change } from "./navigation.ts";
import { question } from "./question.ts";
import { exercise, text } from "./work.ts";

/** No trial starts between two keys. */
const REST_MS = 400;

/** For the text in the editor and the chosen question. Undefined while trials are under way. */
export const suggestion = signal<Suggestion | null | undefined>(null);

export function startSuggesting() {
  // The answer stands without a suggestion, so a trial that fails or is cancelled is not reported.
  const trials = new Analyser();
  effect(() => {
    const report = finishedReport.value;
    const mayHelp = report && !report.exact && !exercise.value && program.peek()?.inputs.length;
    suggestion.value = mayHelp ? undefined : null;
    if (!mayHelp) return;
    const timer = setTimeout(async () => {
      const found = await trials.suggest(text.peek(), question.peek()).catch(() => null);
      if (finishedReport.peek() === report) suggestion.value = found;
    }, REST_MS);
    return () => {
      clearTimeout(timer);
      trials.stop();
    };
  });
}

export function accept({ lines, line }: Suggestion) {
  const all = text.value.split("\n");
  all.splice(line - 1, 0, ...lines);
  change({ source: all.join("\n") });
}

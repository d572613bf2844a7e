// Says why there is no up-to-date result, and tells screen readers when there is one.

import type { Bound } from "#types";
import { analyse, finishedReport, halt, outline, phase, result } from "../state/analysis.ts";
import { hidesAnswers } from "../state/lectern.ts";
import { work } from "../state/work.ts";

export function Status() {
  const now = phase.value;
  if (now.name === "halted") {
    return (
      <p class="callout doubt" role="alert">
        {now.why}{" "}
        <button type="button" onClick={analyse}>
          Analyse again
        </button>
      </p>
    );
  }
  if (now.name === "unreadable" && !result.value && !work.value.exercise) {
    const errors =
      outline.value?.problems.length === 1 ? "an error, which is" : "errors, which are";
    return <p class="callout bad">The program has {errors} explained under it.</p>;
  }
  if (now.name !== "running" || !now.slow) return null;
  return (
    <p class="callout doubt">
      The search is taking a while.{" "}
      <button type="button" onClick={() => halt("You stopped the analysis.")}>
        Stop
      </button>
    </p>
  );
}

const inWords = (name: string, bound: Bound) =>
  bound.status === "proved" ? `${name} bound: ${bound.bound}.` : `${name} bound: none proved.`;

function announcement(): string {
  const error = outline.value?.problems.find((problem) => problem.severity === "error");
  if (phase.value.name === "unreadable") return `Error on line ${error?.line}: ${error?.message}`;
  const report = finishedReport.value;
  if (!report || hidesAnswers.value) return "";
  const claims = report.claims?.message ?? "";
  const about = report.query ? `${result.value?.subject.mean}. ` : "";
  return `${about}${inWords("Upper", report.upper)} ${inWords("Lower", report.lower)} ${claims}`;
}

export function Announcer() {
  return (
    <p class="unseen" role="status" data-testid="announcement">
      {announcement()}
    </p>
  );
}

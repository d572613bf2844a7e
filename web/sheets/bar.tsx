// A student's way through a sheet.

import type { Problem, Sheet } from "#types";
import { HandIn } from "../dialogs/hand-in.tsx";
import { turnPage } from "../state/navigation.ts";
import { work } from "../state/work.ts";
import { showDialog } from "../ui/dialog.tsx";
import { pageOf } from "./pages.ts";
import { creditAt, progressAt, useCrediting } from "./progress.ts";
import { STANDINGS } from "./standing.ts";
import { inPoints, mostPoints, shownPoints, titleOf } from "./wording.ts";

function Page({ problem, page }: { problem: Problem; page: number }) {
  useCrediting(problem, page);
  const { tone, sign, words } = STANDINGS[progressAt(problem, page)];
  return (
    <button
      type="button"
      class={tone}
      title={problem.title}
      aria-label={`Exercise ${page + 1}: ${words}`}
      aria-current={page === pageOf(work.value) ? "step" : undefined}
      onClick={() => turnPage(page)}
    >
      {page + 1} {sign}
    </button>
  );
}

function summary(sheet: Sheet): string {
  let [answered, earned, open] = [0, 0, 0];
  sheet.exercises.forEach((problem, page) => {
    const progress = progressAt(problem, page);
    const points = problem.points * (creditAt(problem, page)?.share ?? 0);
    answered += Number(progress !== "blank");
    earned += points;
    if (progress === "answered" || progress === "to_read") open += problem.points - points;
  });
  const score = `${shownPoints(earned)} of ${inPoints(mostPoints(sheet))}`;
  const waiting = open > 0 ? `, and ${shownPoints(open)} to be marked` : "";
  const isChecking = sheet.exercises.map(progressAt).includes("checking");
  const marks = isChecking ? "Checking…" : `${score}${waiting}.`;
  return `${answered} of ${sheet.exercises.length} answered. ${marks}`;
}

export function SheetBar({ sheet }: { sheet: Sheet }) {
  return (
    <nav class="sheet-bar row" aria-label="Sheet">
      <h2>{titleOf(sheet)}</h2>
      <div class="row pages">
        {sheet.exercises.map((problem, page) => (
          <Page key={page} problem={problem} page={page} />
        ))}
      </div>
      <p class="detail" data-testid="progress">
        {work.value.student && `${work.value.student}: `}
        {summary(sheet)}
      </p>
      <button type="button" class="primary" onClick={() => showDialog(<HandIn />)}>
        Hand in…
      </button>
    </nav>
  );
}

// Lays out the page, and starts it.

import { render } from "preact";
import { acceptDroppedFiles } from "./dropped-files.ts";
import { formatProgram } from "./editor/editor.tsx";
import { firstModule } from "./engine/module.ts";
import { chooseFile, saveProgram } from "./files.ts";
import { resumeMarkingAfterReload, takeDropped } from "./marking/entrance.ts";
import { Bounds } from "./panels/bounds.tsx";
import { Marking, Task } from "./panels/exercise.tsx";
import { EmbeddedHeader, Header } from "./panels/header.tsx";
import { FullPanelBar, HiddenAnswers, HiddenPlots, lecternShortcutFor } from "./panels/lectern.tsx";
import { Lesson } from "./panels/lesson.tsx";
import { NoticeBar } from "./panels/notice.tsx";
import { Plots } from "./panels/plots.tsx";
import { QuestionChoice } from "./panels/question.tsx";
import { Reasoning } from "./panels/reasoning.tsx";
import { SolvedValue } from "./panels/solved.tsx";
import { Source } from "./panels/source.tsx";
import { Announcer, Status } from "./panels/status.tsx";
import { SheetAnswer } from "./sheets/answer.tsx";
import { SheetBar } from "./sheets/bar.tsx";
import { startAnalysing } from "./state/analysis.ts";
import { curtain, fullPanel } from "./state/lectern.ts";
import { startNavigation } from "./state/navigation.ts";
import { embedded } from "./state/preferences.ts";
import { startSolving } from "./state/solving.ts";
import { startSuggesting } from "./state/suggestion.ts";
import { exercise, problem, work } from "./state/work.ts";
import { stayLiveUnderTranslation } from "./translation.ts";
import { closeDialog, dialog } from "./ui/dialog.tsx";

function Top() {
  if (fullPanel.value) return <FullPanelBar panel={fullPanel.value} />;
  const { sheet } = work.value;
  return (
    <>
      {embedded ? <EmbeddedHeader /> : <Header />}
      {sheet && <SheetBar sheet={sheet} />}
    </>
  );
}

function Answer() {
  if (problem.value) return <SheetAnswer problem={problem.value} />;
  if (exercise.value) return <Marking exercise={exercise.value} />;
  if (curtain.value) return <HiddenAnswers />;
  return (
    <>
      <Bounds />
      <SolvedValue />
    </>
  );
}

function Playground() {
  const set = exercise.value;
  return (
    <>
      <Top />
      <NoticeBar />
      <main data-full={fullPanel.value}>
        <div class="writing">
          {set ? <Task exercise={set} /> : <Lesson />}
          <Source />
        </div>
        <div class="results">
          <section class="summary" aria-labelledby="summary-title">
            <h2 id="summary-title" class="unseen">
              What is proved
            </h2>
            {!set && <QuestionChoice />}
            <Status />
            <Answer />
            <Announcer />
          </section>
          <Reasoning />
          {curtain.value === "hidden" ? <HiddenPlots /> : <Plots />}
        </div>
      </main>
      {dialog.value}
    </>
  );
}

function shortcutFor(event: KeyboardEvent): (() => void) | undefined {
  if (event.shiftKey && event.altKey && event.code === "KeyF") return formatProgram;
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return undefined;
  return { s: saveProgram, o: chooseFile }[event.key];
}

export async function start(parent: HTMLElement) {
  startNavigation();
  startAnalysing();
  startSolving();
  startSuggesting();
  acceptDroppedFiles(takeDropped);
  addEventListener("popstate", closeDialog);
  addEventListener("keydown", (event) => {
    const action = shortcutFor(event) ?? lecternShortcutFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  // This lets the first request leave, so that the worker searches while the page is built.
  await firstModule;
  parent.replaceChildren();
  render(<Playground />, parent);
  stayLiveUnderTranslation(parent);
  resumeMarkingAfterReload();
}

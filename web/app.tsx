// Lays out the page, and starts it.

import { render } from "preact";
import { formatProgram } from "./editor/editor.tsx";
import { firstModule } from "./engine/module.ts";
import { acceptDroppedFiles, chooseFile, saveProgram } from "./files.ts";
import { Bounds } from "./panels/bounds.tsx";
import { Marking, Task } from "./panels/exercise.tsx";
import { EmbeddedHeader, Header } from "./panels/header.tsx";
import { Lesson } from "./panels/lesson.tsx";
import { NoticeBar } from "./panels/notice.tsx";
import { Plots } from "./panels/plots.tsx";
import { QuestionChoice } from "./panels/question.tsx";
import { Reasoning } from "./panels/reasoning.tsx";
import { SolvedValue } from "./panels/solved.tsx";
import { Source } from "./panels/source.tsx";
import { Announcer, Status } from "./panels/status.tsx";
import { startAnalysing } from "./state/analysis.ts";
import { startNavigation } from "./state/navigation.ts";
import { embedded } from "./state/preferences.ts";
import { startSolving } from "./state/solving.ts";
import { startSuggesting } from "./state/suggestion.ts";
import { exercise } from "./state/work.ts";
import { stayLiveUnderTranslation } from "./translation.ts";
import { closeDialog, dialog } from "./ui/dialog.tsx";

function Playground() {
  const set = exercise.value;
  return (
    <>
      {embedded ? <EmbeddedHeader /> : <Header />}
      <NoticeBar />
      <main>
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
            {set ? <Marking exercise={set} /> : <Bounds />}
            {!set && <SolvedValue />}
            <Announcer />
          </section>
          <Reasoning />
          <Plots />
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
  acceptDroppedFiles();
  addEventListener("popstate", closeDialog);
  addEventListener("keydown", (event) => {
    const action = shortcutFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  // This lets the first request leave, so that the worker searches while the page is built.
  await firstModule;
  parent.replaceChildren();
  render(<Playground />, parent);
  stayLiveUnderTranslation(parent);
}

// The dialog in which a teacher writes a sheet and gets its link.

import { useState } from "preact/hooks";
import type { Problem, Sheet } from "#types";
import { checkSheet, creditRule, type ExerciseDraft } from "#wasm";
import { exampleWithSource } from "../content/gallery.ts";
import { download, fileName } from "../files.ts";
import { useAnswer } from "../state/answers.ts";
import { newId } from "../state/drafts.ts";
import { linkTo } from "../state/navigation.ts";
import { messageOf } from "../state/notice.ts";
import { work, workOfSheet } from "../state/work.ts";
import { Copyable } from "../ui/copyable.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { QrCode } from "../ui/qr-code.tsx";
import { Words } from "../ui/words.tsx";
import { SheetChooser } from "./chooser.tsx";
import {
  adoptSheet,
  asHandedOut,
  deleteSheet,
  EMPTY_SHEET,
  lastSaveFailed,
  ownSheets,
  saveSheet,
} from "./own.ts";
import { ProblemForm } from "./problem-form.tsx";
import { NOT_SECRET } from "./wording.ts";

const EMPTY_PROBLEM: Problem = {
  kind: "proof",
  title: "",
  task: "",
  program: "",
  points: 2,
  goals: [{ side: "upper", target: null }],
};

function problemOfDraft({ program, report: { upper, lower } }: ExerciseDraft): Problem {
  const onlyLower = upper.status !== "proved" && lower.status === "proved";
  const [side, bound] = onlyLower ? (["lower", lower] as const) : (["upper", upper] as const);
  const goals = [{ side, target: bound.status === "proved" ? bound.bound : null }];
  const title = exampleWithSource(work.value.source)?.title ?? "";
  return { ...EMPTY_PROBLEM, title, program, goals };
}

function Handout({ sheet }: { sheet: Sheet }) {
  let link: string;
  try {
    checkSheet(sheet);
    link = linkTo(workOfSheet(sheet));
  } catch (error) {
    return (
      <p class="callout doubt" role="status">
        There is no link yet. <Words text={messageOf(error)} />
      </p>
    );
  }
  const save = () =>
    download(fileName("sheet", sheet.title, "json"), `${JSON.stringify(sheet, null, 2)}\n`);
  return (
    <>
      <Copyable label="Link for students" text={link} />
      <div class="row">
        <a href={link} target="_blank" rel="noopener">
          Preview the students' copy
        </a>
        <button type="button" onClick={save}>
          Save as a file
        </button>
      </div>
      <p class="detail">
        The link changes with each edit. Keep it or the file, and mark under File → Mark hand-ins.{" "}
        {NOT_SECRET}
      </p>
      <p class="detail">{creditRule()}</p>
      <QrCode link={link} />
    </>
  );
}

function Form({ id, onLeave }: { id: string; onLeave(): void }) {
  const sheet = ownSheets.value.find((own) => own.id === id)?.sheet ?? EMPTY_SHEET;
  const { exercises } = sheet;
  /** Typing has the browser's own undo. This one is for what was removed. */
  const [removed, setRemoved] = useState<{ what: string; undo(now: Sheet): Sheet }>();
  const draft = useAnswer("exerciseDraft", work.value.exercise ? null : []);

  const setExercises = (exercises: Problem[]) => saveSheet(id, { ...sheet, exercises });
  function move(from: number, to: number) {
    setExercises(exercises.toSpliced(from, 1).toSpliced(to, 0, exercises[from] as Problem));
    // The focus goes along, so that the next press moves the same exercise.
    const button = `[aria-label="Exercise ${to + 1}"] .moves button:nth-child(${to < from ? 1 : 2})`;
    document.querySelector<HTMLElement>(button)?.focus();
  }
  function remove(at: number) {
    const undo = (now: Sheet) => ({
      ...now,
      exercises: now.exercises.toSpliced(at, 0, exercises[at] as Problem),
    });
    setRemoved({ what: `Exercise ${at + 1}`, undo });
    setExercises(exercises.toSpliced(at, 1));
  }
  function removeAll() {
    setRemoved({ what: "The sheet", undo: () => sheet });
    deleteSheet(id);
  }
  function undoRemoval() {
    if (removed) saveSheet(id, removed.undo(sheet));
    setRemoved(undefined);
  }

  return (
    <>
      <div class="row">
        <button type="button" onClick={onLeave}>
          Other sheets…
        </button>
        <button type="button" class="quiet" disabled={sheet === EMPTY_SHEET} onClick={removeAll}>
          Delete this sheet
        </button>
      </div>
      {lastSaveFailed.value && (
        <p class="callout bad" role="alert">
          This browser's storage is blocked or full. Keep the sheet's link or file before you leave.
        </p>
      )}
      <label class="field">
        <span>Title of the sheet</span>
        <input
          value={sheet.title}
          onInput={(event) => saveSheet(id, { ...sheet, title: event.currentTarget.value })}
        />
      </label>
      {exercises.map((problem, at) => (
        <ProblemForm
          key={at}
          number={at + 1}
          problem={problem}
          onChange={(changes) => setExercises(exercises.with(at, { ...problem, ...changes }))}
        >
          <button type="button" disabled={at === 0} onClick={() => move(at, at - 1)}>
            Up
          </button>
          <button
            type="button"
            disabled={at === exercises.length - 1}
            onClick={() => move(at, at + 1)}
          >
            Down
          </button>
          <button type="button" onClick={() => remove(at)}>
            Remove
          </button>
        </ProblemForm>
      ))}
      <div class="row">
        <button
          type="button"
          disabled={!draft.fresh || !draft.value}
          onClick={() => draft.value && setExercises([...exercises, problemOfDraft(draft.value)])}
        >
          Add the open program
        </button>
        <button type="button" onClick={() => setExercises([...exercises, EMPTY_PROBLEM])}>
          Add an empty exercise
        </button>
      </div>
      {exercises.length > 0 && <Handout sheet={asHandedOut(sheet)} />}
      {removed && (
        <p class="callout doubt undo" role="status">
          {removed.what} is removed.{" "}
          <button type="button" onClick={undoRemoval}>
            Undo
          </button>
        </p>
      )}
    </>
  );
}

export function SheetEditor() {
  const [id, setId] = useState<string | null>(() => ownSheets.peek()[0]?.id ?? null);
  return (
    <Dialog title="Problem sheet" wide>
      {id ? (
        <Form key={id} id={id} onLeave={() => setId(null)} />
      ) : (
        <>
          <p class="caption">
            A sheet is several exercises with points, in one link. Begin one, or open one to edit
            it.
          </p>
          <button type="button" class="primary" onClick={() => setId(newId())}>
            New sheet
          </button>
          <SheetChooser
            own={ownSheets.value.map(({ sheet }) => sheet)}
            onChoose={(sheet) => setId(adoptSheet(sheet))}
          />
        </>
      )}
    </Dialog>
  );
}

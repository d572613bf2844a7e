// Turns the present program into an exercise's link.

import type { Exercise, Report, Side } from "#types";
import type { ExerciseDraft } from "#wasm";
import { exerciseTargets } from "#wasm/first";
import { download } from "../files.ts";
import { Review } from "../sheets/problem-form.tsx";
import { NOT_SECRET } from "../sheets/wording.ts";
import { phase } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import type { GoalChoice } from "../state/exercise-form.ts";
import { changeExerciseForm, exerciseForm, linkTo } from "../state/navigation.ts";
import { messageOf } from "../state/notice.ts";
import { workToShare } from "../state/settings.ts";
import { Copyable } from "../ui/copyable.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { GoalField, SIDES } from "../ui/goal-field.tsx";
import { QrCode } from "../ui/qr-code.tsx";
import { Words } from "../ui/words.tsx";

function firstChoice(report: Report, side: Side): GoalChoice {
  const bound = report[side];
  const onlyLower = report.upper.status !== "proved" && report.lower.status === "proved";
  return {
    asked: onlyLower === (side === "lower"),
    target: bound.status === "proved" ? bound.bound : "",
  };
}

function Handout({ exercise }: { exercise: Exercise }) {
  let link: string;
  try {
    exerciseTargets(exercise);
    link = linkTo({ ...workToShare(), source: exercise.program, moments: 1, view: {}, exercise });
  } catch (error) {
    return (
      <p class="callout bad" role="status">
        <Words text={messageOf(error)} />
      </p>
    );
  }
  return (
    <>
      <Review problem={{ ...exercise, kind: "proof", points: 1 }} />
      <Copyable label="Link for students" text={link} />
      <div class="row">
        <a href={link} target="_blank" rel="noopener">
          Try it as a student
        </a>
        <button type="button" onClick={() => download("exercise.txt", `${link}\n`)}>
          Save for marking
        </button>
      </div>
      <p class="detail">Mark answers under File → Mark hand-ins. {NOT_SECRET}</p>
      <QrCode link={link} />
    </>
  );
}

function Form({ program, mean, report }: ExerciseDraft) {
  const form = exerciseForm.value;
  const { title, task } = form;
  const choices = {
    upper: { ...firstChoice(report, "upper"), ...form.upper },
    lower: { ...firstChoice(report, "lower"), ...form.lower },
  };
  const goals = SIDES.filter((side) => choices[side].asked).map((side) => ({
    side,
    target: choices[side].target.trim() || null,
  }));
  return (
    <>
      <p class="caption">Students get the program without its claims, and write their own.</p>
      <label class="field">
        <span>Title</span>
        <input
          value={title}
          onInput={(event) => changeExerciseForm({ title: event.currentTarget.value })}
        />
      </label>
      <label class="field">
        <span>Task</span>
        <textarea
          rows={3}
          value={task}
          onInput={(event) => changeExerciseForm({ task: event.currentTarget.value })}
        />
      </label>
      <fieldset class="field">
        <legend>Students must prove{report.query && `, of ${mean}`}</legend>
        {SIDES.map((side) => (
          <GoalField
            key={side}
            side={side}
            choice={choices[side]}
            onChange={(changes) => changeExerciseForm({ [side]: { ...form[side], ...changes } })}
          />
        ))}
      </fieldset>
      <Handout exercise={{ title, task, program, goals }} />
    </>
  );
}

export function SetExercise() {
  const draft = useAnswer("exerciseDraft", []).value;
  const waiting = {
    running: "The program is still being analysed…",
    finished: "",
    unreadable: "The program has an error. Mend it first.",
    halted: "The analysis was stopped, so answers could not be marked. Analyse the program first.",
  };
  return (
    <Dialog title="Set as an exercise">
      {draft === undefined ? <p>{waiting[phase.value.name]}</p> : <Form {...draft} />}
    </Dialog>
  );
}

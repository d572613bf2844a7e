// Turns the present program into an exercise's link.

import { signal } from "@preact/signals";
import { useState } from "preact/hooks";
import type { Exercise, Side } from "#types";
import { exerciseTargets } from "#wasm";
import { download } from "../files.ts";
import { NOT_SECRET } from "../panels/exercise.tsx";
import { finishedReport, phase } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import { linkTo } from "../state/navigation.ts";
import { messageOf } from "../state/notice.ts";
import { workToShare } from "../state/settings.ts";
import { Copyable } from "../ui/copyable.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { QrCode } from "../ui/qr-code.tsx";
import { Words } from "../ui/words.tsx";

/** Outside the dialog, so that closing it by mistake loses no words. */
const title = signal("");
const task = signal("");

const SIDES: Side[] = ["upper", "lower"];

interface GoalChoice {
  asked: boolean;
  target: string;
}

function firstChoice(side: Side): GoalChoice {
  const report = finishedReport.value;
  const bound = report?.[side];
  const onlyLower = report?.upper.status !== "proved" && report?.lower.status === "proved";
  return {
    asked: onlyLower === (side === "lower"),
    target: bound?.status === "proved" ? bound.bound : "",
  };
}

interface GoalFieldProps {
  side: Side;
  choice: GoalChoice;
  onChange(choice: GoalChoice): void;
}

function GoalField({ side, choice, onChange }: GoalFieldProps) {
  return (
    <div class="goal">
      <label>
        <input
          type="checkbox"
          checked={choice.asked}
          onChange={(event) => onChange({ ...choice, asked: event.currentTarget.checked })}
        />{" "}
        {side === "upper" ? "An upper bound, at most" : "A lower bound, at least"}
      </label>
      <input
        aria-label={`Target for the ${side} bound`}
        placeholder="any bound"
        disabled={!choice.asked}
        value={choice.target}
        onInput={(event) => onChange({ ...choice, target: event.currentTarget.value })}
      />
    </div>
  );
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
      <Copyable label="Link for students" text={link} />
      <div class="row">
        <a href={link} target="_blank" rel="noopener">
          Try it as a student
        </a>
        <button type="button" onClick={() => download("exercise.txt", `${link}\n`)}>
          Save for marking
        </button>
      </div>
      <p class="detail">
        Mark answers with <code>tickbound grade exercise.txt ANSWER…</code> {NOT_SECRET}
      </p>
      <QrCode link={link} />
    </>
  );
}

function Form({ program }: { program: string }) {
  const [choices, setChoices] = useState({
    upper: firstChoice("upper"),
    lower: firstChoice("lower"),
  });
  const goals = SIDES.filter((side) => choices[side].asked).map((side) => ({
    side,
    target: choices[side].target.trim() || null,
  }));
  return (
    <>
      <p class="caption">Students get the program without its claims, and write their own.</p>
      <label class="field">
        <span>Title</span>
        <input value={title} onInput={(event) => (title.value = event.currentTarget.value)} />
      </label>
      <label class="field">
        <span>Task</span>
        <textarea
          rows={3}
          value={task}
          onInput={(event) => (task.value = event.currentTarget.value)}
        />
      </label>
      <fieldset class="field">
        <legend>Students must prove</legend>
        {SIDES.map((side) => (
          <GoalField
            key={side}
            side={side}
            choice={choices[side]}
            onChange={(choice) => setChoices({ ...choices, [side]: choice })}
          />
        ))}
      </fieldset>
      <Handout exercise={{ title: title.value, task: task.value, program, goals }} />
    </>
  );
}

export function SetExercise() {
  const program = useAnswer("withoutClaims", []).value;
  const waiting = {
    running: "The program is still being analysed…",
    finished: "",
    unreadable: "The program has an error. Mend it first.",
    halted: "The analysis was stopped, so answers could not be marked. Analyse the program first.",
  };
  return (
    <Dialog title="Set as an exercise">
      {program === undefined ? <p>{waiting[phase.value.name]}</p> : <Form program={program} />}
    </Dialog>
  );
}

// One exercise, as its teacher edits it.

import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import type { Goal, Kind, Problem, Side } from "#types";
import { useMarker } from "../marking/queue.ts";
import type { GoalChoice } from "../state/exercise-form.ts";
import { Switch } from "../ui/choices.tsx";
import { GoalField, SIDES } from "../ui/goal-field.tsx";
import { NumberField } from "../ui/number.tsx";
import { TaskText } from "../ui/task-text.tsx";
import { Sentence, Words } from "../ui/words.tsx";
import { KINDS } from "./wording.ts";

const POINTS = [0, 1_000] as const;

interface Props {
  problem: Problem;
  onChange(changes: Partial<Problem>): void;
}

function Goals({ problem: { goals }, onChange }: Props) {
  function choiceOf(side: Side): GoalChoice {
    const goal = goals.find((goal) => goal.side === side);
    return { asked: Boolean(goal), target: goal?.target ?? "" };
  }
  function change(changed: Side, changes: Partial<GoalChoice>) {
    const goalOf = (side: Side): Goal[] => {
      const { asked, target } = { ...choiceOf(side), ...(side === changed && changes) };
      return asked ? [{ side, target: target.trim() ? target : null }] : [];
    };
    onChange({ goals: SIDES.flatMap(goalOf) });
  }
  return (
    <fieldset class="field">
      <legend>Students must prove</legend>
      {SIDES.map((side) => (
        <GoalField
          key={side}
          side={side}
          choice={choiceOf(side)}
          onChange={(changes) => change(side, changes)}
        />
      ))}
    </fieldset>
  );
}

/** What is proved of the exercise, and what speaks against setting it. */
export function Review({ problem }: { problem: Problem }) {
  const { kind, program, goals } = problem;
  const asked = { kind, program, goals, title: "", task: "", points: 0 };
  const key = program.trim() === "" ? null : JSON.stringify(asked);
  const { value, error } = useMarker(key, (marker) => marker.review(asked));
  return (
    <div class="review" role="status" data-testid="review">
      {key && !error && (
        <p class="detail">{value ? <Sentence text={value.answer} /> : "Checking…"}</p>
      )}
      {[error ?? [], value?.warnings ?? []].flat().map((warning) => (
        <p key={warning} class={`callout ${error ? "bad" : "doubt"}`}>
          <Words text={warning} />
        </p>
      ))}
    </div>
  );
}

interface FormProps extends Props {
  number: number;
  /** The buttons that move and remove it. */
  children: ComponentChildren;
}

export function ProblemForm({ problem, number, onChange, children }: FormProps) {
  const pointsId = useId();
  const { kind, title, task, program, points } = problem;
  const typed = (field: "title" | "task" | "program") => (event: Event) =>
    onChange({ [field]: (event.currentTarget as HTMLInputElement).value });
  return (
    <section class="problem-form" aria-label={`Exercise ${number}`}>
      <div class="row">
        <h3>Exercise {number}</h3>
        <Switch<Kind>
          label="Kind"
          options={KINDS}
          value={kind}
          onChange={(kind) => onChange({ kind })}
        />
        <div class="input-row">
          <label for={pointsId}>Points</label>
          <NumberField
            id={pointsId}
            value={String(points)}
            range={POINTS}
            onChange={(_, points) => onChange({ points })}
          />
        </div>
        <div class="row moves">{children}</div>
      </div>
      <div class="halves">
        <div>
          <label class="field">
            <span>Title</span>
            <input value={title} onInput={typed("title")} />
          </label>
          <label class="field">
            <span>Task</span>
            <textarea
              rows={4}
              placeholder="Mathematics goes between dollars, as in $\frac{n}{2}$."
              value={task}
              onInput={typed("task")}
            />
          </label>
          {task.includes("$") && <TaskText text={task} />}
        </div>
        <label class="field">
          <span>Code</span>
          <textarea
            class="code"
            rows={8}
            autocapitalize="off"
            spellcheck={false}
            value={program}
            onInput={typed("program")}
          />
        </label>
      </div>
      {kind === "proof" && <Goals problem={problem} onChange={onChange} />}
      <Review problem={problem} />
    </section>
  );
}

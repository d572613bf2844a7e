// An exercise as the student sees it: the task, and the marking of the present answer.

import { useMemo } from "preact/hooks";
import type { Exercise, Formula, Goal, Grade, Verdict as GradeVerdict } from "#types";
import { exerciseTargets } from "#wasm/first";
import { HandIn } from "../dialogs/hand-in.tsx";
import { pageOf, withAnswer } from "../sheets/pages.ts";
import { inPoints } from "../sheets/wording.ts";
import { phase, result } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import { open, turnPage } from "../state/navigation.ts";
import { messageOf } from "../state/notice.ts";
import { subject } from "../state/question.ts";
import { isReadOnly, problem, text, work } from "../state/work.ts";
import { showDialog } from "../ui/dialog.tsx";
import { Maths } from "../ui/math.tsx";
import { Scrollable } from "../ui/scrollable.tsx";
import { TaskText } from "../ui/task-text.tsx";
import { type Tone, Verdict } from "../ui/verdict.tsx";
import { ClaimedBounds } from "./claims.tsx";
import { EarlierLine } from "./earlier-text.tsx";
import { Explanation } from "./explanation.tsx";

const VERDICTS: Record<GradeVerdict, [Tone, string]> = {
  passed: ["good", "Solved."],
  too_loose: ["doubt", "Not tight enough."],
  rule_fails: ["bad", "Refuted."],
  stopping_fails: ["bad", "Not a proof."],
  unknown: ["doubt", "Undecided."],
  incomplete: ["doubt", "Not answered yet."],
  program_changed: ["bad", "Not the exercise's program."],
  unreadable: ["bad", "Not readable."],
};

/** These come before any claim is looked at, when the analysis would give the answer away. */
const BEFORE_CHECKING: GradeVerdict[] = ["incomplete", "program_changed", "unreadable"];

interface GoalProps {
  goal: Goal;
  /** What is to be bounded. */
  mean: string;
  target: Formula | null | undefined;
}

function GoalLine({ goal, mean, target }: GoalProps) {
  const upper = goal.side === "upper";
  return (
    <li>
      {target ? (
        <>
          Prove{" "}
          <span class="maths">
            {mean} {upper ? "≤" : "≥"}{" "}
          </span>
          <Maths formula={target} />, or better,
        </>
      ) : (
        `Prove ${upper ? "an upper" : "a lower"} bound on ${mean},`
      )}{" "}
      with claims <code>{upper ? "{ facts; potential }" : "{ lower: facts; potential }"}</code>.
    </li>
  );
}

function startAgain({ program }: Exercise) {
  open(withAnswer({ ...work.value, source: program }, program), "the exercise afresh");
}

function Goals({ exercise }: { exercise: Exercise }) {
  const asked = useMemo(() => {
    try {
      return exerciseTargets(exercise);
    } catch (error) {
      return messageOf(error);
    }
  }, [exercise]);
  if (typeof asked === "string") return <p class="callout bad">{asked}</p>;
  return (
    <>
      <ul>
        {exercise.goals.map((goal, index) => (
          <GoalLine key={goal.side} goal={goal} mean={asked.mean} target={asked.targets[index]} />
        ))}
      </ul>
      <p class="detail">Add claims and comments only.</p>
    </>
  );
}

function Asked({ exercise }: { exercise: Exercise }) {
  switch (problem.value?.kind) {
    case "formula":
      return <p>Give the formula for {subject.value?.mean}.</p>;
    case "ending":
      return <p>Say whether the program ends, and whether its expected time is finite.</p>;
    default:
      return <Goals exercise={exercise} />;
  }
}

function Onward() {
  const [{ sheet }, page] = [work.value, pageOf(work.value)];
  if (!sheet) {
    return (
      <button type="button" class="primary" onClick={() => showDialog(<HandIn />)}>
        Hand in…
      </button>
    );
  }
  const isLast = page + 1 === sheet.exercises.length;
  return (
    <button type="button" disabled={isLast} onClick={() => turnPage(page + 1)}>
      Next exercise
    </button>
  );
}

export function Task({ exercise }: { exercise: Exercise }) {
  const number = pageOf(work.value) + 1;
  return (
    <section class="pane brief" aria-label="Exercise" data-testid="exercise">
      <div class="bar">
        <h2>
          <span class="tag">
            {problem.value ? `Exercise ${number}, ${inPoints(problem.value.points)}` : "Exercise"}
          </span>{" "}
          {exercise.title}
        </h2>
      </div>
      <Scrollable key={number} prose>
        {exercise.task && <TaskText text={exercise.task} />}
        <Asked exercise={exercise} />
      </Scrollable>
      <div class="row foot">
        <button
          type="button"
          disabled={isReadOnly.value || text.value === exercise.program}
          onClick={() => startAgain(exercise)}
        >
          Start again
        </button>
        <Onward />
      </div>
    </section>
  );
}

function Mark({ grade }: { grade: Grade }) {
  const [tone, verdict] = VERDICTS[grade.verdict];
  const claims = !BEFORE_CHECKING.includes(grade.verdict) && result.value?.report.claims;
  return (
    <div class={`callout ${tone}`} data-testid="grade" data-verdict={grade.verdict}>
      <p>
        <Verdict tone={tone}>{verdict}</Verdict>{" "}
        <Explanation text={grade.message} line={grade.line} />
      </p>
      {claims && <ClaimedBounds claims={claims} />}
    </div>
  );
}

const UNREADABLE: Grade = {
  verdict: "unreadable",
  message: "The error is shown under the program.",
  line: null,
  upper: null,
  lower: null,
};

export function Marking({ exercise }: { exercise: Exercise }) {
  const answer = useAnswer("grade", [exercise]);
  const unreadable = phase.value.name === "unreadable";
  const grade = unreadable ? UNREADABLE : answer.value;
  return (
    <div class={unreadable || answer.fresh ? undefined : "stale"} role="status">
      {!unreadable && <EarlierLine name="The mark" about={answer.about} />}
      {grade ? <Mark grade={grade} /> : <p class="callout doubt">{answer.error ?? "Checking…"}</p>}
    </div>
  );
}

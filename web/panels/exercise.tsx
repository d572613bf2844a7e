// An exercise as the student sees it: the task, and the marking of the present answer.

import { useMemo } from "preact/hooks";
import type { Exercise, Formula, Goal, Grade, Verdict as GradeVerdict } from "#types";
import { exerciseTargets } from "#wasm/first";
import { HandIn } from "../dialogs/hand-in.tsx";
import { phase, result } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import { open } from "../state/navigation.ts";
import { messageOf } from "../state/notice.ts";
import { text, work } from "../state/work.ts";
import { showDialog } from "../ui/dialog.tsx";
import { Maths } from "../ui/math.tsx";
import { Scrollable } from "../ui/scrollable.tsx";
import { type Tone, Verdict } from "../ui/verdict.tsx";
import { ClaimedBounds } from "./claims.tsx";
import { EarlierLine } from "./earlier-text.tsx";
import { Explanation } from "./explanation.tsx";

export const NOT_SECRET =
  "The inferred proof is hidden, not secret: anyone can paste the program into a new tab and see it.";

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

function startAgain(exercise: Exercise) {
  open({ ...work.value, source: exercise.program }, "the exercise afresh");
}

export function Task({ exercise }: { exercise: Exercise }) {
  const asked = useMemo(() => {
    try {
      return exerciseTargets(exercise);
    } catch (error) {
      return messageOf(error);
    }
  }, [exercise]);
  return (
    <section class="pane brief" aria-label="Exercise" data-testid="exercise">
      <div class="bar">
        <h2>
          <span class="tag">Exercise</span> {exercise.title}
        </h2>
      </div>
      <Scrollable prose>
        {exercise.task && <p class="task">{exercise.task}</p>}
        {typeof asked === "string" ? (
          <p class="callout bad">{asked}</p>
        ) : (
          <ul>
            {exercise.goals.map((goal, index) => (
              <GoalLine
                key={goal.side}
                goal={goal}
                mean={asked.mean}
                target={asked.targets[index]}
              />
            ))}
          </ul>
        )}
        <p class="detail">Add claims and comments only. {NOT_SECRET}</p>
      </Scrollable>
      <div class="row foot">
        <button
          type="button"
          disabled={text.value === exercise.program}
          onClick={() => startAgain(exercise)}
        >
          Start again
        </button>
        <button type="button" class="primary" onClick={() => showDialog(<HandIn />)}>
          Hand in…
        </button>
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

// The value at the chosen inputs, beside the bounds for all of them.

import { useLayoutEffect, useRef } from "preact/hooks";
import type { ChainState, ReachableError, Solved } from "#types";
import { LineLink } from "../editor/editor.tsx";
import { MOST_STATES } from "../solving/solver.ts";
import { program, result } from "../state/analysis.ts";
import { inputs } from "../state/settings.ts";
import {
  type Attempt,
  attempt,
  goFurther,
  isSolving,
  problem,
  stopSolving,
} from "../state/solving.ts";
import { Copyable } from "../ui/copyable.tsx";
import { counted, withMinus } from "../ui/number.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { Sentence, Words } from "../ui/words.tsx";
import { Explanation } from "./explanation.tsx";

/** In characters. Longer inputs are left to their own controls. */
const LONGEST_INPUTS = 60;

const statesOf = ({ states }: Solved) => `${counted(states)} ${states === 1 ? "state" : "states"}`;

function lineIn(text: string): number | null {
  const found = /\bline (\d+)\b/.exec(text);
  return found && Number(found[1]);
}

function Place() {
  const listed = inputs.value.map(({ name, value }) => `${name} = ${value}`).join(", ");
  if (!problem.value || listed === "") return <>Value:</>;
  if (listed.length > LONGEST_INPUTS) return <>At the chosen inputs:</>;
  return (
    <>
      At <span translate={false}>{withMinus(listed)}</span>:
    </>
  );
}

function Value({ now }: { now: Attempt | null }) {
  const { in_words, error } = now?.solved ?? {};
  if (error) return <Verdict tone="bad">a run can fail</Verdict>;
  if (in_words) return <strong data-testid="solved-value">{withMinus(in_words)}</strong>;
  if (!problem.value) return <>—</>;
  if (!now || now.state === "running") return <>solving…</>;
  return <>{now.solved ? "no value proved" : "not solved"}</>;
}

function Stop({ state: { line, values } }: { state: ChainState }) {
  return (
    <>
      <LineLink line={line} /> <code translate={false}>{values.join(", ")}</code>
    </>
  );
}

function Failure({ error: { message, line, path, left_out } }: { error: ReachableError }) {
  const isAfterGap = (index: number) => left_out > 0 && index >= path.length / 2;
  return (
    <div class="failure">
      <p>
        Run-time error on <LineLink line={line} />: <Words text={message} />.
      </p>
      <details class="detail">
        <summary>A path to it</summary>
        <ol>
          {path.map((state, index) => (
            <li key={index} value={index + 1 + (isAfterGap(index) ? left_out : 0)}>
              <Stop state={state} />
              {isAfterGap(index + 1) && !isAfterGap(index) && <p>… {counted(left_out)} more …</p>}
            </li>
          ))}
        </ol>
      </details>
    </div>
  );
}

function LongFraction({ solved: { exact, upper, in_words } }: { solved: Solved }) {
  if (!exact || !upper || upper.endsWith("inf") || in_words?.includes(upper)) return null;
  return (
    <details class="detail">
      <summary>The exact value</summary>
      <Copyable label={`In full, ${counted(upper.length)} characters`} text={upper} />
    </details>
  );
}

function Further({ now: { state, mostStates, solved } }: { now: Attempt }) {
  const isFar = mostStates === MOST_STATES;
  const isRunning = isFar && state === "running";
  const mayResume = state === "done" ? !isFar : state !== "running";
  if (!solved?.can_go_further || !(isRunning || mayResume)) return null;
  return (
    <span class="activity">
      {isRunning && (
        // Each try has four times the states of the last, and takes about that much longer.
        <progress value={solved.states} max={MOST_STATES} aria-label="States found" />
      )}
      <button
        type="button"
        title={isRunning ? undefined : `Explore up to ${counted(MOST_STATES)} states`}
        onClick={isRunning ? stopSolving : goFurther}
      >
        {isRunning ? "Stop" : "Go further"}
      </button>
    </span>
  );
}

function Details({ now: { solved, why, state } }: { now: Attempt }) {
  // Between two tries the solver's reason is not final.
  const note = state === "running" ? undefined : solved?.note;
  return (
    <>
      {note && (
        <p class="detail">
          <Explanation text={note} line={lineIn(note)} />
        </p>
      )}
      {why && (
        <p class="detail" role="status">
          <Sentence text={why} />
        </p>
      )}
      {solved?.error && <Failure error={solved.error} />}
      {solved && <LongFraction solved={solved} />}
    </>
  );
}

/** The line itself changes too often to be read out, and is silent while it is busy. */
function Announcement() {
  const now = attempt.value;
  return (
    <p class="unseen" role="status" data-testid="solved-announcement">
      {now && now.state !== "running" && (
        <>
          <Place />{" "}
          {now.solved?.error
            ? "a run can fail"
            : withMinus(now.solved?.in_words ?? "no value proved")}
          .
        </>
      )}
    </p>
  );
}

function Box() {
  const now = attempt.value;
  const isPending = !now || now.state === "running";
  const box = useRef<HTMLDivElement>(null);
  // The box keeps its height while it waits, so that the slider under it stays in the hand.
  const height = useRef(0);
  useLayoutEffect(() => {
    if (!isPending) height.current = box.current?.offsetHeight ?? 0;
  });
  return (
    <div
      class="solved"
      ref={box}
      style={{ minHeight: isPending ? height.current : 0 }}
      data-testid="solved"
      aria-busy={isSolving.value}
    >
      <div class="solved-line">
        <p>
          <Place /> <Value now={now} />
        </p>
        {now?.solved && (
          <p class="detail">
            {now.solved.in_words && <Verdict tone="good">Proved.</Verdict>} {statesOf(now.solved)}
            {now.state === "running" && " so far"}
          </p>
        )}
        {now && <Further now={now} />}
      </div>
      {now && <Details now={now} />}
    </div>
  );
}

export function SolvedValue() {
  // A finite part of the chain has nothing to add to an infinite mean.
  if (!program.value || result.value?.report.infinite) return null;
  return (
    <>
      <Box />
      <Announcement />
    </>
  );
}

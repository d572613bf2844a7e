// Whether the program ends: the verdict, and the argument for it.

import type { ArgumentReport, Formula, Report } from "#types";
import { result } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import { changeView } from "../state/navigation.ts";
import { proofChoice } from "../state/proof-choice.ts";
import { work } from "../state/work.ts";
import { Maths } from "../ui/math.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { asSentence, Words } from "../ui/words.tsx";

/** The lower derivation of an infinite mean is 0 throughout, so the argument takes its place. */
export const isProofOfInfinity = () =>
  Boolean(result.value?.report.infinite) && !proofChoice.value.from_claims && !work.value.exercise;

export const showArguments = () => changeView({ panel: "stopping", proof: "found" });

function Help() {
  return (
    <details class="detail">
      <summary>AST and PAST</summary>T counts loop rounds and calls. A program is{" "}
      <em>almost surely terminating</em> (AST) if it ends with probability 1, and{" "}
      <em>positively</em> so (PAST) if E[T] is finite too. A fair walk to 0 is AST, and not PAST.
    </details>
  );
}

function Relation({ left, formula }: { left: string; formula: Formula }) {
  return (
    <span class="inequality">
      <span class="maths">{left} </span>
      <Maths formula={formula} />
    </span>
  );
}

function Chance({ ends: { chance_lower: lower, chance_upper: upper } }: Report) {
  if (upper && upper.text === lower?.text) return <Relation left="Pr[it ends] =" formula={upper} />;
  return (
    <>
      {upper && <Relation left="Pr[it ends] ≤" formula={upper} />}
      {lower && <Relation left="Pr[it ends] ≥" formula={lower} />}
    </>
  );
}

export function EndingVerdict({ report }: { report: Report }) {
  const { ends, termination } = report;
  if (!ends.in_words && !ends.note) return null;
  const hasArgument = ends.in_words && !ends.mean_time_finite;
  return (
    <div
      class="ending"
      data-testid="ending"
      data-almost-surely={String(ends.almost_surely)}
      data-mean-time-finite={String(ends.mean_time_finite)}
    >
      {ends.in_words && <Verdict tone="good">{ends.in_words}</Verdict>}
      {termination.status === "proved" && <Relation left="E[T] ≤" formula={termination.formula} />}
      {ends.note && (
        <span>
          <Words text={ends.note} />
        </span>
      )}
      <Chance {...report} />
      {hasArgument && (
        <button type="button" class="link" onClick={showArguments}>
          See why
        </button>
      )}
      <Help />
    </div>
  );
}

function Argument({ conclusion, steps, unfolded }: ArgumentReport & { unfolded: boolean }) {
  return (
    <details class="theorem argument" open={unfolded}>
      <summary>
        <span>
          <Words text={asSentence(conclusion)} />
        </span>
        <Verdict tone="good">Proved</Verdict>
      </summary>
      <ol>
        {steps.map(({ words, formula }) => (
          <li key={words}>
            <Words text={words} /> {formula && <Maths formula={formula} />}
          </li>
        ))}
      </ol>
    </details>
  );
}

export function EndingArguments({ unfolded }: { unfolded: boolean }) {
  const { value: all, fresh } = useAnswer("endingArguments", []);
  if (!all?.length) return null;
  return (
    <div class={fresh ? undefined : "stale"} data-testid="ending-arguments">
      {all.map((argument) => (
        <Argument key={argument.conclusion} {...argument} unfolded={unfolded} />
      ))}
    </div>
  );
}

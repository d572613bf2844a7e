// Each stopping theorem, with its conditions met or not shown.

import type { ConditionReport, TheoremReport } from "#types";
import { type Answer, useAnswer } from "../state/answers.ts";
import { proofChoice } from "../state/proof-choice.ts";
import { question } from "../state/question.ts";
import { work } from "../state/work.ts";
import { Maths } from "../ui/math.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { Sentence, Words } from "../ui/words.tsx";
import { EarlierLine } from "./earlier-text.tsx";
import { EndingArguments, isProofOfInfinity } from "./ending.tsx";
import { Unanswered } from "./unanswered.tsx";

function Condition({ condition, met, fails, evidence, formulas }: ConditionReport) {
  const unmet = fails ? "Fails:" : "Not shown:";
  return (
    <li>
      <Verdict tone={met ? "good" : "bad"}>{met ? "Met:" : unmet}</Verdict>{" "}
      <Words text={condition} />
      <p class="detail">
        <Sentence text={evidence} />
      </p>
      {formulas.map((formula) => (
        <p key={formula.text} class="formula">
          <Maths formula={formula} />
        </p>
      ))}
    </li>
  );
}

function Theorem({ theorem, unfolded }: { theorem: TheoremReport; unfolded: boolean }) {
  const unmet = theorem.conditions.some(({ fails }) => fails) ? "Fails" : "Not shown";
  const standing = theorem.applies ? "Applies too" : unmet;
  return (
    <details class="theorem" open={unfolded}>
      <summary>
        <span class="name">{theorem.name}</span>
        <Verdict tone={theorem.applies ? "good" : "bad"}>
          {theorem.used ? "Used" : standing}
        </Verdict>
      </summary>
      <ul>
        {theorem.conditions.map((condition) => (
          <Condition key={condition.condition} {...condition} />
        ))}
      </ul>
    </details>
  );
}

export function Stopping() {
  const answer = useAnswer("stopping", [proofChoice.value]);
  const isFound = !proofChoice.value.from_claims;
  return (
    <>
      {!work.value.exercise && <EndingArguments unfolded={isFound} />}
      {!isProofOfInfinity() && <Theorems {...answer} />}
    </>
  );
}

function Theorems({ value: theorems, error, fresh, about }: Answer<TheoremReport[]>) {
  if (!theorems) return <Unanswered error={error} />;
  if (theorems.length === 0) {
    return (
      <p class="empty">
        The theorems are tried once there is {proofChoice.value.side === "upper" ? "an" : "a"}{" "}
        {proofChoice.value.side} derivation in which every rule holds.
      </p>
    );
  }
  const meaningOfY =
    question.value === undefined
      ? "the cost so far plus the potential"
      : "the potential, or the query's value once the run has ended";
  const noneApplies = !theorems.some((theorem) => theorem.applies);
  return (
    <div class={fresh ? undefined : "stale"} data-testid="stopping">
      <EarlierLine name="The theorems" about={about} />
      <p class="caption">
        A derivation is a proof only if one of these theorems applies
        {noneApplies && <strong>, and none was shown to</strong>}. Y is {meaningOfY}, and T is the
        number of steps.
      </p>
      {theorems.map((theorem) => (
        <Theorem key={theorem.name} theorem={theorem} unfolded={theorem.used || noneApplies} />
      ))}
    </div>
  );
}

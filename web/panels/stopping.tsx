// Each stopping theorem, with its conditions met or not shown.

import type { ConditionReport, TheoremReport } from "#types";
import { useAnswer } from "../state/answers.ts";
import { proofChoice } from "../state/proof-choice.ts";
import { question } from "../state/question.ts";
import { Maths } from "../ui/math.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { Sentence, Words } from "../ui/words.tsx";
import { EarlierLine } from "./earlier-text.tsx";
import { Unanswered } from "./unanswered.tsx";

function Condition({ condition, met, evidence, formulas }: ConditionReport) {
  return (
    <li>
      <Verdict tone={met ? "good" : "bad"}>{met ? "Met:" : "Not shown:"}</Verdict>{" "}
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
  const standing = theorem.applies ? "Applies too" : "Not shown";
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
  const { value: theorems, error, fresh, about } = useAnswer("stopping", [proofChoice.value]);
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

// The verdict on the program's own annotations.

import type { ClaimStatus, Claims as ClaimsReport, Refutation } from "#types";
import { LineLink } from "../editor/editor.tsx";
import { changeView } from "../state/navigation.ts";
import { Maths } from "../ui/math.tsx";
import { type Tone, Verdict } from "../ui/verdict.tsx";
import { Sentence } from "../ui/words.tsx";

export const CLAIM_VERDICTS: Record<ClaimStatus, [Tone, string]> = {
  valid: ["good", "The claims are valid."],
  rule_fails: ["bad", "A rule fails."],
  stopping_fails: ["bad", "Every rule holds, but that is no proof."],
  unknown: ["doubt", "The claims could not be decided."],
};

export const stateInWords = (state: [string, string][]) =>
  state.map(([name, value]) => `${name} = ${value}`).join(", ") || "any state";

function Counterexample({ refutation }: { refutation: Refutation }) {
  const { rule, state, claimed, needed } = refutation;
  const rows = { Rule: rule, At: stateInWords(state), Claimed: claimed, Needed: needed };
  return (
    <dl class="pairs">
      {Object.entries(rows).map(
        ([name, value]) =>
          value !== null && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** Where the claims fail, or else the bounds that they give. */
export function ClaimDetails({ claims }: { claims: ClaimsReport }) {
  const showStopping = () =>
    changeView({ panel: "stopping", proof: "claims", side: claims.upper ? "upper" : "lower" });
  return (
    <>
      {claims.refutation && <Counterexample refutation={claims.refutation} />}
      {(claims.upper || claims.lower) && (
        <p>
          {claims.status === "valid" ? "They prove " : "They would give "}
          {claims.lower && <Maths formula={claims.lower} />}
          <span class="maths">
            {claims.lower && " ≤ "}E[cost]{claims.upper && " ≤ "}
          </span>
          {claims.upper && <Maths formula={claims.upper} />}
          {claims.status === "valid" ? ". " : ", which is not proved. "}
          {claims.status === "stopping_fails" && (
            <button type="button" class="link" onClick={showStopping}>
              See what each theorem lacks
            </button>
          )}
        </p>
      )}
    </>
  );
}

export function Claims({ claims }: { claims: ClaimsReport }) {
  const [tone, verdict] = CLAIM_VERDICTS[claims.status];
  const line = claims.refutation?.line ?? claims.line;
  return (
    <div class={`callout ${tone}`} data-testid="claims" data-status={claims.status}>
      <p>
        <Verdict tone={tone}>{verdict}</Verdict> <Sentence text={claims.message} />{" "}
        {line !== null && <LineLink line={line} />}
      </p>
      <ClaimDetails claims={claims} />
    </div>
  );
}

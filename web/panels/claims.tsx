// The verdict on the program's own annotations.

import type { ClaimStatus, Claims as ClaimsReport } from "#types";
import { changeView } from "../state/navigation.ts";
import { Maths } from "../ui/math.tsx";
import { type Tone, Verdict } from "../ui/verdict.tsx";
import { Explanation } from "./explanation.tsx";

const VERDICTS: Record<ClaimStatus, [Tone, string]> = {
  valid: ["good", "Valid."],
  rule_fails: ["bad", "Refuted."],
  stopping_fails: ["bad", "Not a proof."],
  unknown: ["doubt", "Undecided."],
};

/** The bounds that the claims give, if every rule holds. */
export function ClaimedBounds({ claims }: { claims: ClaimsReport }) {
  const showStopping = () =>
    changeView({ panel: "stopping", proof: "claims", side: claims.upper ? "upper" : "lower" });
  if (!claims.upper && !claims.lower) return null;
  return (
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
  );
}

export function Claims({ claims }: { claims: ClaimsReport }) {
  const [tone, verdict] = VERDICTS[claims.status];
  const line = claims.refutation?.line ?? claims.line;
  return (
    <div class={`callout ${tone}`} data-testid="claims" data-status={claims.status}>
      <p>
        <Verdict tone={tone}>{verdict}</Verdict> <Explanation text={claims.message} line={line} />
      </p>
      <ClaimedBounds claims={claims} />
    </div>
  );
}

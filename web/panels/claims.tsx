// The verdict on the program's own annotations.

import type { ClaimStatus, Claims as ClaimsReport, Formula } from "#types";
import { result } from "../state/analysis.ts";
import { changeView } from "../state/navigation.ts";
import { Maths } from "../ui/math.tsx";
import { type Tone, Verdict } from "../ui/verdict.tsx";
import { EarlierTag } from "./earlier-text.tsx";
import { Explanation } from "./explanation.tsx";

const VERDICTS: Record<ClaimStatus, [Tone, string]> = {
  valid: ["good", "Valid."],
  rule_fails: ["bad", "Refuted."],
  stopping_fails: ["bad", "Not a proof."],
  unknown: ["doubt", "Undecided."],
};

interface RangeProps {
  lower: Formula | null;
  upper: Formula | null;
}

const sideOf = ({ lower, upper }: RangeProps) => (upper && "upper") || (lower && "lower");

function Range({ lower, upper }: RangeProps) {
  return (
    <>
      {lower && <Maths formula={lower} />}
      <span class="maths">
        {lower && " ≤ "}
        {result.value?.subject.mean}
        {upper && " ≤ "}
      </span>
      {upper && <Maths formula={upper} />}
    </>
  );
}

/** The bounds that the claims give, on each side where every rule holds. */
export function ClaimedBounds({ claims }: { claims: ClaimsReport }) {
  const withStatus = (status: ClaimStatus): RangeProps => ({
    lower: claims.lower_status === status ? claims.lower : null,
    upper: claims.upper_status === status ? claims.upper : null,
  });
  const [proved, unstopped] = [withStatus("valid"), withStatus("stopping_fails")];
  const showStopping = () =>
    changeView({ panel: "stopping", proof: "claims", side: unstopped.upper ? "upper" : "lower" });
  const provers = claims.status === "valid" ? "They" : `The ${sideOf(proved)} claims`;
  const others = claims.status === "stopping_fails" && !sideOf(proved) && "They";
  return (
    <>
      {sideOf(proved) && (
        <p>
          {provers} prove <Range {...proved} />.
        </p>
      )}
      {sideOf(unstopped) && (
        <p>
          {others || `The ${sideOf(unstopped)} claims`} would give <Range {...unstopped} />, which
          is not proved.{" "}
          <button type="button" class="link" onClick={showStopping}>
            See what each theorem lacks
          </button>
        </p>
      )}
    </>
  );
}

/** What the analysis proves without the claims, where that settles the matter. */
function Truth() {
  const { exact, upper, lower } = result.value?.report ?? {};
  if (!exact || upper?.status !== "proved" || lower?.status !== "proved") return null;
  const by = upper.theorem === lower.theorem ? `the ${upper.theorem} theorem` : "other potentials";
  return (
    <p data-testid="truth">
      The truth is <span class="maths">{result.value?.subject.mean} = </span>
      <Maths formula={upper.formula} />, proved by {by}.
    </p>
  );
}

export function Claims({ claims }: { claims: ClaimsReport }) {
  const [tone, verdict] = VERDICTS[claims.status];
  const line = claims.refutation?.line ?? claims.line;
  return (
    <div class={`callout ${tone}`} data-testid="claims" data-status={claims.status}>
      <p>
        <Verdict tone={tone}>{verdict}</Verdict> <Explanation text={claims.message} line={line} />{" "}
        <EarlierTag about={result.value?.text} />
      </p>
      <ClaimedBounds claims={claims} />
      {claims.status === "stopping_fails" && <Truth />}
    </div>
  );
}

// Which derivation the proof, the stopping panel, the paths and the stepper speak of.

import { computed } from "@preact/signals";
import type { ProofChoice } from "#types";
import { result } from "./analysis.ts";
import { hidesAnswers } from "./lectern.ts";
import { work } from "./work.ts";

/** The one that the user chose, or else the first that has something to show. */
export const proofChoice = computed((): ProofChoice => {
  const { view } = work.value;
  const report = result.value?.report;
  const claims = report?.claims;
  const from_claims = Boolean(hidesAnswers.value || (claims && view.proof !== "found"));
  if (view.side === "upper" || view.side === "lower") return { side: view.side, from_claims };
  const onlyLower = from_claims
    ? claims?.lower_status && !claims.upper && (claims.lower || !claims.upper_status)
    : report?.lower.status === "proved" && report.upper.status === "unproved";
  return { side: onlyLower ? "lower" : "upper", from_claims };
});

// The source with Γ and Q between its lines.

import { useState } from "preact/hooks";
import type { AnnotatedSource, Annotation } from "#types";
import { Code } from "../editor/code.tsx";
import { useSpotlight } from "../editor/spotlight.ts";
import { result } from "../state/analysis.ts";
import type { Outcome } from "../state/answers.ts";
import { proofChoice } from "../state/proof-choice.ts";
import { Few } from "../ui/few.tsx";
import { Maths } from "../ui/math.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { Sentence } from "../ui/words.tsx";
import { Unanswered } from "./unanswered.tsx";

function Rule({ annotation }: { annotation: Annotation }) {
  useSpotlight(annotation.line);
  return (
    <div class="rule" data-testid="rule">
      <p>
        <strong>{annotation.rule}.</strong> <Sentence text={annotation.explanation} />
      </p>
      {annotation.checked.map((formula) => (
        <p key={formula.text} class="formula">
          {annotation.facts && (
            <>
              <Maths formula={annotation.facts} />
              <span class="maths"> ⊨ </span>
            </>
          )}
          <Maths formula={formula} />
        </p>
      ))}
    </div>
  );
}

interface AnnotationProps {
  annotation: Annotation;
  chosen: boolean;
  onChoose(): void;
}

function AnnotationLine({ annotation, chosen, onChoose }: AnnotationProps) {
  const { facts, potential, rule } = annotation;
  return (
    <>
      <button
        type="button"
        class="annotation"
        aria-label={`${facts ? `${facts.text}; ` : ""}${potential.text}, by ${rule}`}
        aria-expanded={chosen}
        onClick={onChoose}
      >
        <span class="maths">{"{ "}</span>
        {facts && (
          <span class="gamma">
            <Maths formula={facts} />
            <span class="maths">; </span>
          </span>
        )}
        <Maths formula={potential} />
        <span class="maths">{" }"}</span>
      </button>
      {chosen && <Rule annotation={annotation} />}
    </>
  );
}

export function Proof({ proof }: { proof: Outcome<AnnotatedSource | null> }) {
  const [chosen, setChosen] = useState<number>();
  const { side, from_claims } = proofChoice.value;
  if (proof.value === undefined) return <Unanswered error={proof.error} />;
  if (proof.value === null) {
    return (
      <p class="empty">
        {from_claims
          ? `The claims give no ${side} derivation in which every rule holds.`
          : `No ${side} bound was proved, so there is no proof to show.`}
      </p>
    );
  }
  return (
    <div class={proof.fresh ? undefined : "stale"}>
      <p class="caption">
        In each <span class="maths">{"{ Γ; Q }"}</span>, Γ holds there, and Q is the {side}{" "}
        potential: a budget for the cost to come. Choose one to see its rule.
      </p>
      {from_claims && result.value?.report.claims?.status !== "valid" && (
        <p class="caption">
          <Verdict tone="bad">This derivation is not a proof.</Verdict>
        </p>
      )}
      <div class="proof" data-testid="proof">
        <Few of={proof.value.lines} atATime={120}>
          {({ depth, text, annotation }, index) => (
            <div key={index} class="line" style={{ "--depth": depth }}>
              {annotation ? (
                <AnnotationLine
                  annotation={annotation}
                  chosen={index === chosen}
                  onChoose={() => setChosen(index === chosen ? undefined : index)}
                />
              ) : (
                <Code text={text} />
              )}
            </div>
          )}
        </Few>
      </div>
    </div>
  );
}

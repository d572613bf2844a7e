// The source with Γ and Q between its lines.

import { useState } from "preact/hooks";
import type { AnnotatedSource, Annotation, ProofLine, Side } from "#types";
import { Code } from "../editor/code.tsx";
import { useSpotlight } from "../editor/spotlight.ts";
import { result } from "../state/analysis.ts";
import type { Answer } from "../state/answers.ts";
import { proofChoice } from "../state/proof-choice.ts";
import { question, subject } from "../state/question.ts";
import { Few } from "../ui/few.tsx";
import { Maths } from "../ui/math.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { Sentence } from "../ui/words.tsx";
import { EarlierLine, EarlierTag } from "./earlier-text.tsx";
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
          {annotation.given && (
            <>
              <Maths formula={annotation.given} />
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

interface CallChoiceProps {
  calls: string[];
  value: number;
  onChange(call: number): void;
}

function CallChoice({ calls, value, onChange }: CallChoiceProps) {
  return (
    <label class="detail">
      For the call{" "}
      <select value={value} onChange={(event) => onChange(Number(event.currentTarget.value))}>
        {calls.map((call, index) => (
          <option key={index} value={index}>
            on {call}
          </option>
        ))}
      </select>
    </label>
  );
}

function Lines({ lines }: { lines: ProofLine[] }) {
  const [chosen, setChosen] = useState<number>();
  /** By the position of the line that lists a function's calls. */
  const [chosenCalls, setChosenCalls] = useState<Record<number, number>>({});
  let call = 0;
  const shown = lines.flatMap((line, index) => {
    if (line.calls.length > 0) call = Math.min(chosenCalls[index] ?? 0, line.calls.length - 1);
    return line.call === null || line.call === call ? [{ ...line, index, call }] : [];
  });
  return (
    <div class="proof" data-testid="proof">
      <Few of={shown} atATime={120}>
        {({ depth, text, annotation, calls, index, call }) => (
          <div key={index} class="line" style={{ "--depth": depth }}>
            {annotation ? (
              <AnnotationLine
                annotation={annotation}
                chosen={index === chosen}
                onChoose={() => setChosen(index === chosen ? undefined : index)}
              />
            ) : calls.length > 1 ? (
              <CallChoice
                calls={calls}
                value={call}
                onChange={(call) => setChosenCalls({ ...chosenCalls, [index]: call })}
              />
            ) : (
              <Code text={text} />
            )}
          </div>
        )}
      </Few>
    </div>
  );
}

function whyNoProof(side: Side): string {
  return result.value?.report[side].status === "proved"
    ? `The ${side} bound is proved, but its proof cannot be written between the lines. The certificate holds it.`
    : `No ${side} bound was proved, so there is no proof to show.`;
}

export function Proof({ proof }: { proof: Answer<AnnotatedSource | null> }) {
  const { side, from_claims } = proofChoice.value;
  const meaning =
    question.value === undefined
      ? "a budget for the cost to come"
      : `it stands for ${subject.value?.mean} from there on`;
  if (proof.value === undefined) return <Unanswered error={proof.error} />;
  if (proof.value === null) {
    return (
      <p class="empty">
        {from_claims
          ? `No ${side} derivation from the claims was shown to pass every rule.`
          : whyNoProof(side)}{" "}
        <EarlierTag about={proof.about} />
      </p>
    );
  }
  return (
    <div class={proof.fresh ? undefined : "stale"}>
      <EarlierLine name="The proof" about={proof.about} />
      <p class="caption">
        In each <span class="maths">{"{ Γ; Q }"}</span>, Γ holds there, and Q is the{" "}
        {proof.value.side} potential: {meaning}. Choose one to see its rule.
      </p>
      {!proof.value.is_proof && (
        <p class="caption">
          <Verdict tone="bad">This derivation is not a proof.</Verdict>
        </p>
      )}
      <Lines lines={proof.value.lines} />
    </div>
  );
}

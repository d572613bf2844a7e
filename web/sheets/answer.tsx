// Where a student answers one exercise of a sheet, and sees what the answer earns.

import { useId } from "preact/hooks";
import type { Credit, Problem } from "#types";
import { Marking } from "../panels/exercise.tsx";
import { changeAnswer } from "../state/navigation.ts";
import { subject } from "../state/question.ts";
import { inputs } from "../state/settings.ts";
import { work } from "../state/work.ts";
import { Verdict } from "../ui/verdict.tsx";
import { Words } from "../ui/words.tsx";
import { pageOf } from "./pages.ts";
import { answerAt, creditAt } from "./progress.ts";
import { STANDINGS } from "./standing.ts";
import { inPoints, shownPoints, VERDICTS } from "./wording.ts";

interface Props {
  problem: Problem;
  page: number;
}

export function Feedback({ credit }: { credit: Credit }) {
  const { tone, words } = STANDINGS[credit.standing];
  if (!tone) return <p class="detail">{credit.message}</p>;
  return (
    <p class={`callout ${tone}`} data-testid="credit" data-standing={credit.standing}>
      <Verdict tone={tone}>{words}.</Verdict> <Words text={credit.message} />
    </p>
  );
}

function ProofAnswer({ problem, page }: Props) {
  const credit = creditAt(problem, page);
  return (
    <>
      <Marking exercise={problem} />
      {credit && credit.share > 0 && (
        <p class="detail" data-testid="earned">
          This earns {shownPoints(credit.share * problem.points)} of {inPoints(problem.points)}.{" "}
          {credit.standing === "partial" && <Words text={credit.message} />}
        </p>
      )}
    </>
  );
}

function FormulaAnswer({ problem, page }: Props) {
  const id = useId();
  const credit = creditAt(problem, page);
  const names = inputs.value.map(({ name }) => name);
  return (
    <div class="card answer">
      <div class="row">
        <label for={id} class="maths">
          {subject.value?.mean} =
        </label>
        <input
          id={id}
          aria-label="Your formula"
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          value={answerAt(page)}
          onInput={(event) => changeAnswer(event.currentTarget.value)}
        />
      </div>
      <p class="detail">
        {names.length > 0 ? `A formula in ${names.join(", ")}` : "A number or a formula"}, typed as
        in a program, with <code>*</code> between names; or <code>inf</code>. Any equal spelling is
        right.
      </p>
      <div role="status">{credit && <Feedback credit={credit} />}</div>
    </div>
  );
}

function EndingAnswer({ page }: Props) {
  const name = useId();
  return (
    <div class="card answer" role="radiogroup" aria-label="Your verdict">
      {Object.entries(VERDICTS).map(([verdict, words]) => (
        <label key={verdict}>
          <input
            type="radio"
            name={name}
            checked={answerAt(page) === verdict}
            onChange={() => changeAnswer(verdict)}
          />{" "}
          {words}
        </label>
      ))}
      <p class="detail">Your verdict is marked once you have handed it in.</p>
    </div>
  );
}

const ANSWERS = { proof: ProofAnswer, formula: FormulaAnswer, ending: EndingAnswer };

export function SheetAnswer({ problem }: { problem: Problem }) {
  const [OfKind, page] = [ANSWERS[problem.kind], pageOf(work.value)];
  return <OfKind key={page} problem={problem} page={page} />;
}

// What was proved, at a glance.

import type { ComponentChildren } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Bound, BoundPair, NoBound, Report } from "#types";
import { currentReport, phase, result } from "../state/analysis.ts";
import { change } from "../state/navigation.ts";
import { moments } from "../state/work.ts";
import { Maths } from "../ui/math.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { Sentence } from "../ui/words.tsx";
import { Claims } from "./claims.tsx";
import { EarlierTag } from "./earlier-text.tsx";
import { EndingVerdict, showArguments } from "./ending.tsx";
import { Explanation } from "./explanation.tsx";
import { Suggestion } from "./suggestion.tsx";

const PENDING: Bound = { status: "pending" };
const POWERS = ["²", "³", "⁴"];

const proved = (bound: Bound | undefined) => (bound?.status === "proved" ? bound : undefined);

interface InequalityProps {
  quantity: string;
  relation: "≤" | "≥";
  bound: Bound;
}

function Inequality({ quantity, relation, bound }: InequalityProps) {
  if (bound.status !== "proved") return null;
  return (
    <span class="inequality">
      <span class="maths">
        {quantity} {relation}{" "}
      </span>
      <Maths formula={bound.formula} />
      {bound.approximately.text !== bound.bound && (
        <span class="approximately">
          <span class="maths"> ≈ </span>
          <Maths formula={bound.approximately} />
        </span>
      )}
      {bound.leading && (
        <span class="approximately" title="Their ratio tends to 1 as the input grows">
          <span class="maths"> ∼ </span>
          <Maths formula={bound.leading} />
        </span>
      )}
    </span>
  );
}

function WhyNot({ bound }: { bound: NoBound }) {
  return (
    <>
      <p class="headline none">{bound.cause === "infinite" ? "There is none" : "None proved"}</p>
      <p class="detail">
        <Explanation text={bound.reason} line={bound.line} />
      </p>
      {bound.hint && (
        <p class="detail hint">
          <Sentence text={bound.hint} />
        </p>
      )}
    </>
  );
}

function Searching() {
  return <p class="headline none">{phase.value.name === "running" ? "Searching…" : "—"}</p>;
}

interface CardProps {
  title: string;
  id: string;
  /** Only while it is proved of the text now in the editor: outside checks rely on that. */
  current: Bound | undefined;
  children: ComponentChildren;
}

function Card({ title, id, current, children }: CardProps) {
  return (
    <div class="card" data-testid={id} data-bound={proved(current)?.bound}>
      <h3>
        {title} <EarlierTag about={result.value?.text} />
      </h3>
      {children}
    </div>
  );
}

/** A bound of 0 that any such program has. */
function OnlyZero({ relation }: Pick<InequalityProps, "relation">) {
  const sign = relation === "≥" ? "negative" : "positive";
  return (
    <>
      <p class="headline none">Only 0</p>
      <p class="detail">
        {result.value?.report.query ? `The value is never ${sign}` : `No tick is ${sign}`}, and
        nothing more was proved.
      </p>
    </>
  );
}

function Infinite() {
  return (
    <>
      <p class="headline">
        <span class="maths">{result.value?.subject.mean} = ∞</span>,{" "}
        <Verdict tone="good">proved</Verdict>
      </p>
      <p class="detail">
        <button type="button" class="link" onClick={showArguments}>
          See the argument
        </button>
      </p>
    </>
  );
}

function Mean({ bound, relation }: Omit<InequalityProps, "quantity">) {
  if (bound.status === "pending") return <Searching />;
  if (bound.status === "unproved") return <WhyNot bound={bound} />;
  const note = bound.note && <p class="detail">Note: {bound.note}.</p>;
  if (bound.is_trivial && !result.value?.report.exact) {
    return (
      <>
        <OnlyZero relation={relation} />
        {note}
      </>
    );
  }
  return (
    <>
      <p class="headline">
        <Inequality quantity={result.value?.subject.mean ?? ""} relation={relation} bound={bound} />
      </p>
      <p class="detail">
        <Verdict tone="good">Proved</Verdict> by the {bound.theorem} theorem
      </p>
      {note}
    </>
  );
}

/** The lower bound's reason, if it only repeats the upper's, is not given twice. */
function lowerBound({ upper, lower }: Report): Bound {
  const repeats =
    upper.status === "unproved" && lower.status === "unproved" && upper.reason === lower.reason;
  return repeats ? { ...lower, reason: "For the same reason.", line: null, hint: null } : lower;
}

/** Past this many characters, a variance's formula would push the proof off the screen. */
const LONGEST_UNFOLDED = 60;

function VarianceBound({ bound, relation }: Omit<InequalityProps, "quantity">) {
  const inequality = <Inequality quantity="Var" relation={relation} bound={bound} />;
  if ((proved(bound)?.bound.length ?? 0) <= LONGEST_UNFOLDED) {
    return <p class={relation === "≤" ? "headline" : "detail"}>{inequality}</p>;
  }
  return (
    <details class="detail">
      <summary>A long {relation === "≤" ? "upper" : "lower"} bound</summary>
      {inequality}
    </details>
  );
}

function Variance({ pair }: { pair: BoundPair | undefined }) {
  if (result.value?.report.infinite)
    return <p class="detail">There is none without a finite mean.</p>;
  if (moments.value < 2) return <p class="detail">Needs two moments or more.</p>;
  if (!pair || pair.upper.status === "pending") return <Searching />;
  return (
    <>
      {pair.upper.status === "unproved" ? (
        <p class="headline none" title={pair.upper.reason}>
          No upper bound proved
        </p>
      ) : (
        <VarianceBound relation="≤" bound={pair.upper} />
      )}
      <VarianceBound relation="≥" bound={pair.lower} />
    </>
  );
}

function Facts({ report }: { report: Report }) {
  if (!proved(report.upper) && !proved(report.lower) && !proved(report.termination)) return null;
  const caveat = result.value?.subject.caveat;
  return (
    <ul class="facts">
      {report.exact && (
        <li>
          <Verdict tone="good">Exact:</Verdict> the bounds meet.
        </li>
      )}
      <li data-testid="precondition">
        {report.precondition ? (
          <>
            Holds whenever <Maths formula={report.precondition} />.
          </>
        ) : (
          "Holds for all inputs."
        )}
      </li>
      {caveat && (
        <li>
          <Sentence text={caveat} />
        </li>
      )}
      {report.query && report.termination.status === "unproved" && !report.ends.almost_surely && (
        <li>A run that never ends counts 0.</li>
      )}
    </ul>
  );
}

function Moments({ pairs }: { pairs: BoundPair[] }) {
  return (
    <details class="moments">
      <summary>Higher moments</summary>
      <label>
        Bound the moments up to{" "}
        <select
          value={moments.value}
          onChange={(event) => change({ moments: Number(event.currentTarget.value) })}
        >
          {["first", "second", "third", "fourth"].map((name, index) => (
            <option key={name} value={index + 1}>
              the {name}
            </option>
          ))}
        </select>
      </label>
      {pairs.map(({ upper, lower }, index) => {
        const quantity = `E[${result.value?.subject.base}${POWERS[index]}]`;
        return (
          <p key={quantity}>
            {upper.status === "unproved" && `No upper bound on ${quantity}: ${upper.reason}`}
            <Inequality quantity={quantity} relation="≤" bound={upper} />
            <Inequality quantity={quantity} relation="≥" bound={lower} />
          </p>
        );
      })}
    </details>
  );
}

export function Bounds() {
  const shown = result.value?.report;
  const current = currentReport.value;

  const upper = proved(current?.upper)?.bound;
  // The benchmark times these marks.
  useLayoutEffect(() => {
    if (upper !== undefined) performance.mark("bound");
  }, [upper]);

  return (
    <div class={current ? undefined : "stale"}>
      {shown?.claims && <Claims claims={shown.claims} />}
      <div class="cards">
        <Card title="Upper bound" id="upper-bound" current={current?.upper}>
          <Mean bound={shown?.upper ?? PENDING} relation="≤" />
        </Card>
        <Card title="Lower bound" id="lower-bound" current={current?.lower}>
          {shown?.infinite ? (
            <Infinite />
          ) : (
            <Mean bound={shown ? lowerBound(shown) : PENDING} relation="≥" />
          )}
        </Card>
        <Card title="Variance" id="variance" current={current?.variance?.upper}>
          <Variance pair={shown?.variance} />
        </Card>
      </div>
      {shown && <EndingVerdict report={shown} />}
      <Suggestion />
      <div class="small-print">
        {shown && <Facts report={shown} />}
        <span class="detail timing" title="The time that the search and the checker took">
          {result.value && `${Math.ceil(result.value.milliseconds)} ms`}
        </span>
        <Moments pairs={shown?.moments ?? []} />
      </div>
    </div>
  );
}

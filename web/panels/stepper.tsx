// One run, a small step at a time. The worker replays it up to the chosen position.

import { signal } from "@preact/signals";
import type { StepView } from "#types";
import type { StepRequest } from "#wasm";
import { Code } from "../editor/code.tsx";
import { useSpotlight } from "../editor/spotlight.ts";
import { adversary } from "../state/adversary.ts";
import { program } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import { proofChoice } from "../state/proof-choice.ts";
import { settings } from "../state/settings.ts";
import { counted, shown } from "../ui/number.tsx";
import { Words } from "../ui/words.tsx";
import { AdversaryChoice } from "./adversary.tsx";
import { ArrayPicture } from "./array-picture.tsx";
import { EarlierLine } from "./earlier-text.tsx";
import { Unanswered } from "./unanswered.tsx";

type Place = Pick<StepRequest, "run" | "position" | "coins">;

const START: Place = { run: 0, position: 0, coins: [] };
const THE_END = 1e9;

/** It outlasts the panel, and holds for as long as the program and the settings do. */
const lastPlace = signal({ within: "", place: START });

interface NextProps {
  view: StepView;
  /** How the user made the next coin fall before going back. */
  chosen?: boolean;
  choose(heads: boolean): void;
}

function Next({ view, chosen, choose }: NextProps) {
  const { status, statement, coin, error, limit } = view;
  if (status === "finished") return <p class="callout good">The run has ended.</p>;
  if (limit) return <p class="callout doubt">{limit}</p>;
  if (error) {
    return (
      <p class="callout bad">
        Run-time error on line {error.line}: <Words text={error.message} />
      </p>
    );
  }
  return (
    <div class="next">
      <h3>Next{statement && `, on line ${statement.line}`}</h3>
      <Code text={statement?.text ?? "skip"} />
      {coin && (
        <div class="row">
          {coin.probability === null ? "Be the adversary:" : "Choose the coin:"}
          {[true, false].map((heads) => (
            <button
              key={heads}
              type="button"
              aria-pressed={heads === chosen}
              onClick={() => choose(heads)}
            >
              {heads ? coin.heads : coin.tails}
              {heads === chosen && " (chosen)"}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}

function totalsOf({ isQuery, status, cost, potential }: StepView): Record<string, number | null> {
  if (isQuery)
    return status === "finished" ? { "The query's value": cost } : { Potential: potential };
  return {
    "Cost so far": cost,
    Potential: potential,
    Sum: potential === null ? null : cost + potential,
  };
}

function Configuration({ view }: { view: StepView }) {
  const { variables, arrays, continuation, hiddenContinuations } = view;
  return (
    <>
      <dl class="pairs totals">
        {Object.entries(totalsOf(view)).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value === null ? "none" : shown(value)}</dd>
          </div>
        ))}
      </dl>
      {variables.length > 0 && <h3>Variables</h3>}
      <ul class="variables">
        {variables.map(({ name, value, local, changed }) => (
          <li key={`${local} ${name}`} class={changed ? "changed" : undefined}>
            <code>
              {name} {value.startsWith("≈") ? "" : "= "}
              {value}
            </code>
            {local && <small> local</small>}
            {changed && <small> new</small>}
          </li>
        ))}
      </ul>
      {arrays.length > 0 && <h3>Arrays</h3>}
      {arrays.map((array) => (
        <ArrayPicture key={array.name} {...array} />
      ))}
      <h3>Continuation</h3>
      <ol class="continuation">
        {continuation.map(({ kind, text }, depth) => (
          <li key={depth}>
            <span class="tag">{kind}</span> <Code text={text} />
          </li>
        ))}
        {hiddenContinuations > 0 && <li>and {counted(hiddenContinuations)} more</li>}
      </ol>
    </>
  );
}

export function Stepper() {
  const within = JSON.stringify([program.value?.text, settings.value, adversary.value]);
  const place = lastPlace.value.within === within ? lastPlace.value.place : START;
  const setPlace = (place: Place) => {
    lastPlace.value = { within, place };
  };

  const request = {
    ...place,
    settings: settings.value,
    proof: proofChoice.value,
    adversary: adversary.value,
  };
  const { value: view, error, fresh, about } = useAnswer("step", [request]);
  useSpotlight(view?.statement?.line);
  if (!view) return <Unanswered error={error} />;

  // Presses that come faster than answers still count, but not past the run's end.
  const ended = view.status !== "running";
  const position = ended ? Math.min(place.position, view.position) : place.position;
  const goTo = (position: number) => setPlace({ ...place, position: Math.max(0, position) });
  const choose = (heads: boolean) => {
    const earlier = place.coins.filter((coin) => coin.position < view.position);
    const coins = [...earlier, { position: view.position, heads }];
    setPlace({ ...place, coins, position: view.position + 1 });
  };
  const chosenAt = (at: number) => place.coins.find((coin) => coin.position === at)?.heads;
  const wasChosen = chosenAt(view.position - 1) !== undefined;
  const moves = [
    ["Start", 0, position === 0],
    ["Back", position - 1, position === 0],
    ["Step", position + 1, ended],
    ["End", THE_END, ended],
  ] as const;

  return (
    <div class="stepper" data-testid="stepper">
      <div class="row">
        {moves.map(([label, target, pointless]) => (
          <button
            key={label}
            type="button"
            class={label === "Step" ? "primary" : undefined}
            aria-disabled={pointless}
            onClick={() => goTo(target)}
          >
            {label}
          </button>
        ))}
        <button type="button" onClick={() => setPlace({ ...START, run: place.run + 1 })}>
          Another run
        </button>
      </div>
      <AdversaryChoice />
      <div class={fresh ? undefined : "stale"}>
        <EarlierLine name="A run" about={about} />
        <p class="fired" role="status">
          Run {place.run + 1}, step {counted(view.position)}.{" "}
          {view.fired && (
            <>
              <strong>{view.fired.rule}</strong>
              {!view.fired.inPaper && " (not in the paper)"}:{" "}
              <Words text={view.fired.explanation} />
              {wasChosen && <strong> You chose this outcome.</strong>}
            </>
          )}
        </p>
        {place.coins.length > 0 && (
          <p class="detail">
            You chose {place.coins.length === 1 ? "one coin" : `${place.coins.length} coins`} of
            this run.{" "}
            <button
              type="button"
              class="link"
              onClick={() => setPlace({ ...START, run: place.run })}
            >
              Leave it to chance
            </button>
          </p>
        )}
        <Next view={view} chosen={chosenAt(view.position)} choose={choose} />
        <Configuration view={view} />
      </div>
    </div>
  );
}

// The chain behind the value at the chosen inputs, as a picture and as a table.

import { useMemo, useState } from "preact/hooks";
import type { ChainView, StateView } from "#types";
import { LineLink } from "../editor/editor.tsx";
import {
  CHOICES,
  diagramOf,
  diagramOfState,
  isDense,
  nameOf,
  SEQUELS,
  stepInWords,
  targetOf,
  valuesOf,
} from "../solving/diagram.ts";
import { question } from "../state/question.ts";
import { attempt, problem, useSolverAnswer } from "../state/solving.ts";
import { Switch } from "../ui/choices.tsx";
import { counted, withMinus } from "../ui/number.tsx";
import { Sentence } from "../ui/words.tsx";
import { ChainPicture } from "./chain-picture.tsx";

function Steps({ state }: { state: StateView }) {
  if (state.sequel !== "shown") return <>{SEQUELS[state.sequel]}</>;
  const lines = state.choices.flatMap((steps, choice) => {
    const given = state.choices.length > 1 ? `if ${CHOICES[choice]}, ` : "";
    return steps.map((step) => `${given}to ${targetOf(state, step)}: ${stepInWords(step)}`);
  });
  return <>{withMinus(lines.join("\n"))}</>;
}

function Table({ states }: ChainView) {
  return (
    <details class="chain-table prose">
      <summary>As a table</summary>
      <table>
        <thead>
          <tr>
            <th scope="col">State</th>
            <th scope="col">Value</th>
            <th scope="col">Steps, with their chances</th>
          </tr>
        </thead>
        <tbody translate={false}>
          {states.map((state, position) => (
            <tr key={position}>
              <th scope="row">
                {nameOf(position)}, <LineLink line={state.line} />
                {withMinus(["", ...valuesOf(state)].join("\n"))}
              </th>
              <td>{withMinus(state.value ?? "—")}</td>
              <td>
                <Steps state={state} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}

function extent({ states, left_out }: ChainView): string {
  if (left_out === 0) return "A run starts in s0.";
  const found = counted(states.length + left_out);
  return `Only ${states.length} of the ${found} states found are shown. A run starts in s0.`;
}

/** Explains what this chain has, and nothing else. */
function legend(chain: ChainView): string[] {
  const has = (test: (state: StateView) => unknown) => chain.states.some(test);
  const isQuery = question.value !== undefined;
  const lines = [
    "An arrow gives a step's chance, and what it pays.",
    isQuery && "Ticks count 0 here: the query's value is paid as the run ends.",
    "A state is a line that is about to run, with the variables that still matter.",
    has((state) => state.pending_calls) && "Those of pending calls are not shown.",
    has((state) => state.value)
      ? "In bold is its value: the mean of what is still to be paid, as far as it is proved."
      : "No values were proved state by state.",
    has((state) => state.choices.length > 1) &&
      "At a * the adversary picks a branch, with no chance attached. The values hold whatever it picks.",
    has((state) => state.is_in_call) &&
      "A step that calls a state (dotted) also pays that state's value, which counts up to the return.",
    chain.has_averaged_samples &&
      "A variable with ≈ may hold a sample's mean, over outcomes that lead the same way.",
    chain.has_averaged_ticks && "Some payments are means over a sample.",
  ];
  return lines.filter((line) => typeof line === "string");
}

function OneState({ chain }: { chain: ChainView }) {
  const branches = ({ choices }: StateView) => choices.flat().length > 1;
  const [wanted, choose] = useState(Math.max(0, chain.states.findIndex(branches)));
  const position = wanted < chain.states.length ? wanted : 0;
  const diagram = useMemo(() => diagramOfState(chain, position), [chain, position]);
  return (
    <>
      <label class="row">
        Steps from
        <select
          translate={false}
          value={position}
          onChange={(event) => choose(Number(event.currentTarget.value))}
        >
          {chain.states.map((state, position) => (
            <option key={position} value={position}>
              {withMinus([nameOf(position), `line ${state.line}`, ...state.values].join(", "))}
            </option>
          ))}
        </select>
      </label>
      <ChainPicture diagram={diagram} onChoose={choose} />
      <p class="detail">Click a state to see its steps.</p>
    </>
  );
}

/** A dense chain is shown one state at a time, unless all of it is asked for. */
function Picture({ chain }: { chain: ChainView }) {
  const whole = useMemo(() => diagramOf(chain), [chain]);
  const [view, setView] = useState<"one" | "all">("one");
  if (!isDense(whole)) return <ChainPicture diagram={whole} />;
  return (
    <>
      <div class="row">
        <Switch<typeof view>
          label="Whose steps are drawn"
          options={{ one: "One state", all: "All states" }}
          value={view}
          onChange={setView}
        />
      </div>
      {view === "one" ? <OneState chain={chain} /> : <ChainPicture diagram={whole} />}
    </>
  );
}

function Absent({ error }: { error?: string }) {
  const now = attempt.value;
  const why = error ?? now?.why ?? (now?.state === "stopped" ? "Solving was stopped." : undefined);
  const waiting = problem.value ? "Solving…" : "This is shown once the program can be read.";
  return <p class="empty">{why ? <Sentence text={why} /> : waiting}</p>;
}

export function Chain() {
  const { value: chain, error, fresh } = useSolverAnswer("chain", []);
  if (!fresh || !chain) return <Absent error={fresh ? error : undefined} />;
  return (
    <div class="chain" data-testid="chain">
      <p class="detail">{extent(chain)}</p>
      <Picture chain={chain} />
      <p class="detail">{legend(chain).join(" ")}</p>
      <Table {...chain} />
    </div>
  );
}

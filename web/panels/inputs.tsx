// The controls of a simulation.

import { useId, useState } from "preact/hooks";
import type { Slider } from "#types";
import { finishedReport } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import { change, changeView } from "../state/navigation.ts";
import { inputs, settings } from "../state/settings.ts";
import { work } from "../state/work.ts";
import { Few } from "../ui/few.tsx";
import { NumberField } from "../ui/number.tsx";

type ChosenInput = (typeof inputs.value)[number];

/** A longer value gets a row to itself. */
const SHORT_VALUE = 7;

function InputControl({ input, slider }: { input: ChosenInput; slider: Slider }) {
  const id = useId();
  const { name, value, double } = input;
  // The slider's ends follow typed values, but stay put while it is in use.
  const [held, setHeld] = useState<Slider>();
  const set = (next: string) => change({ inputs: [...new Map(work.value.inputs).set(name, next)] });
  return (
    <div class={value.length > SHORT_VALUE ? "input-row long" : "input-row"}>
      <label for={id} translate={false}>
        {name}
      </label>
      <input
        type="range"
        aria-label={`Slider for ${name}`}
        {...(held ?? slider)}
        value={double}
        onInput={(event) => {
          setHeld(held ?? slider);
          set(event.currentTarget.value);
        }}
        onBlur={() => setHeld(undefined)}
      />
      <NumberField id={id} value={value} onChange={set} />
    </div>
  );
}

export function Inputs() {
  // Until the analysis can answer, each slider is the one for the inputs' first values.
  const answer = useAnswer("sliders", [settings.value.inputs]);
  const sliders = new Map(finishedReport.value ? answer.value : []);
  return (
    <div class="inputs">
      <Few of={inputs.value} atATime={12}>
        {(input) => (
          <InputControl
            key={input.name}
            input={input}
            slider={sliders.get(input.name) ?? input.slider}
          />
        )}
      </Few>
    </div>
  );
}

export function RunSettings() {
  const { runs, seed, stepLimit } = settings.value;
  const fields = [
    ["Runs", runs, [1, 1e9], (runs: number) => change({ runs })],
    ["Seed", seed, [0, 2 ** 32 - 1], (seed: number) => change({ seed })],
    ["Step limit", stepLimit, [1, 1e9], (limit: number) => changeView({ stepLimit: `${limit}` })],
  ] as const;
  return (
    <div class="run-settings">
      {fields.map(([label, value, range, set], index) => (
        <div key={label}>
          <label for={`setting-${index}`}>{label}</label>
          <NumberField
            id={`setting-${index}`}
            value={String(value)}
            range={range}
            onChange={(_, count) => set(count)}
          />
        </div>
      ))}
    </div>
  );
}

// The controls of a simulation.

import { useId, useState } from "preact/hooks";
import { change, changeView } from "../state/navigation.ts";
import { inputs, settings } from "../state/settings.ts";
import { work } from "../state/work.ts";
import { Few } from "../ui/few.tsx";
import { NumberField } from "../ui/number.tsx";

type ChosenInput = (typeof inputs.value)[number];

function sliderRange({ integer, start, value }: ChosenInput) {
  const fraction = !integer && start > 0 && start < 1;
  const max = Math.max(fraction ? 1 : 50, Math.abs(value), Math.abs(start));
  const step = integer || (!fraction && Number.isInteger(value)) ? 1 : 0.01;
  return { min: Math.min(value, start) < 0 ? -Math.ceil(max) : 0, max, step };
}

function InputControl({ input }: { input: ChosenInput }) {
  const id = useId();
  const { name, value } = input;
  // The slider's ends follow typed values, but stay put while it is in use.
  const [held, setHeld] = useState<ReturnType<typeof sliderRange>>();
  const set = (next: number) => change({ inputs: [...new Map(work.value.inputs).set(name, next)] });
  return (
    <div class="input">
      <label for={id}>{name}</label>
      <input
        type="range"
        aria-label={`Slider for ${name}`}
        {...(held ?? sliderRange(input))}
        value={value}
        onInput={(event) => {
          setHeld(held ?? sliderRange(input));
          set(event.currentTarget.valueAsNumber);
        }}
        onBlur={() => setHeld(undefined)}
      />
      <NumberField id={id} value={value} onChange={set} />
    </div>
  );
}

export function Inputs() {
  return (
    <div class="inputs">
      <Few of={inputs.value} atATime={12}>
        {(input) => <InputControl key={input.name} input={input} />}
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
          <NumberField id={`setting-${index}`} value={value} range={range} onChange={set} />
        </div>
      ))}
    </div>
  );
}

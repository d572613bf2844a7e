// What a user adds to a plot: a curve and logarithmic axes by input, or a formula along the paths.

import type { PlotData } from "#types";
import { changeView } from "../state/navigation.ts";
import { logAxes } from "../state/simulation.ts";
import { work } from "../state/work.ts";
import { Sentence } from "../ui/words.tsx";

interface FormulaFieldProps {
  label: string;
  placeholder: string;
  setting: "curve" | "path";
}

function FormulaField({ label, placeholder, setting }: FormulaFieldProps) {
  return (
    <label class="own-formula">
      {label}
      <input
        placeholder={placeholder}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        value={work.value.view[setting] ?? ""}
        onInput={(event) => changeView({ [setting]: event.currentTarget.value || undefined })}
      />
    </label>
  );
}

function LogAxis({ axis }: { axis: "x" | "y" }) {
  function choose(isLog: boolean) {
    const axes = { ...logAxes.value, [axis]: isLog };
    changeView({ log: `${axes.x ? "x" : ""}${axes.y ? "y" : ""}` || undefined });
  }
  return (
    <label>
      <input
        type="checkbox"
        checked={logAxes.value[axis]}
        onChange={(event) => choose(event.currentTarget.checked)}
      />{" "}
      log {axis}
    </label>
  );
}

interface Props {
  kind: PlotData["kind"];
  /** The name of the input that is varied. */
  input: string | undefined;
  refusal: string | undefined;
}

export function PlotOptions({ kind, input, refusal }: Props) {
  if (kind !== "sweep" && kind !== "paths") return null;
  return (
    <div class="row plot-options">
      {kind === "sweep" ? (
        <>
          <FormulaField
            label="Your curve"
            placeholder={`2*${input}*ln(${input})`}
            setting="curve"
          />
          <LogAxis axis="x" />
          <LogAxis axis="y" />
        </>
      ) : (
        <FormulaField label="Show instead" placeholder="a variable or a formula" setting="path" />
      )}
      <small role="status">{refusal && <Sentence text={refusal} />}</small>
    </div>
  );
}

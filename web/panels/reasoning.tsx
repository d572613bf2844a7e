// The three views of one derivation, and the chain at the chosen inputs.

import { downloadWhenMade } from "../files.ts";
import { analyser, finishedReport, result } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import { curtain } from "../state/lectern.ts";
import { changeView } from "../state/navigation.ts";
import { proofChoice } from "../state/proof-choice.ts";
import { isReadOnly, work } from "../state/work.ts";
import { oneOf, Switch, Tabs } from "../ui/choices.tsx";
import { Menu } from "../ui/menu.tsx";
import { Chain } from "./chain.tsx";
import { EndingArguments, isProofOfInfinity } from "./ending.tsx";
import { Proof } from "./proof.tsx";
import { Stepper } from "./stepper.tsx";
import { Stopping } from "./stopping.tsx";

const WITHOUT_ANSWERS = { stepper: "Stepper" };
const IN_EXERCISES = { stopping: "Stopping", ...WITHOUT_ANSWERS };
const PANELS = { proof: "Proof", ...IN_EXERCISES, chain: "Chain" };

function WhichProof() {
  const { side, from_claims } = proofChoice.value;
  return (
    <div class="row">
      <Switch
        label="Which bound"
        options={{ upper: "Upper", lower: "Lower" }}
        value={side}
        onChange={(side) => changeView({ side })}
      />
      {result.value?.report.claims && !work.value.exercise && (
        <Switch
          label="Whose proof"
          options={{ claims: "Claimed", found: "Inferred" }}
          value={from_claims ? "claims" : "found"}
          onChange={(proof) => changeView({ proof })}
        />
      )}
    </div>
  );
}

function Exports({ hasProof }: { hasProof: boolean }) {
  const report = finishedReport.value;
  const hasCertificate =
    [report?.upper, report?.lower].some((bound) => bound?.status === "proved") ||
    report?.claims?.status === "valid";
  const choice = proofChoice.value;
  const items = [
    ["Proof as text", "proof.appl", hasProof, () => analyser.ask("proofAsText", choice)],
    ["Proof as LaTeX", "proof.tex", hasProof, () => analyser.ask("proofAsLatex", choice)],
    ["Certificate", "certificate.json", hasCertificate, () => analyser.ask("certificate")],
  ] as const;
  return (
    <Menu label="Export" fullLabel="Export the proof">
      {items.map(([label, file, exists, make]) => (
        <button
          key={label}
          type="button"
          disabled={!exists}
          onClick={() => downloadWhenMade(file, make())}
        >
          {label}
        </button>
      ))}
    </Menu>
  );
}

export function Reasoning() {
  const { exercise, view } = work.value;
  const hasProof = !curtain.value && !isReadOnly.value;
  const withProof = exercise ? IN_EXERCISES : PANELS;
  const panels = hasProof ? withProof : WITHOUT_ANSWERS;
  const panel = oneOf<keyof typeof PANELS>(panels, view.panel);
  const proof = useAnswer("proof", panel === "proof" ? [proofChoice.value] : null);
  return (
    <section class="pane reasoning" aria-label="Reasoning">
      <Tabs<keyof typeof PANELS>
        label="Reasoning"
        options={panels}
        value={panel}
        onChange={(panel) => changeView({ panel })}
        tools={panel === "proof" && <Exports hasProof={proof.fresh && Boolean(proof.value)} />}
      >
        {panel === "chain" ? <Chain /> : hasProof && <WhichProof />}
        {panel === "proof" &&
          (isProofOfInfinity() ? <EndingArguments unfolded /> : <Proof proof={proof} />)}
        {panel === "stopping" && <Stopping />}
        {panel === "stepper" && <Stepper />}
      </Tabs>
    </section>
  );
}

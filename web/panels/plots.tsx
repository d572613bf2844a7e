// The simulation: the plots, and the figures beside them.

import type { PlotData, RunError } from "#types";
import { statistics } from "#wasm";
import { exampleWithSource } from "../content/gallery.ts";
import { LineLink } from "../editor/editor.tsx";
import { download, downloadWhenMade, pngOf } from "../files.ts";
import { adversary } from "../state/adversary.ts";
import { program, result } from "../state/analysis.ts";
import { useAnswer } from "../state/answers.ts";
import { hidesAnswers } from "../state/lectern.ts";
import { change, changeView } from "../state/navigation.ts";
import { inputs, settings } from "../state/settings.ts";
import { type Drawable, useSimulation } from "../state/simulation.ts";
import { work } from "../state/work.ts";
import { oneOf, Switch, Tabs } from "../ui/choices.tsx";
import { Menu } from "../ui/menu.tsx";
import { counted } from "../ui/number.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { Words } from "../ui/words.tsx";
import { AdversaryChoice } from "./adversary.tsx";
import { EarlierLine } from "./earlier-text.tsx";
import { Figure, svgForExport } from "./figure.tsx";
import { Inputs, RunSettings } from "./inputs.tsx";
import { PlotOptions } from "./plot-options.tsx";

type Kind = PlotData["kind"];

const isInfinite = () => Boolean(result.value?.report.infinite) && !hidesAnswers.value;

function offeredPlots(hasNoMean: boolean): Partial<Record<Kind, string>> {
  // The curves of a sweep are the answer.
  const sweep = inputs.value.length > 0 && !hidesAnswers.value && { sweep: "By input" };
  const first = hasNoMean && { running_mean: "Running mean" };
  return { ...first, histogram: "Histogram", ...sweep, paths: "Paths", tail: "Tail" };
}

type Simulation = ReturnType<typeof useSimulation>;

const MOST_INPUTS_NAMED = 12;

const inWords = (state: [string, string][]) => state.map(([name, value]) => `${name} = ${value}`);

/** What an exported plot is of. An input that it varies has no one value. */
function caption({ data, subject }: Drawable): string {
  const { exercise, source } = work.value;
  const title = exercise?.title || exampleWithSource(source)?.title;
  const fixed = inputs.value.filter(
    ({ name }) => data.kind !== "sweep" || name !== data.plan.input,
  );
  const parts = inWords(fixed.map(({ name, value }) => [name, value]));
  if (parts.length > MOST_INPUTS_NAMED) parts.splice(MOST_INPUTS_NAMED, Infinity, "…");
  if (subject && subject.query !== null) parts.unshift(subject.mean);
  // The legend names any other adversary.
  if (program.value?.chooses && adversary.value === "fair") parts.push("* by a fair coin");
  return `${title ? `${title}: ` : ""}${[...parts, `seed ${settings.value.seed}`].join(", ")}`;
}

function Exports({ drawable, csv }: Simulation) {
  const svg = (drawable: Drawable) => svgForExport(drawable, caption(drawable));
  const name = drawable?.data.kind;
  const items = {
    "Plot as SVG": drawable && (() => download(`${name}.svg`, svg(drawable), "image/svg+xml")),
    "Plot as PNG": drawable && (() => downloadWhenMade(`${name}.png`, pngOf(svg(drawable)))),
    "Samples as CSV": csv.save,
  };
  return (
    <Menu label="Export" fullLabel="Export the simulation">
      {Object.entries(items).map(([label, save]) => (
        <button key={label} type="button" disabled={!save} onClick={save ?? undefined}>
          {label}
        </button>
      ))}
    </Menu>
  );
}

function Failure({ error }: { error: RunError }) {
  return (
    <p class="callout bad">
      <Verdict tone="bad">Run-time error</Verdict> on <LineLink line={error.line} />:{" "}
      <Words text={error.message} />.{" "}
      <span class="hint">
        In run {counted(error.run + 1)}, at {inWords(error.state).join(", ") || "the start"}.
      </span>
    </p>
  );
}

function Statistics({ runs, hasFiniteVariance, hasNoMean }: Simulation & { hasNoMean: boolean }) {
  if (!runs.value) return null;
  const { summary, isQuery } = runs.value;
  const all = statistics(summary, isQuery, hasFiniteVariance);
  // No interval holds an infinite mean, and the first note is the caution about that interval.
  const figures = all.figures.filter(([name]) => !(hasNoMean && name.endsWith("interval")));
  const notes = all.notes.slice(hasNoMean && summary.cautions.length > 0 && !summary.error ? 1 : 0);
  return (
    <div class={runs.fresh ? undefined : "stale"} data-testid="statistics">
      {summary.error && <Failure error={summary.error} />}
      <dl class="pairs">
        {figures.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {notes.map((note) => (
        <p key={note} class="detail">
          {note}
        </p>
      ))}
    </div>
  );
}

function Activity({ running, stopped, share }: Simulation) {
  const busy = running.length > 0;
  if (!busy && stopped.length === 0) return <div class="activity" />;
  const toggle = () => {
    for (const job of running) job.stop();
    if (!busy) for (const job of stopped) job.restart();
  };
  return (
    <div class="activity busy">
      <progress value={share} aria-label="Runs done" />
      <button type="button" onClick={toggle}>
        {busy ? "Stop" : "Run again"}
      </button>
    </div>
  );
}

function Saving({ share, stop }: NonNullable<Simulation["csv"]["saving"]>) {
  return (
    <div class="activity busy">
      <progress value={share} aria-label="Samples written" />
      <button type="button" onClick={stop}>
        Cancel the CSV
      </button>
    </div>
  );
}

export function Plots() {
  const { view } = work.value;
  const bounds = useAnswer("plotBounds", isInfinite() ? [settings.value.inputs] : null);
  const hasNoMean = isInfinite() && bounds.value?.at.applies !== false;
  const plots = offeredPlots(hasNoMean);
  const kind = oneOf(plots, view.plot);
  const names = inputs.value.map(({ name }) => name);
  const swept = Math.max(0, names.indexOf(view.sweep ?? ""));
  const simulation = useSimulation(kind, swept);
  const { drawable, csv, error, outsideAssumptions } = simulation;

  return (
    <section class="pane plots" aria-label="Simulation">
      <Tabs
        label="Plots"
        options={plots}
        value={kind}
        onChange={(plot) => changeView({ plot })}
        tools={<Exports {...simulation} />}
      >
        <Inputs />
        <AdversaryChoice />
        {kind === "sweep" && names.length > 1 && (
          <div class="row">
            Vary
            <div translate={false}>
              <Switch
                label="The input to vary"
                options={Object.fromEntries(names.slice(0, 12).map((name) => [name, name]))}
                value={names[swept] as string}
                onChange={(sweep) => changeView({ sweep })}
              />
            </div>
          </div>
        )}
        <PlotOptions kind={kind} input={names[swept]} refusal={simulation.refusal} />
        {outsideAssumptions && (
          <p class="callout doubt" role="status">
            These inputs break an <code>assume</code> or an <code>int</code>, so the bounds do not
            apply.{" "}
            <button type="button" class="link" onClick={() => change({ inputs: [] })}>
              Reset the inputs
            </button>
          </p>
        )}
        {error && <p class="callout bad">{error}</p>}
        <EarlierLine name="The simulation" about={program.value?.text} />
        <Figure drawable={drawable} isSolving={simulation.isSolving} />
        <Activity {...simulation} />
        {csv.saving && <Saving {...csv.saving} />}
        {hasNoMean && kind !== "running_mean" && (
          <p class="callout doubt" data-testid="no-mean">
            {result.value?.subject.mean} is proved infinite, so the sample mean estimates nothing.
          </p>
        )}
        <Statistics {...simulation} hasNoMean={hasNoMean} />
        <RunSettings />
      </Tabs>
    </section>
  );
}

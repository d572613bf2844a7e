// The simulation: four plots, and the figures beside them.

import type { PlotData, Summary } from "#types";
import { LineLink } from "../editor/editor.tsx";
import { download, downloadWhenMade, pngOf } from "../files.ts";
import { change, changeView } from "../state/navigation.ts";
import { inputs, settings } from "../state/settings.ts";
import { pool, useSimulation } from "../state/simulation.ts";
import { text, work } from "../state/work.ts";
import { oneOf, Switch, Tabs } from "../ui/choices.tsx";
import { Menu } from "../ui/menu.tsx";
import { counted, rounded } from "../ui/number.tsx";
import { Verdict } from "../ui/verdict.tsx";
import { Words } from "../ui/words.tsx";
import { type Drawable, Figure, svgForExport } from "./figure.tsx";
import { Inputs, RunSettings } from "./inputs.tsx";

type Kind = PlotData["kind"];

function offeredPlots(): Partial<Record<Kind, string>> {
  // The curves of a sweep would give an exercise's answer away.
  const sweep = inputs.value.length > 0 && !work.value.exercise && { sweep: "By input" };
  return { histogram: "Histogram", ...sweep, paths: "Paths", tail: "Tail" };
}

function Exports({ kind, drawable }: { kind: Kind; drawable: Drawable | null }) {
  const svg = () => svgForExport(drawable as Drawable);
  const samples = () => pool.samplesCsv(text.value, settings.value).done;
  const items = {
    "Plot as SVG": () => download(`${kind}.svg`, svg(), "image/svg+xml"),
    "Plot as PNG": () => downloadWhenMade(`${kind}.png`, pngOf(svg())),
    "Samples as CSV": () => downloadWhenMade("samples.csv", samples()),
  };
  return (
    <Menu label="Export" fullLabel="Export the simulation">
      {Object.entries(items).map(([label, save]) => (
        <button key={label} type="button" disabled={!drawable} onClick={save}>
          {label}
        </button>
      ))}
    </Menu>
  );
}

const stateInWords = (state: [string, string][]) =>
  state.map(([name, value]) => `${name} = ${value}`).join(", ") || "the start";

function Statistics({ summary, fresh }: { summary: Summary; fresh: boolean }) {
  const { runs, unfinished, mean, interval, variance, error, notes } = summary;
  const figures = [
    [unfinished > 0 ? "Mean of finished runs" : "Mean", mean === null ? null : rounded(mean)],
    ["95% interval", interval?.map(rounded).join(" to ")],
    ["Variance", variance === null ? null : rounded(variance)],
    ["Runs", counted(runs)],
    ["Unfinished", unfinished > 0 && counted(unfinished)],
  ] as const;
  return (
    <div class={fresh ? undefined : "stale"} data-testid="statistics">
      {error && (
        <p class="callout bad">
          <Verdict tone="bad">Run-time error</Verdict> on <LineLink line={error.line} />:{" "}
          <Words text={error.message} /> <span class="hint">At {stateInWords(error.state)}.</span>
        </p>
      )}
      <dl class="pairs">
        {figures.map(
          ([name, value]) =>
            value && (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ),
        )}
      </dl>
      {notes.map((note) => (
        <p key={note} class="detail">
          {note}
        </p>
      ))}
    </div>
  );
}

function Activity({ running, stopped, share }: ReturnType<typeof useSimulation>) {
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

export function Plots() {
  const { view } = work.value;
  const plots = offeredPlots();
  const kind = oneOf(plots, view.plot);
  const names = inputs.value.map(({ name }) => name);
  const swept = Math.max(0, names.indexOf(view.sweep ?? ""));
  const simulation = useSimulation(kind, swept);
  const { drawable, runs, error, outsideAssumptions } = simulation;

  return (
    <section class="pane plots" aria-label="Simulation">
      <Tabs
        label="Plots"
        options={plots}
        value={kind}
        onChange={(plot) => changeView({ plot })}
        tools={<Exports kind={kind} drawable={drawable} />}
      >
        <Inputs />
        {kind === "sweep" && names.length > 1 && (
          <div class="row">
            Vary
            <Switch
              label="The input to vary"
              options={Object.fromEntries(names.slice(0, 12).map((name) => [name, name]))}
              value={names[swept] as string}
              onChange={(sweep) => changeView({ sweep })}
            />
          </div>
        )}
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
        <Figure drawable={drawable} />
        <Activity {...simulation} />
        {runs.value && <Statistics summary={runs.value.summary} fresh={runs.fresh} />}
        <RunSettings />
      </Tabs>
    </section>
  );
}

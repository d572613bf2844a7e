// Gathers what the chosen plot needs, from the simulation pool and from the analysis.

import { computed, effect, signal } from "@preact/signals";
import { useMemo, useState } from "preact/hooks";
import type { Exact, PlotData, SolvedMean, Subject, Summary, SweepPlan } from "#types";
import { wholeModule } from "../engine/module.ts";
import { downloadWhenMade } from "../files.ts";
import { type Progress, SimulationPool } from "../simulation/pool.ts";
import type { Results } from "../simulation/protocol.ts";
import { adversary } from "./adversary.ts";
import { phase, program } from "./analysis.ts";
import { useAnswer, useJob } from "./answers.ts";
import { hidesAnswers } from "./lectern.ts";
import { proofChoice } from "./proof-choice.ts";
import { question, subject } from "./question.ts";
import { settings } from "./settings.ts";
import { attempt, isFirstSolving } from "./solving.ts";
import { text, work } from "./work.ts";

/** How long the analysis has the processors to itself. */
const HEAD_START_MS = 250;

/** The second has a worker of its own, so that no run waits for the solver. */
const pools = signal<{ running: SimulationPool; solving: SimulationPool } | null>(null);
wholeModule.then(
  (module) => {
    const solving = new SimulationPool(module, { workers: 1 });
    pools.value = { running: new SimulationPool(module), solving };
  },
  // The analysis reports it.
  () => {},
);

/** No text is runnable before there are pools. */
const pool = (kind: "running" | "solving" = "running") => pools.peek()?.[kind] as SimulationPool;

/** The text to simulate: the editor's, once it has been read and its analysis is under way. */
const runnable = signal<string | null>(null);
effect(() => {
  const source = pools.value && program.value?.text === text.value ? text.value : null;
  const release = () => {
    runnable.value = source;
  };
  if (source === null || phase.value.name !== "running") return release();
  const timer = setTimeout(release, HEAD_START_MS);
  return () => clearTimeout(timer);
});

export interface Drawable {
  data: PlotData;
  subject: Subject | undefined;
  tally?: Float64Array;
}

const jobSettings = () => ({
  ...settings.value,
  query: question.value,
  adversary: adversary.value,
});

/** What the solver finds at each of some inputs, after the analysis and the value. No inputs ask nothing. */
function useSolver<K extends "distribution" | "solved">(kind: K, points: Exact[][]) {
  const source = runnable.value;
  const now = jobSettings();
  const isWanted = source !== null && points.length > 0 && !hidesAnswers.value;
  const isDue = isWanted && phase.value.name !== "running" && !isFirstSolving.value;
  const key = JSON.stringify([source, points, now.query, now.adversary]);
  const all = points.map((inputs) => ({ ...now, inputs }));
  const job = useJob<Results[K]["found"][]>(isDue ? key : null, (report) =>
    pool("solving").solve(kind, source ?? "", all, report),
  );
  const isBusy = isDue ? job.state === "running" : isWanted;
  return { found: job.fresh ? job.value : undefined, isBusy };
}

/** The value beside the bounds, once it is final, if it is about the simulated text. */
const solvedMean = computed((): SolvedMean | undefined => {
  const now = hidesAnswers.value ? null : attempt.value;
  if (now?.state === "running" || now?.problem.source !== runnable.value) return undefined;
  const { lower = null, upper = null, in_words } = now.solved ?? {};
  return in_words ? { lower, upper, in_words } : undefined;
});

/** Costs are not kept, so saving them makes the runs again: those that are shown, and no more. */
function useCsv(shown: Summary | undefined) {
  const [saving, setSaving] = useState<{ share: number; stop(): void }>();
  const runs = shown ? shown.runs + Number(shown.error !== null) : 0;
  async function save() {
    const report = (share: number) => setSaving({ share, stop: job.stop });
    const job = pool().samplesCsv(text.value, { ...jobSettings(), runs }, report);
    report(0);
    await downloadWhenMade("samples.csv", job.done);
    setSaving(undefined);
  }
  return { saving, save: runs > 0 && !saving ? save : undefined };
}

const logSetting = computed(() => work.value.view.log ?? "");
export const logAxes = computed(() => ({
  x: logSetting.value.includes("x"),
  y: logSetting.value.includes("y"),
}));

/** Of the user's formula if there is one, and else of the cost with its potential. */
function usePaths(isShown: boolean) {
  const [now, formula] = [jobSettings(), work.value.view.path?.trim()];
  const own = useAnswer("formulaPaths", isShown && formula ? [now, formula] : null);
  const usual = useAnswer("samplePaths", isShown && !formula ? [now, proofChoice.value] : null);
  const refusal = formula && own.fresh ? own.error : undefined;
  return formula ? { ...own, error: undefined, refusal } : { ...usual, refusal };
}

function useOwnCurve(plan: SweepPlan | undefined, sweptInput: number) {
  const formula = work.value.view.curve?.trim();
  const xs = plan?.curve.map(([x]) => x);
  const { inputs } = settings.value;
  const answer = useAnswer("ownCurve", formula && xs ? [formula, inputs, sweptInput, xs] : null);
  return answer.fresh ? answer : undefined;
}

export function useSimulation(kind: PlotData["kind"], sweptInput: number) {
  const source = runnable.value;
  const now = jobSettings();
  const key = source === null ? null : JSON.stringify([source, now]);

  const runs = useJob<Progress>(key, (report) => pool().simulate(source ?? "", now, report));
  const bounds = useAnswer("plotBounds", [now.inputs]);
  const paths = usePaths(kind === "paths");
  const means = useAnswer("runningMeans", kind === "running_mean" ? [now] : null);
  const plan = useAnswer("planSweep", kind === "sweep" ? [now.inputs, sweptInput] : null);

  const planned = kind === "sweep" && plan.fresh ? plan.value : undefined;
  const curve = useOwnCurve(planned, sweptInput);
  const sweep = useJob<(Summary | null)[]>(
    planned && key ? `${sweptInput} ${key}` : null,
    (report) => pool().sweep(source ?? "", now, planned as NonNullable<typeof planned>, report),
  );

  const showsRuns = kind === "histogram" || kind === "tail";
  const distribution = useSolver("distribution", showsRuns ? [now.inputs] : []);
  const values = useSolver("solved", planned?.points.map(({ inputs }) => inputs) ?? []);
  const masses = distribution.found?.[0];
  const mean = solvedMean.value;
  const solved = values.found;

  const progress = runs.fresh ? runs.value : undefined;
  const proved = bounds.fresh && !hidesAnswers.value ? (bounds.value ?? null) : null;
  const summaries = sweep.fresh ? sweep.value : undefined;
  const walked = paths.fresh ? paths.value : undefined;
  const averaged = means.fresh ? means.value : undefined;

  const drawable = useMemo((): Drawable | null => {
    const named = (data: PlotData) => ({ data, subject: subject.value });
    if (kind === "paths") return walked ? named({ kind, paths: walked }) : null;
    if (kind === "running_mean") return averaged ? named({ kind, means: averaged }) : null;
    if (kind !== "sweep") {
      if (!progress) return null;
      const data = { bounds: proved, error: progress.summary.error, computed: masses };
      return {
        ...named(kind === "tail" ? { ...data, kind } : { ...data, kind, solved: mean }),
        tally: progress.tally,
      };
    }
    const added = { solved, own: curve?.value, log: logAxes.value };
    return planned && summaries ? named({ kind, plan: planned, summaries, ...added }) : null;
  }, [
    kind,
    kind === "paths" ? walked : kind === "sweep" ? summaries : progress,
    averaged,
    proved,
    masses,
    mean,
    solved,
    curve?.value,
    logAxes.value,
  ]);

  const jobs = [runs, sweep];
  const shown = { histogram: runs, tail: runs, paths, sweep: plan, running_mean: means }[kind];
  const sweepShare = summaries ? summaries.filter(Boolean).length / summaries.length : 0;
  const runShare = (progress?.summary.runs ?? 0) / now.runs;
  return {
    drawable,
    isSolving:
      distribution.isBusy || values.isBusy || Boolean(bounds.fresh && bounds.isProvisional),
    runs,
    csv: useCsv(progress?.summary),
    hasFiniteVariance: proved?.at.hasFiniteVariance ?? false,
    error: [runs, shown, sweep].find((outcome) => outcome.fresh && outcome.error)?.error,
    refusal: paths.refusal ?? curve?.error,
    outsideAssumptions: bounds.fresh && bounds.value?.at.applies === false,
    share: kind === "sweep" ? (runShare + sweepShare) / 2 : runShare,
    running: jobs.filter((job) => job.state === "running"),
    stopped: jobs.filter((job) => job.state === "stopped"),
  };
}

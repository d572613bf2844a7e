// The simulator against programs written by hand, on two workers against one, and over many runs.

import { readFileSync } from "node:fs";
import { atLeast, atMost, median, rounded } from "./table.js";

const ROUNDS = 5;
/** Each input gives about 1,000 steps a run, and each step costs 1. */
const INPUTS = {
  "uniform-walk": 500,
  "coin-walk": 500,
  "nested-loops": 22,
  recursion: 500,
  "shuffle-sort": 64,
};
const RUNS = 300_000;
const JAVASCRIPT_RUNS = 50_000;

const settingsFor = (inputs, runs) => ({ inputs, runs, seed: 1, stepLimit: 1_000_000 });

async function simulate(page, source, settings, workers) {
  const args = [source, settings, { workers }];
  const { summary, milliseconds } = await page.evaluate((args) => window.simulate(...args), args);
  return { mean: summary.mean, milliseconds };
}

/** Millions of steps a second, for each way of running a program. They take turns. */
async function speeds(page, native, name) {
  const source = readFileSync(new URL(`programs/${name}.appl`, import.meta.url), "utf8");
  const settings = settingsFor([INPUTS[name]], RUNS);
  const fewer = { ...settings, runs: JAVASCRIPT_RUNS };
  const ways = {
    one: [settings, (settings) => simulate(page, source, settings, 1)],
    two: [settings, (settings) => simulate(page, source, settings, 2)],
    javascript: [
      fewer,
      (it) => page.evaluate((args) => window.inWorker("byHand", ...args), [name, it]),
    ],
    rust: [settings, (settings) => native({ kind: "by_hand", name, settings })],
  };
  const means = new Map();
  for (const chosen of [fewer, settings]) {
    means.set(chosen, (await simulate(page, source, chosen, 2)).mean);
  }
  const samples = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const [way, [chosen, run]] of Object.entries(ways)) {
      const { mean, milliseconds } = await run(chosen);
      if (!(Math.abs(mean / means.get(chosen) - 1) < 1e-12)) {
        throw new Error(
          `${name} made other runs in ${way}: mean ${mean}, not ${means.get(chosen)}`,
        );
      }
      samples[way] = [...(samples[way] ?? []), (mean * chosen.runs) / milliseconds / 1000];
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([way, all]) => [way, median(all)]));
}

export async function speedRows({ inBrowser, harness, native }) {
  const measured = await inBrowser(harness, async (page) => {
    const all = [];
    for (const name of Object.keys(INPUTS)) all.push([name, await speeds(page, native, name)]);
    return all;
  });
  const compare = (target, what, ours, theirs) =>
    measured.map(([name, speed]) => {
      const detail = `${rounded(speed[ours])} and ${rounded(speed[theirs])} M steps/s`;
      return atLeast(target, "×", `${what}: ${name}`, speed[ours] / speed[theirs], detail);
    });
  return [
    ...compare(1.5, "one worker against JavaScript", "one", "javascript"),
    ...compare(0.7, "one worker against native Rust", "one", "rust"),
    ...compare(1.7, "two workers against one", "two", "one"),
  ];
}

/** The peak resident memory of the largest page process. Only Linux tells it. */
async function peakBytes(browser) {
  if (process.platform !== "linux") return Number.NaN;
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const peakOf = ({ id }) => readFileSync(`/proc/${id}/status`, "utf8").match(/VmHWM:\s*(\d+)/)[1];
  return 1024 * Math.max(...processInfo.filter(({ type }) => type === "renderer").map(peakOf));
}

export async function memoryRows({ inBrowser, harness }) {
  // Every run has a cost of its own, which is the hardest case for the histogram.
  const source = "x ~ uniform(0, 1); tick(x)";
  const peakFor = (runs) =>
    inBrowser(harness, async (page, browser) => {
      await simulate(page, source, settingsFor([], runs), 2);
      return (await peakBytes(browser)) / 1e6;
    });
  const [few, many] = [await peakFor(1e6), await peakFor(1e8)];
  const detail = `${rounded(many)} and ${rounded(few)} MB`;
  return [atMost(1.1, "×", "the page's peak memory, 10⁸ runs against 10⁶", many / few, detail)];
}

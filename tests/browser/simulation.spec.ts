// One seed gives the same runs: compiled or not, on any number of workers, and on the command line.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, type Page, test } from "@playwright/test";
import type { Exact, Settings, Summary } from "#types";
import { serveHarness } from "../../scripts/bench/harness.js";
import type { PoolOptions, SimulationPool } from "../../web/simulation/pool.ts";
import { randomProgram } from "./random-programs.ts";

/** What scripts/bench/page offers. */
declare const pool: (options: PoolOptions) => Promise<SimulationPool>;
declare const simulate: (...args: Arguments) => Promise<Outcome>;
declare const inputsByName: (source: string, values: [string, number][]) => Promise<Exact[]>;
type Arguments = [source: string, settings: Settings, options: PoolOptions];
type Outcome = { summary: Summary; tally: number[]; compiled: boolean };

type Example = { file: string; inputs?: Record<string, number> };
const gallery: { examples: Example[] }[] = JSON.parse(
  readFileSync("examples/gallery.json", "utf8"),
);
const WALK = readFileSync("examples/rdwalk.appl", "utf8");
const SLOW = "while true do x ~ uniform(0, 1) od";

const settings = (inputs: Exact[], runs: number, stepLimit = 5000): Settings => ({
  inputs,
  runs,
  stepLimit,
  seed: 42,
});

async function run(page: Page, ...args: Arguments): Promise<Outcome> {
  const { summary, tally, compiled } = await page.evaluate((args) => simulate(...args), args);
  return { summary, tally, compiled };
}

/** Each cost is written with all its digits. */
const samples = (page: Page, ...args: Arguments) =>
  page.evaluate(async ([source, settings, options]) => {
    const blob = await (await pool(options)).samplesCsv(source, settings).done;
    return (blob as Blob).text();
  }, args);

let harness: Awaited<ReturnType<typeof serveHarness>>;
test.describe.configure({ mode: "default" });
test.beforeAll(async () => {
  harness = await serveHarness();
});
test.afterAll(() => harness.close());
test.beforeEach(({ page }) => page.goto(harness.url));

test("compiled code, the machine and the command line agree on every example", async ({ page }) => {
  for (const { file, inputs = {} } of gallery.flatMap((topic) => topic.examples)) {
    const source = readFileSync(`examples/${file}`, "utf8");
    const named = [source, Object.entries(inputs)] as const;
    const chosen = settings(await page.evaluate((args) => inputsByName(...args), named), 500);
    const [compiled, machine] = [{ compile: true }, { compile: false }];
    expect(await samples(page, source, chosen, compiled), file).toBe(
      await samples(page, source, chosen, machine),
    );

    const flags = Object.entries(inputs).map(([name, value]) => `--set=${name}=${value}`);
    flags.push("--runs=500", "--seed=42", "--step-limit=5000", "--json");
    const command = ["run", "--quiet", "--", "simulate", `examples/${file}`, ...flags];
    const summary = JSON.parse(execFileSync("cargo", command, { encoding: "utf8" }));
    expect(await run(page, source, chosen, compiled), file).toMatchObject({
      summary,
      compiled: true,
    });
  }
});

test("compiled code and the machine agree on random programs", async ({ page }) => {
  const count = Number(process.env.RANDOM_PROGRAMS ?? 400);
  const sources = Array.from({ length: count }, (_, seed) => randomProgram(seed));
  const results = await page.evaluate(
    async ([sources, settings]) => {
      const results = [];
      for (const source of sources) {
        const costs = async (compile: boolean) =>
          (await (await pool({ compile })).samplesCsv(source, settings).done)?.text();
        const { compiled } = await simulate(source, settings, { compile: true });
        results.push({ source, compiled, costs: await costs(true), machine: await costs(false) });
      }
      return results;
    },
    [sources, settings([3, -2], 16, 200)] as const,
  );
  expect(results.filter((it) => !it.compiled || it.costs !== it.machine).slice(0, 1)).toEqual([]);
  const share = (word: string) => results.filter((it) => it.costs?.includes(word)).length / count;
  expect(share("16,finished")).toBeGreaterThan(0.6);
  expect(Math.min(share("unfinished"), share("failed"))).toBeGreaterThan(0.03);
  expect(sources.filter((source) => source.includes("call")).length).toBeGreaterThan(count / 3);
});

test("compiled code and the machine keep to a grid alike", async ({ page }) => {
  const source = `x := 0; y := 1e307
    while x != 3 do
      if prob(1/2) then x := x + step fi
      tick(floor(x/step) + x mod 0.7 + [x^2 < 1.21] + [y + x > y]/3)
    od`;
  for (const step of ["0.1", "1/3", "0.05"]) {
    const costs = (compile: boolean) => samples(page, source, settings([step], 200), { compile });
    expect(await costs(true)).toBe(await costs(false));
    expect(await costs(true)).not.toMatch(/unfinished|failed/);
  }
});

test("both meet the limit on pending calls at the same depth", async ({ page }) => {
  const source = "func f(k) begin if k > 0 then call f(k - 1); tick(1) fi end\ncall f(n)";
  const limit = Math.floor(2 ** 28 / (8 + 2 * 48));
  for (const compile of [true, false]) {
    const meanAt = async (n: number) =>
      (await run(page, source, settings([n], 1, 1e9), { compile })).summary.mean;
    expect([await meanAt(limit - 1), await meanAt(limit)]).toEqual([limit - 1, null]);
    const noteAt = async (stepLimit: number) =>
      (await run(page, source, settings([limit], 1, stepLimit), { compile })).summary.notes[0];
    expect(await noteAt(1e9)).toContain("pending calls");
    expect(await noteAt(1000)).toContain("1,000 steps");
  }
});

test("the number of workers changes no result", async ({ page }) => {
  const failsLate = "x ~ uniform_int(0, 9999); tick(1/x)";
  for (const source of ["x ~ normal(0, 1); tick(x^3)", failsLate]) {
    const alone = await run(page, source, settings([], 200_000), { workers: 1 });
    expect(alone.summary.error === null).toBe(source !== failsLate);
    for (const workers of [2, 5]) {
      expect(await run(page, source, settings([], 200_000), { workers })).toEqual(alone);
    }
  }
});

test("where a host's policy forbids compiling, the machine gives the same", async ({ page }) => {
  const allowed = await run(page, WALK, settings([10], 2000), {});
  await page.context().route("**/worker-*.js", async (route) => {
    const response = await route.fetch();
    const headers = {
      "Content-Type": "text/javascript",
      "Content-Security-Policy": "script-src 'self'",
    };
    await route.fulfill({ body: await response.body(), headers });
  });
  await page.reload();
  expect(allowed.compiled).toBe(true);
  expect(await run(page, WALK, settings([10], 2000), {})).toEqual({ ...allowed, compiled: false });
});

test("stopping an endless batch frees its worker for the job behind it", async ({ page }) => {
  const outcomes = await page.evaluate(
    async ([slow, endless, walk, short]) => {
      const workers = await pool({ workers: 1 });
      const stuck = workers.simulate(slow, endless);
      const waiting = workers.simulate(walk, short);
      stuck.stop();
      return [await stuck.done, (await waiting.done)?.summary.runs];
    },
    [SLOW, settings([], 1, 1e15), WALK, settings([10], 1000)] as const,
  );
  expect(outcomes).toEqual([null, 1000]);
});

test("a refused job says why, and the pool goes on", async ({ page }) => {
  await expect(run(page, WALK, settings([10], 0), {})).rejects.toThrow("the number of runs");
  await expect(run(page, WALK, settings([], 10), {})).rejects.toThrow("has 1 input");
  await expect(run(page, "tick(", settings([], 10), {})).rejects.toThrow("line 1");
  expect((await run(page, WALK, settings([10], 10), {})).summary.runs).toBe(10);
});

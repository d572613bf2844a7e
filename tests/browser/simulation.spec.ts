// One seed gives the same runs: compiled or not, on any number of workers, and on the command line.

import { readFileSync } from "node:fs";
import { expect, type Page, test } from "@playwright/test";
import type { Exact, Settings, Summary } from "#types";
import { serveHarness } from "../../scripts/bench/harness.js";
import type { PoolOptions, SimulationPool } from "../../web/simulation/pool.ts";
import type { JobSettings } from "../../web/simulation/protocol.ts";
import { tickbound } from "./command.ts";
import { randomProgram } from "./random-programs.ts";

/** What scripts/bench/page offers. */
declare const pool: (options: PoolOptions) => Promise<SimulationPool>;
declare const simulate: (...args: Arguments) => Promise<Outcome>;
declare const inputsByName: (source: string, values: [string, number][]) => Promise<Exact[]>;
type Arguments = [source: string, settings: JobSettings, options: PoolOptions];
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

/** The rows that compiled code gives, once the machine has given the same. */
async function agreed(page: Page, source: string, chosen: JobSettings): Promise<string> {
  expect((await run(page, source, { ...chosen, runs: 1 }, {})).compiled, source).toBe(true);
  const rows = await samples(page, source, chosen, { compile: true });
  expect(rows, source).toBe(await samples(page, source, chosen, { compile: false }));
  return rows;
}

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
    const flags = Object.entries(inputs).map(([name, value]) => `--set=${name}=${value}`);
    flags.push("--runs=500", "--seed=42", "--step-limit=5000", "--json");
    const { stdout } = tickbound("simulate", `examples/${file}`, ...flags);
    const { queries = [], ...cost } = JSON.parse(stdout);
    for (const [position, { query: _, ...summary }] of [cost, ...queries].entries()) {
      const asked = { ...chosen, query: position === 0 ? undefined : position - 1 };
      await agreed(page, source, asked);
      expect((await run(page, source, asked, {})).summary, file).toEqual(summary);
    }
  }
});

test("compiled code and the machine agree on random programs", async ({ page }) => {
  const count = Number(process.env.RANDOM_PROGRAMS ?? 400);
  const sources = Array.from({ length: count }, (_, seed) => randomProgram(seed));
  const results = await page.evaluate(
    async ([sources, forCost]) => {
      const results = [];
      for (const source of sources) {
        const queries = source.match(/^query /gm);
        const settings = { ...forCost, query: queries ? queries.length - 1 : undefined };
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
  expect(share("16,finished")).toBeGreaterThan(0.5);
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

test("compiled code and the machine agree on functions, in and out of their domains", async ({
  page,
}) => {
  const inside = "x ~ exponential(0.05); k ~ uniform_int(-30, 30); d := k/10";
  for (const formula of [
    "harmonic(x) + harmonic(x, 2) + harmonic(1e18*x) + harmonic(-x)",
    "log2(x) + ln(x)*sqrt(x) + exp(-x) + log2(2^k)",
    "0.9^k + (-2)^k + x^d + 2^sqrt(x) + abs(k)^3 + (abs(k) + 1)^(1/3)",
    "beta(x, 0.01) + gamma(x, 1 + abs(d))*beta(2, 3)",
  ]) {
    const rows = await agreed(page, `${inside}; tick(${formula})`, settings([], 300));
    expect(rows, formula).toContain("300,finished");
  }
  const failing = ["log2(k)", "ln(k)", "sqrt(k - 1)", "0^(k - 1)", "(k - 1)^0.5"];
  for (const formula of [...failing, "gamma(k, 1)", "beta(1, k)", "a[1 + [k = 0]/2]"]) {
    const source = `a[1] := 1; k ~ uniform_int(0, 50); tick(${formula})`;
    expect(await agreed(page, source, settings([], 2000)), formula).toMatch(/finished.*failed/s);
  }
});

test("compiled code and the machine agree on elements, near and far", async ({ page }) => {
  // The first four are the edges of the windows that compiled code has for two arrays.
  const edges = [-524_287, 1_572_863, -361, 1086, 0, 2 ** 31, -(2 ** 32), 2 ** 53, 1e300];
  for (const edge of edges) {
    const index = `${edge} + uniform_int(-3, 3)`;
    const source = `for round := 1 to 20 do
        a[${index}] += round; m[${index}, flip()] += 1; m[flip(), ${index}] -= 1/3
        tick(a[${index}] + m[${index}, flip()] + m[flip(), ${index}] + a[-0*round])
      od`;
    expect(await agreed(page, source, settings([], 100)), source).toContain("100,finished");
  }
  const recursion = `func fill(k) begin if k > 0 then a[k] := fill(k - 1) + a[k - 1] + flip() fi; return k end
    tick(fill(9) + a[9])`;
  expect(await agreed(page, recursion, settings([], 100))).toContain("100,finished");
  for (const index of ["x*x", "x*x - x*x", "1/x", "0.5 + x - x + flip()/3 + 0.1"]) {
    const source = `x := 1e300; m[0, 0] := 1; m[1, ${index}] := 1`;
    expect(await agreed(page, source, settings([], 5)), index).toContain("1,failed");
  }
});

test("both meet the limit on elements at the same one", async ({ page }) => {
  const source = "for i := 1 to n do a[i] := 0; a[i] := 1; a[-i] := 1 od; a[0] := 1; tick(i)";
  for (const compile of [true, false]) {
    const at = async (n: number, text = source) =>
      (await run(page, text, settings([n], 1, 1e9), { compile })).summary;
    expect((await at(1_500_000, source.replace("a[0]", "a[1]"))).mean).toBe(1_500_001);
    expect((await at(1_500_000)).error).toMatchObject({
      message: expect.stringContaining("limit of 3,000,000 elements"),
      column: source.indexOf("a[0]") + 1,
    });
  }
});

test("compiled code and the machine agree on each query", async ({ page }) => {
  const source = `func main() begin
      a[flip()] += 0.1; tick(1/(1 + a[0]))
      if flip(0.1) then while true do skip od fi
      if flip() then return fi
      if flip() then call main fi
      a[2] += normal(0, 1)
    end
    query E[a[0] + a[2]]; query Pr[a[1] > 0 and a[2] = 0]`;
  const rows = [];
  for (const query of [undefined, 0, 1]) {
    rows.push(await agreed(page, source, { ...settings([], 200, 50), query }));
  }
  expect(new Set(rows).size).toBe(3);
  expect(rows[2]).toMatch(/^run,status,value\n(\d+,(finished,[01]|unfinished,0)\n){200}$/);
  await expect(run(page, source, { ...settings([], 1), query: 2 }, {})).rejects.toThrow("query");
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

// The value at given inputs: natively against Storm, where `stormpy` is installed, and in the page.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../shell.js";
import { atMost, repeated, rounded } from "./table.js";

const FOLDER = join(root, "scripts", "bench", "chains");
const MODELS = { coupons: 1000, ruin: 1000, square: 100, streak: 200 };
const AGREEMENT = 1e-5;

const sourceOf = (name) => readFileSync(join(FOLDER, `${name}.appl`), "utf8");
const count = (states) => `${states.toLocaleString("en")} states`;

/** Without Storm, nothing is measured. */
function byStorm(name, n) {
  const args = [join(FOLDER, "storm.py"), join(FOLDER, `${name}.prism`), String(n)];
  const { status, stdout } = spawnSync("python3", args, { encoding: "utf8" });
  return status === 0 ? JSON.parse(stdout.trim().split("\n").at(-1)) : { milliseconds: Number.NaN };
}

export async function solvingRows({ inBrowser, harness, native }) {
  const solve = (name, n, states) => native({ kind: "solve", source: sourceOf(name), n, states });
  const [againstStorm, inPage] = [[], []];
  for (const [name, n] of Object.entries(MODELS)) {
    const ours = await repeated(() => solve(name, n, 1e6));
    const storm = await repeated(() => byStorm(name, n));
    if (ours.ends.some((end) => Math.abs(end / storm.value - 1) > AGREEMENT))
      throw new Error(`Storm gives ${storm.value} for ${name}, and we give ${ours.ends}.`);
    const page = await inBrowser(harness, (page) =>
      repeated(() =>
        page.evaluate((args) => window.inWorker("solve", ...args), [sourceOf(name), n]),
      ),
    );
    const ratio = (target, what, [a, b], more = "") => {
      const detail = `${rounded(a.milliseconds)} and ${rounded(b.milliseconds)} ms${more}`;
      return atMost(target, "×", `${what}: ${name}`, a.milliseconds / b.milliseconds, detail);
    };
    againstStorm.push(ratio(3, "solving against Storm", [ours, storm], `, ${count(ours.states)}`));
    inPage.push(ratio(2, "solving in the page against native", [page, ours]));
  }
  const product = againstStorm.reduce((all, row) => all * row.value, 1);
  const wide = solve("wide", 1990, 2.1e6);
  return [
    ...againstStorm,
    atMost(1, "×", "the same, geometric mean", product ** (1 / againstStorm.length)),
    ...inPage,
    atMost(500, "MB", "peak memory of solving", wide.peakBytes / 1e6, count(wide.states)),
  ];
}

// The value at given inputs: natively against Storm, where `stormpy` is installed, and in the page.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../shell.js";
import { atMost, median, repeated, rounded } from "./table.js";

const FOLDER = join(root, "scripts", "bench", "chains");
const MODELS = { coupons: 1000, ruin: 1000, square: 100, streak: 200 };
/** A browser needs some rounds to optimise the solver, as a slider gives it. */
const ROUNDS = 15;
const AGREEMENT = 1e-5;

const sourceOf = (name) => readFileSync(join(FOLDER, `${name}.appl`), "utf8");
const count = (states) => `${states.toLocaleString("en")} states`;

/** Without Storm, nothing is measured. */
function byStorm(name, n) {
  const args = [join(FOLDER, "storm.py"), join(FOLDER, `${name}.prism`), String(n)];
  const { status, stdout } = spawnSync("python3", args, { encoding: "utf8" });
  return status === 0 ? JSON.parse(stdout.trim().split("\n").at(-1)) : { milliseconds: Number.NaN };
}

/** Run in the page: the time from setting `n` until the value for it is shown. */
function delayOfValue(field, n) {
  const line = document.querySelector("[data-testid=solved]");
  return new Promise((resolve) => {
    const started = performance.now();
    const isShown = () => new RegExp(`n = ${n}: (exactly|between)`).test(line.textContent);
    const observer = new MutationObserver(() => isShown() && resolve(performance.now() - started));
    observer.observe(line, { subtree: true, childList: true, characterData: true });
    field.value = n;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

function sliderRow({ inBrowser, site }) {
  return inBrowser(`${site}#src=${encodeURIComponent(sourceOf("coupons"))}`, async (page) => {
    await page.getByTestId("solved-value").waitFor();
    const delays = [];
    for (let n = 9990; n < 9997; n++) {
      await page.waitForTimeout(1500);
      delays.push(await page.getByLabel("n", { exact: true }).evaluate(delayOfValue, n));
    }
    return atMost(200, "ms", "from the slider to the value", median(delays), "10,000 coupons");
  });
}

export async function solvingRows(bench) {
  const { inBrowser, harness, native } = bench;
  const solve = (name, n, states) => native({ kind: "solve", source: sourceOf(name), n, states });
  const [againstStorm, inPage] = [[], []];
  for (const [name, n] of Object.entries(MODELS)) {
    const ours = await repeated(() => solve(name, n, 1e6), ROUNDS);
    const storm = await repeated(() => byStorm(name, n));
    if (ours.ends.some((end) => Math.abs(end / storm.value - 1) > AGREEMENT))
      throw new Error(`Storm gives ${storm.value} for ${name}, and we give ${ours.ends}.`);
    const page = await inBrowser(harness, (page) =>
      repeated(
        () => page.evaluate((args) => window.inWorker("solve", ...args), [sourceOf(name), n]),
        ROUNDS,
      ),
    );
    const ratio = (target, what, [a, b], more = "") => {
      const detail = `${rounded(a.milliseconds)} and ${rounded(b.milliseconds)} ms${more}`;
      return atMost(target, "×", `${what}: ${name}`, a.milliseconds / b.milliseconds, detail);
    };
    againstStorm.push(ratio(3, "solving against Storm", [ours, storm], `, ${count(ours.states)}`));
    inPage.push(
      ratio(
        2,
        "solving in the page against native",
        [page, ours],
        `; at first ${rounded(page.first)} ms`,
      ),
    );
  }
  const product = againstStorm.reduce((all, row) => all * row.value, 1);
  const wide = solve("wide", 1990, 2.1e6);
  return [
    ...againstStorm,
    atMost(1, "×", "the same, geometric mean", product ** (1 / againstStorm.length)),
    ...inPage,
    await sliderRow(bench),
    atMost(500, "MB", "peak memory of solving", wide.peakBytes / 1e6, count(wide.states)),
  ];
}

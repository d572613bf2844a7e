// Counts the bounds of Absynth's Table 2 that ours beat, match and miss.
// Usage: node scripts/compare-absynth.js BINARY FOLDER
// Each .appl file gives the published bound as `#: upper EXPR`, and inputs as `#: at x=1, n=2`.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fail } from "./shell.js";

/** The published coefficients are rounded, to two decimals at worst. */
const ROUNDING = 0.002;

const [binary, folder] = process.argv.slice(2);
if (!folder) fail("give the tickbound binary and a folder of programs.");

/** The upper bound at some inputs, or infinity if none is proved. */
function upperAt(source, settings) {
  const flags = settings.flatMap((setting) => ["--set", setting]);
  const output = execFileSync(binary, ["analyze", "-", "--json", ...flags], { input: source });
  const { upper, at } = JSON.parse(output);
  if (upper.status !== "proved") return Number.POSITIVE_INFINITY;
  const [numerator, denominator = 1] = upper.bound.split("/");
  return at?.upper ?? numerator / denominator;
}

/** A program that only ticks an expression costs its value. */
function valueAt(expression, settings) {
  return upperAt(`${settings.map((setting) => `${setting}\n`).join("")}tick(${expression})`, []);
}

const names = { beat: [], match: [], miss: [] };
for (const name of readdirSync(folder).filter((file) => file.endsWith(".appl"))) {
  const source = readFileSync(join(folder, name), "utf8");
  const published = source.match(/^#: upper (.*)$/m)?.[1];
  if (!published || published === "any" || /^# .*Table 2/m.test(source)) continue;
  const lines = [...source.matchAll(/^#: at (.*?)(?:->.*)?$/gm)];
  const points = lines.map(([, inputs]) => inputs.match(/\w+=[^,\s]+/g) ?? []);
  const gains = (points.length > 0 ? points : [[]]).map((settings) => {
    const theirs = valueAt(published, settings);
    return (theirs - upperAt(source, settings)) / Math.max(1, Math.abs(theirs));
  });
  const isBetter = gains.some((gain) => gain > ROUNDING);
  const isWorse = gains.some((gain) => !(gain > -1e-5));
  names[isWorse ? "miss" : isBetter ? "beat" : "match"].push(name.replace(".appl", ""));
}
for (const [outcome, list] of Object.entries(names)) {
  console.log(`${outcome} ${list.length}: ${list.join(" ")}`);
}

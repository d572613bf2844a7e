// Switches off each of the checker's conditions in turn, and shows which tests then fail.
// The switch exists only in the test binary that this script builds.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fail, outputOf, root } from "./shell.js";

const CHECKER = "crate/src/check";
const FORGERIES = "forgeries::";
const CAMPAIGN = "soundness::a_slice_of_the_campaign";

/** In a folder of its own, or the library with the switch would overwrite the ordinary one. */
function buildTests() {
  const args = ["test", "--test", "all", "--no-run", "--message-format=json"];
  const env = { ...process.env, RUSTFLAGS: "--cfg waive_conditions" };
  const log = outputOf("cargo", [...args, "--target-dir", "target/waived"], env);
  const messages = (log ?? fail("The tests do not build.")).split("\n").map((m) => JSON.parse(m));
  return messages.find((message) => message.target?.name === "all" && message.executable)
    .executable;
}

function runTests(args, env) {
  const options = { encoding: "utf8", maxBuffer: 2 ** 30, env: { ...process.env, ...env } };
  return spawnSync(binary, args, options);
}

/** Each variant of the checker's two lists of conditions, and each place that calls `ensure`. */
function conditionsInSource() {
  return readdirSync(join(root, CHECKER)).flatMap((file) => {
    const text = readFileSync(join(root, CHECKER, file), "utf8");
    const list = text.match(/pub enum (Requirement|Premise) \{[^}]*/)?.[0] ?? "";
    const calls = text.split("\n").flatMap((line, index) => {
      return /(?<!fn )\bensure\(/.test(line) ? [`${file}:${index + 1}`] : [];
    });
    return [...(list.match(/(?<=^ {4})[A-Z]\w+/gm) ?? []), ...calls];
  });
}

const binary = buildTests();
const baseline = runTests([FORGERIES, "--show-output"]);
if (baseline.status !== 0) fail("The tests fail with every condition on.");
const conditions = [...new Set(baseline.stdout.match(/(?<=^condition: ).*/gm))].sort();
const isReached = (word) => conditions.some((name) => new RegExp(`\\b${word}\\b`).test(name));
// Without an expectation the checker has no value to go on with, so that one has no switch.
const missed = conditionsInSource().filter((word) => word !== "Expectation" && !isReached(word));

for (const condition of conditions) {
  const { stdout } = runTests([FORGERIES], { WAIVE: condition });
  const failed = stdout.match(/\w+(?= \.\.\. FAILED)/g) ?? [];
  if (process.argv.includes("--campaign")) {
    if (runTests([CAMPAIGN], { WAIVE: condition }).status !== 0) failed.push("the campaign");
  }
  console.log(`${condition}\n  caught by ${failed.join(", ") || "NOTHING"}`);
  if (failed.length === 0) missed.push(condition);
}
if (missed.length > 0) fail(`No test guards these:\n  ${missed.join("\n  ")}`);
console.log(`\nEach of the ${conditions.length} conditions is caught.`);

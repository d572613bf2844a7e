// Switches off each of the checker's conditions in turn, and shows which tests then fail.
// The switch exists only in the test binary that this script builds.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fail, outputOf, root } from "./shell.js";

const CHECKER = "crate/src/check";
const FORGERIES = "forgeries::";
const CAMPAIGN = "soundness::a_slice_of_the_campaign";
// Without an expectation, or a budget, the checker has no value to go on with.
const WITHOUT_SWITCH = ["Expectation", "WithinBudget"];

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

/** Each requirement, each premise by its id, and each place that calls `ensure`. */
function conditionsInSource() {
  const paths = readdirSync(join(root, CHECKER), { recursive: true });
  return paths
    .filter((path) => path.endsWith(".rs"))
    .flatMap((path) => {
      const text = readFileSync(join(root, CHECKER, path), "utf8");
      const list = text.match(/pub enum Requirement \{[^}]*/)?.[0] ?? "";
      const requirements = list.match(/(?<=^ {4})[A-Z]\w+/gm) ?? [];
      const premises = text.match(/(?<== Premise \{\s+id: ")\w+/g) ?? [];
      const calls = text.split("\n").flatMap((line, index) => {
        return /(?<!fn )\bensure\(/.test(line) ? [`${join("check", path)}:${index + 1}`] : [];
      });
      return [
        ...requirements.filter((requirement) => !WITHOUT_SWITCH.includes(requirement)),
        ...premises.map((id) => `Premise("${id}")`),
        ...calls,
      ];
    });
}

/** The checker prints each as `Requirement(detail) at path:line`. */
function isNamedIn(condition, name) {
  return name.endsWith(condition) || [" ", "("].some((next) => name.startsWith(condition + next));
}

const binary = buildTests();
const baseline = runTests([FORGERIES, "--show-output"]);
if (baseline.status !== 0) fail("The tests fail with every condition on.");
const conditions = [...new Set(baseline.stdout.match(/(?<=^condition: ).*/gm))].sort();
const isReached = (condition) => conditions.some((name) => isNamedIn(condition, name));
const missed = conditionsInSource().filter((condition) => !isReached(condition));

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

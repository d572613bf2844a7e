// Runs other programs. Needs no package, as it also serves to install them.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Ends the script with a message and no stack trace. */
export function fail(message) {
  console.error(`\nerror: ${message}`);
  process.exit(1);
}

/** Runs a program in the checkout with its output shown, and says whether it succeeded. */
export function attempt(program, args, env = process.env) {
  // Standard output is kept for results, such as the name that `npm pack` prints.
  return spawnSync(program, args, { cwd: root, env, stdio: ["ignore", 2, 2] }).status === 0;
}

export function run(program, args, env) {
  if (!attempt(program, args, env)) fail(`\`${[program, ...args].join(" ")}\` failed.`);
}

/** What a program prints, or nothing if it is missing or fails. */
export function outputOf(program, args, env = process.env) {
  const result = spawnSync(program, args, { cwd: root, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  return result.status === 0 ? result.stdout.trim() : undefined;
}

/** Runs a script of an installed package, by its path under node_modules. */
export function runPackage(script, args, env) {
  run(process.execPath, [`node_modules/${script}`, ...args], env);
}

// Builds and calls crate/benches/native.

import { execFileSync } from "node:child_process";
import { root } from "../shell.js";

const OPTIONS = { cwd: root, encoding: "utf8", maxBuffer: 1 << 26, stdio: ["pipe", "pipe", 2] };

/** Gives a function that does one task in a new process. */
export function buildNative() {
  const build = ["build", "--release", "--bench", "native"];
  const output = execFileSync(
    "cargo",
    [...build, "--message-format=json-render-diagnostics"],
    OPTIONS,
  );
  const messages = output.trim().split("\n").map(JSON.parse);
  const { executable } = messages.find(({ target }) => target?.kind.includes("bench"));
  return (task) =>
    JSON.parse(execFileSync(executable, ["--task"], { ...OPTIONS, input: JSON.stringify(task) }));
}

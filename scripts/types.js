// Writes pkg/types.d.ts, the TypeScript types of Rust's data, unless it is up to date.

import { mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./shell.js";

const output = join(root, "pkg", "types.d.ts");
const sources = join(root, "crate", "src");
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isNewer = (file) => changedAt(join(sources, file)) > changedAt(output);

if (readdirSync(sources, { recursive: true }).some(isNewer)) {
  mkdirSync(join(root, "pkg"), { recursive: true });
  const env = { ...process.env, TICKBOUND_TYPES: output };
  run("cargo", ["test", "--quiet", "--lib", "typescript::"], env);
}

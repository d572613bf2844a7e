// Installs the npm packages, unless those of this lock file are there already.

import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { fail, root } from "./shell.js";

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  fail(`Node ${process.versions.node} is too old. Install 20.19 or newer from https://nodejs.org.`);
}

const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  // `npm pack --dry-run` would otherwise hand its flag down, and nothing would be installed.
  const command = "npm ci --include=dev --dry-run=false";
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) fail("The npm packages could not be installed. Run `npm ci` to see why.");
}

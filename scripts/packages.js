// Installs the npm packages, unless those of this lock file are there already.

import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import "./node-version.js";
import { fail, root } from "./shell.js";

// Without `?.`, which an old Node would stumble over before it could be told that it is too old.
function changedAt(path) {
  const file = join(root, path);
  return existsSync(file) ? statSync(file).mtimeMs : 0;
}

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  // `npm pack --dry-run` would otherwise hand its flag down, and nothing would be installed.
  const command = "npm ci --include=dev --dry-run=false";
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) fail("The npm packages could not be installed. Run `npm ci` to see why.");
}

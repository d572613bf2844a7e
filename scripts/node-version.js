// Refuses a Node that package.json does not accept. Its syntax is old, so that old ones can run it.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fail, root } from "./shell.js";

/** Knows the two forms in use: `^20.19.0` and `>=22.12.0`. */
function accepts(range, version) {
  const [major, minor] = version.split(".").map(Number);
  const [leastMajor, leastMinor] = range.match(/\d+/g).map(Number);
  return major === leastMajor ? minor >= leastMinor : major > leastMajor && range.startsWith(">=");
}

function inWords(range) {
  const [major, minor] = range.match(/\d+/g);
  return `${major}.${minor} or ${range.startsWith(">=") ? "newer" : `a later ${major}`}`;
}

const { engines } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const ranges = engines.node.split(" || ");
if (!ranges.some((range) => accepts(range, process.versions.node))) {
  fail(
    `Node ${process.versions.node} cannot build Tickbound. ` +
      `Install ${ranges.map(inWords).join(", or ")}, from https://nodejs.org.`,
  );
}

// Every test: Rust's, then the build, the types, the page in browsers and the npm package.

import { findChromium, findFirefox } from "./browsers.js";
import { attempt, fail, outputOf, run, runPackage } from "./shell.js";

/** Debian's packages can be installed only by root, as in a container. */
function installWithApt(name) {
  if (process.getuid?.() !== 0 || !outputOf("apt-get", ["--version"])) return false;
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  attempt("apt-get", ["update", "-qq"], env);
  return attempt("apt-get", ["install", "-y", "-qq", "--no-install-recommends", name], env);
}

function installWithPlaywright() {
  return attempt(process.execPath, ["node_modules/playwright/cli.js", "install", "chromium"]);
}

if (!findChromium() && !installWithApt("chromium") && !installWithPlaywright()) {
  fail(
    "The tests need Chromium or Chrome. Name yours in CHROMIUM, or install one:\n" +
      "  sudo apt-get install chromium",
  );
}
if (!findFirefox() && !installWithApt("firefox-esr")) {
  const advice = "Name yours in FIREFOX, or install it:\n  sudo apt-get install firefox-esr";
  if (process.env.CI) fail(`The tests need Firefox. ${advice}`);
  console.error(`Firefox is missing, so its tests are skipped. ${advice}`);
}

run(process.execPath, ["scripts/wasm.js"]);
run("cargo", ["test", "--workspace"]);
run(process.execPath, ["scripts/types.js"]);
runPackage("typescript/bin/tsc", []);
runPackage("vite/bin/vite.js", ["build"]);
runPackage("@playwright/test/cli.js", ["test"]);

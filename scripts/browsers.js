// Finds the browsers that the tests and the benchmark drive.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "@playwright/test";

/** The first of `names` that is on PATH, or of `places` that exists. */
function find(names, places) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [...onPath, ...places].find((path) => existsSync(path));
}

/** @returns {string | undefined} */
export function findChromium() {
  const places = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
    "C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe",
    chromium.executablePath(),
  ];
  return process.env.CHROMIUM || find(["chromium", "google-chrome", "chromium-browser"], places);
}

/** @returns {string | undefined} */
export function findFirefox() {
  const places = [
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    "C:\\Program Files\\Mozilla Firefox\\firefox.exe",
  ];
  return process.env.FIREFOX || find(["firefox-esr", "firefox"], places);
}

/** What Playwright's `chromium.launch` takes. */
export function chromiumOptions() {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  return { executablePath: findChromium(), args };
}

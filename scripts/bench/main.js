// Measures every performance target, and prints a Markdown table. docs/performance.md has the method.

import { statSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { chromium } from "@playwright/test";
import { chromiumOptions, findChromium } from "../browsers.js";
import { serve } from "../serve.js";
import { fail, outputOf, root, run } from "../shell.js";
import { corpusRows, scaleRows } from "./analysis.js";
import { serveHarness } from "./harness.js";
import { markingRows } from "./marking.js";
import { buildNative } from "./native.js";
import { loadRows, responseRows } from "./playground.js";
import { memoryRows, speedRows } from "./simulation.js";
import { solvingRows } from "./solving.js";
import { table } from "./table.js";

const PARTS = {
  simulation: speedRows,
  memory: memoryRows,
  analysis: corpusRows,
  scale: scaleRows,
  solving: solvingRows,
  response: responseRows,
  marking: markingRows,
  load: loadRows,
};

function readArguments() {
  try {
    const options = { only: { type: "string", multiple: true, default: Object.keys(PARTS) } };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const folders = positionals.map((folder) => resolve(process.env.INIT_CWD ?? "", folder));
    for (const folder of folders) {
      const exists = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
      if (!exists) throw new Error(`${folder} is not a folder.`);
    }
    const unknown = values.only.find((part) => !Object.hasOwn(PARTS, part));
    if (unknown !== undefined) throw new Error(`There is no part named ${unknown}.`);
    return { parts: values.only, folders: [...new Set([join(root, "examples"), ...folders])] };
  } catch (error) {
    const usage = `npm run bench -- [--only ${Object.keys(PARTS).join("|")}] [FOLDER…]`;
    return fail(`${error.message}\nusage: ${usage}`);
  }
}

/** Opens an address in a browser of its own, so that nothing is warm or left running. */
async function inBrowser(address, work) {
  const browser = await chromium.launch(chromiumOptions());
  try {
    const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
    await page.goto(address);
    return await work(page, browser);
  } finally {
    await browser.close();
  }
}

const { parts, folders } = readArguments();
if (!findChromium()) fail("The benchmark needs Chromium or Chrome. Name yours in CHROMIUM.");
run(process.execPath, ["scripts/wasm.js"]);
run(process.execPath, ["node_modules/vite/bin/vite.js", "build", "--logLevel", "error"]);
const native = buildNative();
const [harness, site] = [await serveHarness(), await serve(join(root, "dist"))];

const rows = [];
try {
  for (const part of parts) {
    console.error(`Measuring: ${part}`);
    const bench = { inBrowser, native, folders, harness: harness.url, site: site.url };
    rows.push(...(await PARTS[part](bench)));
  }
} finally {
  await Promise.all([harness.close(), site.close()]);
}

const browser = await inBrowser("about:blank", (_, browser) => browser.version());
const rust = outputOf("rustc", ["--version"]).split(" ")[1];
const machine = `${cpus()[0].model}, ${availableParallelism()} cores, ${process.platform}`;
console.log(`${table(rows)}\n\n${machine}; Chromium ${browser}; Rust ${rust}. A miss is in bold.`);

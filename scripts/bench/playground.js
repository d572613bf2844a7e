// The built site, as a user meets it.

import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { root } from "../shell.js";
import { atMost, median, rounded } from "./table.js";

const COLD_LOADS = 7;
const LINK = { downloadThroughput: 10e6 / 8, uploadThroughput: 10e6 / 8, latency: 20 };

/** The page makes a mark each time that it shows a new upper bound. */
async function timeOfBound(page, index) {
  const marked = (index) => performance.getEntriesByName("bound")[index]?.startTime;
  return (await page.waitForFunction(marked, index, { polling: 100 })).jsonValue();
}

/** Changes the digit in the walk's `tick(1)`, again and again. */
async function keystrokeDelays(page) {
  await timeOfBound(page, 0);
  await page.locator(".cm-line", { hasText: "tick(1)" }).click();
  for (const key of ["End", "ArrowLeft"]) await page.keyboard.press(key);
  await page.evaluate(() => addEventListener("keydown", () => performance.mark("key"), true));
  const delays = [];
  for (const digit of "2345678") {
    await page.keyboard.press("Shift+ArrowLeft");
    await page.waitForTimeout(500);
    await page.keyboard.press(digit);
    const shown = await timeOfBound(page, delays.length + 1);
    const pressed = await page.evaluate(() => performance.getEntriesByName("key").at(-1).startTime);
    delays.push(shown - pressed);
  }
  return delays;
}

async function watchEachPlot(page) {
  await page.getByLabel("Runs", { exact: true }).fill("100000000");
  for (const name of ["Tail", "By input", "Paths", "Histogram"]) {
    await page.getByRole("tab", { name }).click();
    await page.waitForTimeout(1000);
  }
}

/** From a trace, since a page can observe only the tasks of 50 ms and more. */
async function longestTask(page, browser, work) {
  await browser.startTracing(page, { categories: ["toplevel"] });
  await work();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const thread = ({ pid, tid }) => `${pid} ${tid}`;
  const pages = traceEvents.filter(({ args }) => args?.name === "CrRendererMain").map(thread);
  const tasks = traceEvents.filter((event) => event.dur && pages.includes(thread(event)));
  return tasks.reduce((longest, { dur }) => Math.max(longest, dur), tasks[0]?.dur) / 1000;
}

export async function responseRows({ inBrowser, site }) {
  return inBrowser(site, async (page, browser) => {
    const delays = await keystrokeDelays(page);
    const longest = await longestTask(page, browser, async () => {
      for (const key of ["Backspace", "9", "Backspace", "1"]) {
        await page.keyboard.press(key, { delay: 300 });
      }
      await watchEachPlot(page);
    });
    return [
      atMost(150, "ms", "from a keystroke to the new bound", median(delays), "the paper's walk"),
      atMost(50, "ms", "longest task on the page's thread", longest, "typing, then each plot"),
    ];
  });
}

export async function loadRows({ inBrowser, site }) {
  const loads = [];
  while (loads.length < COLD_LOADS) {
    const load = await inBrowser("about:blank", async (page) => {
      const session = await page.context().newCDPSession(page);
      await session.send("Network.enable");
      await session.send("Network.emulateNetworkConditions", { offline: false, ...LINK });
      await page.goto(site);
      return timeOfBound(page, 0);
    });
    loads.push(load);
  }
  const entries = readdirSync(join(root, "dist"), { recursive: true, withFileTypes: true });
  const files = entries.filter((it) => it.isFile()).map((it) => join(it.parentPath, it.name));
  const kilobytes = (some) =>
    some.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0) / 1000;
  const [first, rest] = ["first", "rest"].map((part) =>
    rounded(kilobytes(files.filter((it) => basename(it).startsWith(part)))),
  );
  return [
    atMost(
      2000,
      "kB",
      "the whole site, gzipped",
      kilobytes(files),
      `the wasm's parts are ${first} and ${rest} kB`,
    ),
    atMost(
      1500,
      "ms",
      "from a cold load to the first bound",
      median(loads),
      "10 Mbit/s, 20 ms away",
    ),
  ];
}

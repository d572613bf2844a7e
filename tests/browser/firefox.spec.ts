// Playwright drives only its own build of Firefox, so this uses Puppeteer.

import { readFileSync } from "node:fs";
import { type Browser, type Frame, launch, type Page } from "puppeteer-core";
import { sheetLink, stoppingSheet } from "../../scripts/bench/class.js";
import { findFirefox } from "../../scripts/browsers.js";
import { serve } from "../../scripts/serve.js";
import { serveCoursePage } from "./course-page.ts";
import { expect, keptFiles, test } from "./playground.ts";

const executablePath = findFirefox();
const PATIENCE_MS = 120_000;

test.skip(!executablePath, "Firefox is not installed");
// One Firefox serves them all, as it is slow to start.
test.describe.configure({ mode: "default" });

let firefox: Browser;
let tab: Page;

test.beforeAll(async () => {
  firefox = await launch({ browser: "firefox", executablePath, timeout: PATIENCE_MS });
});
test.afterAll(() => firefox?.close());

test.beforeEach(async () => {
  tab = await (await firefox.createBrowserContext()).newPage();
  tab.setDefaultTimeout(PATIENCE_MS);
});
test.afterEach(() => tab.browserContext().close());

const embedded = () => tab.mainFrame().childFrames().at(-1) as Frame;

/** Polls a part's text or attribute, in the tab or else in its frame. */
function expectPart(selector: string, attribute?: string) {
  const read = (selector: string, attribute?: string) => {
    const element = document.querySelector(selector);
    return attribute ? element?.getAttribute(attribute) : element?.textContent;
  };
  // A page that is being replaced cannot be read.
  return expect.poll(() => (embedded() ?? tab).evaluate(read, selector, attribute).catch(String));
}

const expectBound = (bound: string) =>
  expectPart("[data-testid=upper-bound]", "data-bound").toBe(bound);

async function write(source: string) {
  const place = embedded() ?? tab;
  await place.locator(".cm-content").click();
  await place.$eval(".cm-content", (editor) => getSelection()?.selectAllChildren(editor));
  await tab.keyboard.type(source);
}

test("Firefox: open a link from Chromium, edit, and reload", async ({ playground }) => {
  await playground.visit();
  await playground.field("d").fill("23");
  await playground.settled();
  const statistics = await playground.part("statistics").textContent();

  await tab.goto(await playground.share());
  await expectBound("2*d + 4");
  await expectPart("[data-testid=statistics]").toBe(statistics);
  await expectPart("[data-testid=plot] svg").toMatch(/upper bound/i);
  await expectPart("[data-testid=proof]").toContain("call rdwalk");

  await write("tick(77)");
  await expectBound("77");
  await tab.reload();
  await expectBound("77");
});

test("Firefox: its link opens in Chromium, with any text", async ({ playground, site }) => {
  const source = "# Ωμέγα 🎲 100% a+b #x &y=%41\ntick(2)\n";
  await tab.goto(`${site}#src=${encodeURIComponent(source)}`);
  await expectBound("2");
  await tab.locator("header .primary").click();
  await playground.visit(
    await tab
      .locator(".copyable input")
      .map((field) => field.value)
      .wait(),
  );
  await playground.expectText(source);
});

test("Firefox: old and cut links, Back and Forward", async ({ site }) => {
  const link = site + readFileSync("tests/browser/frozen/link-1.txt", "utf8").trim();
  await tab.goto(link);
  await expectBound("3*n");
  await write("tick(5)");
  await expectBound("5");

  await tab.evaluate("location.hash = 'src=tick(6)'");
  await expectBound("6");
  await tab.evaluate("history.back()");
  await expectBound("5");
  await tab.evaluate("history.forward()");
  await expectBound("6");

  await tab.goto("about:blank");
  await tab.goto(link.slice(0, -25));
  await expectPart("[role=alert]").toContain("cut short");
  await expectBound("5");
});

test("Firefox: an embedded answer is back after the course page reloads", async ({
  playground,
}) => {
  const program = "while prob(1/2) do tick(1) od";
  await playground.visit(await playground.setExercise(program));
  const course = await serveCoursePage(await playground.embedSnippet());
  const expectVerdict = (verdict: string) =>
    expectPart("[data-testid=grade]", "data-verdict").toBe(verdict);

  await tab.goto(course.url);
  await expectVerdict("incomplete");
  await write(`{ 1 } ${program}`);
  await expectVerdict("passed");
  await tab.reload();
  await expectVerdict("passed");
  await tab.goto("about:blank");
  await tab.goto(course.url);
  await expectVerdict("passed");
  course.close();
});

test("Firefox: a sheet is set, answered, handed in and marked", async ({ site }) => {
  const press = (name: string) => tab.locator(`button::-p-text(${name})`).click();
  const linkInDialog = () =>
    tab
      .locator(".copyable input[readonly]")
      .map((field) => field.value)
      .wait();
  await tab.goto(site);
  await press("File");
  await press("Write a problem sheet");
  await tab.locator("[aria-label='Ready sheets'] li:last-child button").click();
  await expectPart("[data-testid=review]").toBe("The mean is exactly a*b.");
  const link = await linkInDialog();

  await tab.goto("about:blank");
  await tab.goto(link);
  await expectPart("[data-testid=exercise] math").toBe("a");
  await tab.locator("[aria-label='Your formula']").fill("b*a");
  await expectPart("[data-testid=progress]").toBe("1 of 5 answered. 2 of 14 points.");
  await press("Hand in");
  await tab.locator("[autocomplete=name]").fill("A");
  await expectPart("[data-testid=progress]").toContain("A: ");
  const handIn = await linkInDialog();

  await tab.goto("about:blank");
  await tab.goto(site);
  await press("File");
  await press("Mark hand-ins");
  await tab.locator("[aria-label='Your sheets'] button").click();
  const other = sheetLink(site, stoppingSheet, "B", ["", "", "ast", "0"]);
  await tab.locator("[aria-label='Text with links']").fill(`${handIn}\n${other}`);
  await press("Add the text");
  const expectTotals = async () => {
    await expectPart("tbody tr:first-child .total").toBe("2");
    await expectPart("tbody tr:last-child .total").toBe("4");
  };
  await expectTotals();
  await tab.reload();
  await expectTotals();
});

test("Firefox: the page works with no server, also after its cache was deleted", async () => {
  const server = await serve("dist", { base: "/a/b/" });
  const expectKept = () => expect.poll(() => tab.evaluate(keptFiles));
  await tab.goto(server.url);
  await tab.waitForFunction("navigator.serviceWorker.controller");
  const files = await tab.evaluate(keptFiles);
  await tab.evaluate(async () => caches.delete((await caches.keys())[0] as string));
  await expectKept().toEqual([]);
  await tab.reload();
  await expectKept().toEqual(files);
  await server.close();

  await tab.goto("about:blank");
  await tab.goto(`${server.url}#src=${encodeURIComponent("while prob(1/2) do tick(4) od")}`);
  await expectBound("4");
  await expectPart("[data-testid=plot] svg").toContain("10,000 runs");
});

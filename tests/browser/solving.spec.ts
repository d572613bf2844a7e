// The value at the chosen inputs, and the picture of its chain.

import AxeBuilder from "@axe-core/playwright";
import { chromium } from "@playwright/test";
import { chromiumOptions } from "../../scripts/browsers.js";
import { expect, keptFiles, Playground, test } from "./playground.ts";

const COUPONS = `nat n
have := 0;
while have < n do
  tick(1);
  if prob((n - have) / n) then have++ fi
od`;

/** It has a state for each number up to 100,000, and no formula. */
const LONG = `x := 1;
while x < 100000 do
  if prob(1/2) then tick([100000 mod x = 0]) fi;
  x++
od`;

/** No budget is enough for it. */
const ENDLESS = `x := 1;
while x > 0 do
  x += choice(-1, 1);
  tick([x mod 7 = 3])
od`;

async function solveAt(playground: Playground, source: string, n: string) {
  await playground.openProgram(source);
  await playground.field("n").fill(n);
}

const expectLine = (playground: Playground, text: string | RegExp) =>
  expect(playground.part("solved")).toContainText(text);

test("the value follows the inputs, the text and the question", async ({ playground }) => {
  await solveAt(playground, COUPONS, "6");
  await expectLine(playground, "At n = 6: exactly 147/10 = 14.7");
  await expect(playground.part("solved-announcement")).toHaveText(
    "At n = 6: exactly 147/10 = 14.7.",
  );
  await expect(playground.part("plot")).toContainText("proved to be exactly 14.7");
  await playground.field("Slider for n").press("ArrowLeft");
  await expectLine(playground, "At n = 5: exactly 137/12 ≈ 11.417");
  await playground.append("\ntick(-20)\nquery E[have^2]");
  await expectLine(playground, "At n = 5: exactly −103/12");
  await playground.page.getByLabel("Question").selectOption({ label: "E[have^2]" });
  await expectLine(playground, "At n = 5: exactly 25");
  await playground.append(" (");
  await expect(playground.part("solved-value")).toHaveCount(0);
});

test("no value ever stands beside other inputs than its own", async ({ playground }) => {
  await solveAt(playground, "nat n\nfor i := 1 to n do tick(3) od", "2");
  await expectLine(playground, "At n = 2: exactly 6");
  const seen = await playground.part("solved").evaluateHandle((box) => {
    const texts: string[] = [];
    const observer = new MutationObserver(() =>
      texts.push(box.querySelector("p")?.textContent ?? ""),
    );
    observer.observe(box, { subtree: true, childList: true, characterData: true });
    return texts;
  });
  for (const n of ["30000", "7", "9000", "8", "40000"]) await playground.field("n").fill(n);
  await playground.field("n").fill("11");
  await expectLine(playground, "At n = 11: exactly 33");
  const pairs = (await seen.jsonValue()).flatMap((text) => [
    ...text.matchAll(/n = (\d+): exactly (\d+)/g),
  ]);
  expect(pairs.length).toBeGreaterThan(0);
  for (const [, n, value] of pairs) expect(Number(value)).toBe(3 * Number(n));
});

test("inputs that break an assumption get a reason and no value", async ({ playground }) => {
  await solveAt(playground, COUPONS, "1/2");
  await expectLine(playground, /not solved.*n = 0.5 breaks/);
  await playground.field("n").fill("2");
  await expectLine(playground, "exactly 3");
});

test("a long fraction can be copied in full", async ({ playground, page }) => {
  await solveAt(playground, COUPONS, "60");
  await expectLine(playground, "At n = 60: ≈ 280.79");
  await page.getByText("The exact value").click();
  await playground.button("Copy").click();
  await expect(page.getByText("Copied.")).toBeVisible();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  const [top = 0n, bottom = 0n] = copied.split("/").map(BigInt);
  let [sum, product] = [0n, 1n];
  for (let k = 1n; k <= 60n; k++) [sum, product] = [sum * k + 60n * product, product * k];
  expect(bottom).toBeGreaterThan(1n);
  expect(top * product).toBe(sum * bottom);
});

test("past the usual budget, a button goes further", async ({ playground }) => {
  await playground.openProgram(LONG);
  await expectLine(playground, "states that were explored");
  await playground.button("Go further").click();
  await expectLine(playground, "exactly 35/2");
  await expect(playground.button("Go further")).toHaveCount(0);
});

test("Stop keeps the enclosure, and an edit overtakes a busy solver", async ({ playground }) => {
  const box = playground.part("solved");
  await playground.openProgram(ENDLESS);
  await playground.button("Go further").click();
  await expect(box.getByRole("progressbar")).toBeVisible();
  await box.getByRole("button", { name: "Stop" }).click();
  await expect(playground.part("solved-value")).toContainText("at least");
  await playground.button("Go further").click();
  await playground.write("tick(7)");
  await expectLine(playground, "Value: exactly 7");
});

test("a run-time error comes with its line and a path", async ({ playground, page }) => {
  await playground.openProgram("x := 3;\nwhile prob(1/2) do\n  x--;\n  tick(1/x)\nod");
  await expectLine(playground, /a run can fail.*Run-time error on line 4/);
  await page.getByText("A path to it").click();
  const path = playground.part("solved").getByRole("listitem");
  await expect(path).toContainText(["x = 3", "x = 2", "x = 1", "line 4 x = 0"]);
  await expect(playground.part("solved-value")).toHaveCount(0);
});

test("a worker that runs out of memory says so, and is replaced", async ({ site }) => {
  // Each wasm instance of this browser gets 48 MB.
  const options = chromiumOptions();
  const args = [...(options.args ?? []), "--js-flags=--wasm-max-mem-pages=768"];
  const browser = await chromium.launch({ ...options, args });
  const playground = new Playground(await browser.newPage(), site);
  await playground.openProgram(ENDLESS);
  await playground.button("Go further").click();
  await expectLine(playground, "ran out of memory");
  await expect(playground.part("solved-value")).toContainText("at least");
  await playground.expectBound("0", "lower");
  await playground.write("tick(7)");
  await expectLine(playground, "exactly 7");
  await browser.close();
});

test("an exercise hides the value and the chain", async ({ playground, elsewhere }) => {
  const link = await playground.setExercise("nat n\nwhile n > 0 do n--; tick(1) od");
  await elsewhere.visit(link);
  await elsewhere.settled();
  await expect(elsewhere.part("solved")).toHaveCount(0);
  await expect(elsewhere.page.getByRole("tab", { name: "Chain" })).toHaveCount(0);
});

test("a small chain is drawn, and listed in a table", async ({ playground, page }) => {
  const asked: string[] = [];
  page.on("request", (request) => asked.push(request.url()));
  await solveAt(playground, COUPONS, "3");
  await expectLine(playground, "exactly 11/2");
  expect(asked.join()).not.toContain("/layout");
  await playground.showTab("Chain");
  const chain = playground.part("chain");
  await expect(chain.locator(".value")).toHaveText(["11/2", "11/2", "9/2", "3", "0"]);
  expect(asked.join()).toContain("/layout");
  await expect(chain.locator(".label")).toContainText(["1/3, pay 1", "2/3, pay 1"]);
  // A step that stays in its state starts and ends on that state's box.
  const loops = await chain.getByRole("img").evaluate((svg) => {
    const boxes = [...svg.querySelectorAll<SVGRectElement>(".box rect")];
    const boxAt = (point: DOMPoint) =>
      boxes.findIndex((box) => box.isPointInFill(point) || box.isPointInStroke(point));
    const ends = [...svg.querySelectorAll<SVGPathElement>(".arrow")].map((arrow) =>
      [0, arrow.getTotalLength()].map((length) => boxAt(arrow.getPointAtLength(length))),
    );
    return ends.filter(([from, to]) => from === to).map(([from]) => from);
  });
  expect(loops).toEqual([2, 3]);
  await page.getByText("As a table").click();
  await expect(chain.getByRole("row", { name: /have = 1/ })).toContainText(
    "9/2to s2: 1/3, pay 1 to s3: 2/3, pay 1",
  );
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    await playground.settled();
    const { violations } = await new AxeBuilder({ page }).include(".solved, .chain").analyze();
    expect(violations).toEqual([]);
  }
  await playground.field("n").fill("100");
  await expect(chain).toContainText("Only 12 of the 102 states found are shown");
  await expect(chain.locator(".box.not_shown")).toHaveCount(1);
});

test("a dense chain is drawn one state at a time", async ({ playground, page }) => {
  const chain = playground.part("chain");
  await playground.openProgram("x := 0\nwhile x < 12 do x += uniform_int(0, 5); tick(1) od");
  await playground.showTab("Chain");
  await expect(chain.locator(".label")).toHaveText(Array(6).fill("1/6, pay 1"));
  await chain.locator(".box", { hasText: "x = 5" }).click();
  await expect(chain.locator(".box").first()).toContainText("x = 5");
  await chain.getByLabel("Steps from").selectOption({ label: "s17, line 2, x = 16" });
  await expect(chain.locator(".box")).toHaveText([/x = 16/, "end"]);
  expect((await new AxeBuilder({ page }).include(".chain").analyze()).violations).toEqual([]);
  await page.getByRole("radio", { name: "All states" }).check({ force: true });
  await expect(chain.locator(".box")).toHaveCount(19);
});

test("choices, calls and unexplored states are drawn as such", async ({ playground }) => {
  const chain = playground.part("chain");
  await playground.openProgram("if * then tick(1) else tick(5) fi");
  await playground.showTab("Chain");
  await expect(chain.locator(".box.choice")).toHaveText(["* is true", "* is false"]);
  await expect(chain.locator(".value")).toHaveText(["between 1 and 5"]);
  await playground.write("func f() begin tick(1); if prob(1/3) then call f; call f fi end call f");
  await expect(chain.locator(".label")).toContainText(["1/3, pay 1, call s1, call s1"]);
  await expect(chain.locator(".box.end")).toHaveText(["end", "return"]);
  await playground.write("x ~ uniform(0, 1); while x < 9 do x := 2*x; tick(1) od");
  await expect(chain.locator(".box.unexplored")).toContainText("not explored");
});

test("it all works offline, in a frame's layout on a phone", async ({ playground, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await playground.visit();
  await expect.poll(async () => (await page.evaluate(keptFiles)).join()).toContain("index.html");
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.context().setOffline(true);
  await playground.visit(`index.html?embed#src=${encodeURIComponent(COUPONS)}`);
  await playground.field("n").fill("4");
  await expectLine(playground, "exactly 25/3");
  await playground.showTab("Chain");
  await expect(playground.part("chain").getByRole("img")).toBeVisible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

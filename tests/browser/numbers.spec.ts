// Numbers stay what was typed, and are shown as they are.

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, type Playground, test } from "./playground.ts";

const THIRDS = "assume 0 <= p <= 1\ntick(3*p)";

const caption = (playground: Playground) => playground.part("plot").locator("figcaption");

test("a fraction stays exact, in a link too", async ({ playground, elsewhere }) => {
  await playground.openProgram(THIRDS);
  await playground.field("p").clear();
  await playground.field("p").pressSequentially("1/3");
  await expect(caption(playground)).toContainText("proved to be exactly 1.");
  await elsewhere.visit(await playground.share());
  await expect(elsewhere.field("p")).toHaveValue("1/3");
  await expect(caption(elsewhere)).toContainText("proved to be exactly 1.");
});

test("a decimal comma is refused with its cause", async ({ playground, page }) => {
  await playground.openProgram(THIRDS);
  await playground.field("p").clear();
  await playground.field("p").pressSequentially("0,5");
  await playground.field("p").blur();
  await expect(page.getByText(/for a decimal comma write a point.*Still using 0\./)).toBeVisible();
  await playground.field("Slider for p").fill("0.5");
  await expect(playground.field("p")).toHaveValue("0.5");
  await playground.field("Slider for p").fill("0");
  await expect(playground.field("p")).toHaveValue("0");
});

test("the doubles of an old link mean what was typed", async ({ playground }) => {
  const source = "assume p = 1/3 and q = 0.987654321\ntick(3*p + q)";
  const json = JSON.stringify({ source, inputs: Object.entries({ p: 1 / 3, q: 0.987654321 }) });
  await playground.visit(`#v1=${deflateSync(json, { level: 9 }).toString("base64url")}`);
  await expect(playground.field("p")).toHaveValue("1/3");
  await expect(caption(playground)).toContainText("exactly 1.987654321.");
});

test("a draft of version 2 opens", async ({ playground, page }) => {
  const draft = readFileSync("tests/browser/frozen/draft-2.json", "utf8");
  await page.addInitScript((draft) => localStorage.setItem("tickbound.draft.1-2", draft), draft);
  await playground.visit();
  await expect(playground.field("p")).toHaveValue("1/3");
  await expect(caption(playground)).toContainText("proved to be exactly 1.");
});

test("sliders follow the assumptions", async ({ playground }) => {
  await playground.openProgram("int k, n\nassume 0 <= p <= 1 and 1 <= k <= n\ntick(k*p)");
  const ends = (name: string) => () =>
    playground
      .field(`Slider for ${name}`)
      .evaluate(({ min, max, step }: HTMLInputElement) => [min, max, step]);
  await expect.poll(ends("p")).toEqual(["0", "1", "0.01"]);
  await playground.field("n").fill("23");
  await expect.poll(ends("k")).toEqual(["1", "23", "1"]);
});

test("a field shows its whole value, on a phone too", async ({ playground, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await playground.openProgram("tick(a + b)");
  for (const [name, value] of Object.entries({ a: "0.1234567890123456", Seed: "4000000000" })) {
    const field = playground.field(name);
    await field.fill(value);
    await expect.poll(() => field.evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("no number is falsely rounded", async ({ playground }) => {
  await playground.openProgram("x := 2/3; y ~ uniform(0, 1); tick(123456)");
  await expect(playground.part("statistics")).toContainText("Mean123456Variance");
  await playground.showTab("Stepper");
  await playground.button("End").click();
  await expect(playground.part("stepper")).toContainText(/Cost so far123456P.*x = 2\/3y ≈ 0\.\d+/);
});

test("steps of a tenth reach 1 in ten", async ({ playground }) => {
  await playground.openProgram("x := 0; while x < 1 do x := x + step; tick(1) od");
  await playground.field("step").fill("0.1");
  await expect(playground.part("statistics")).toContainText("Mean10Variance0");
  await playground.field("step").fill("1/7");
  await expect(playground.part("statistics")).toContainText("Mean7Variance0");
});

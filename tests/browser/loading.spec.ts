// What is shown before all of the wasm has arrived, and before all of the analysis is done.

import { expect, test } from "./playground.ts";

// The worker would answer in the network's place.
test.use({ serviceWorkers: "block" });

test("the first part alone gives bounds, and follows the text", async ({ playground, page }) => {
  let arrive = () => {};
  const arrived = new Promise<void>((resolve) => {
    arrive = resolve;
  });
  await page.route("**/rest-*.wasm", (route) => arrived.then(() => route.continue()));
  await playground.visit();
  await playground.expectBound("2*d + 4");
  await playground.expectBound("2*d", "lower");
  await playground.write("nat n\nfor i := 1 to n do tick(3) od");
  await playground.expectBound("3*n");
  await playground.field("n").fill("7");
  expect(await playground.share()).toContain("#");
  await expect(playground.part("plot").locator("svg")).toHaveCount(0);

  arrive();
  await playground.settled();
  await expect(playground.part("proof")).toBeVisible();
  await expect(playground.part("solved")).toContainText("At n = 7: exactly 21");
  const names = () => Promise.all(page.workers().map((it) => it.evaluate(() => self.name)));
  await expect.poll(names).not.toContain("preview");
});

test("if the rest cannot be loaded, the page says so", async ({ playground, page }) => {
  await page.route("**/rest-*.wasm", (route) => route.fulfill({ status: 503 }));
  await playground.visit();
  await expect(page.getByRole("alert")).toContainText(/could not be loaded.*503/);
});

test("the proof comes before the variance", async ({ playground }) => {
  await playground.openProgram("skip");
  await playground.settled();
  const seen = await playground.part("variance").evaluateHandle((variance) => {
    const hadVariance: boolean[] = [];
    const proof = () => document.querySelector("[data-testid=proof]")?.textContent ?? "";
    const note = () => proof().includes("77") && hadVariance.push("bound" in variance.dataset);
    new MutationObserver(note).observe(document.body, { subtree: true, childList: true });
    return hadVariance;
  });
  await playground.write("while flip() do tick(77) od");
  await expect(playground.part("variance")).toHaveAttribute("data-bound", "11858");
  expect((await seen.jsonValue())[0]).toBe(false);
});

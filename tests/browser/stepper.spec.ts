// The stepper and the plots on arrays, shorter forms and queries.

import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./playground.ts";

test("the stepper shows arrays, and marks what a swap set", async ({ playground, page }) => {
  await page.setViewportSize({ width: 360, height: 800 });
  await playground.openProgram(`for i := 1 to 100 do a[i] := i; m[i, -i] := 1000*i od
    tick(1); swap(a[40], a[41])`);
  await playground.showTab("Stepper");
  await expect(playground.part("array-a")).toContainText("all elements are 0");
  await playground.button("End").click();
  await expect(playground.part("array-a")).toContainText("100 elements set");
  await expect(playground.part("array-a").locator(".changed")).toHaveText(["41", "40"]);
  await expect(playground.part("array-m").getByRole("cell", { name: "100000" })).toBeAttached();

  await playground.settled();
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  expect(await page.locator("html").evaluate((all) => all.scrollWidth - all.clientWidth)).toBe(0);
});

test("a draw in a formula is a step, and no variable", async ({ playground }) => {
  await playground.openProgram("x := 1 + binomial(4, 1); tick(x)");
  await playground.showTab("Stepper");
  const stepper = playground.part("stepper");
  await playground.button("Step").click();
  await playground.button("Step").click();
  await expect(stepper.getByRole("status")).toContainText("The draw binomial(4, 1) gave 4.");
  await expect(stepper.locator(".next")).toContainText("x := 1 + binomial(4, 1)");
  await expect(stepper.locator(".variables li")).toHaveText(["x = 0"]);
});

test("the plots and the stepper speak of a query", async ({ playground }) => {
  await playground.openProgram("nat n\nx := n + 3*flip()\nquery E[x - n]");
  await expect(playground.part("statistics")).toContainText(/Mean1\.[45]/);
  for (const [tab, words] of [
    ["Histogram", "E[x − n] is proved to be exactly 1.5"],
    ["By input", "E[x − n] is proved to lie exactly"],
    ["Paths", "ends at the query's value"],
    ["Tail", "runs that gave at least a"],
  ] as const) {
    await playground.showTab(tab);
    await expect(playground.part("plot")).toContainText(words);
    await expect(playground.part("plot")).not.toContainText("cost");
  }
  const rows = String(await playground.download("Export the simulation", "Samples as CSV"));
  expect(rows).toMatch(/^run,status,value\n1,finished,[03]\n/);

  await playground.showTab("Stepper");
  await expect(playground.part("stepper")).toContainText(/Potential1\.5.*Kquery/);
  await playground.button("End").click();
  await expect(playground.part("stepper")).toContainText(/The query's value[03]/);
});

test("the simulation and the stepper follow the chosen question", async ({ playground, page }) => {
  await playground.openProgram("x := 7; tick(2)\nquery E[x]; query Pr[x < 0]");
  await playground.showTab("Stepper");
  await playground.button("End").click();
  for (const [question, mean, total] of [
    ["E[x]", "7", "The query's value"],
    ["Pr[x < 0]", "0", "The query's value"],
    ["E[cost]", "2", "Cost so far"],
  ] as const) {
    await page.getByRole("combobox", { name: "Question" }).selectOption({ label: question });
    await expect(playground.part("statistics")).toContainText(`Mean${mean}Variance`);
    await expect(playground.part("plot")).toContainText(`is proved to be exactly ${mean}.`);
    await expect(playground.part("stepper")).toContainText(total + mean);
  }
});

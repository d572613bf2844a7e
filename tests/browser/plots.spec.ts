import { example, expect, test } from "./playground.ts";

test("each plot has a picture and a sentence of its own", async ({ playground }) => {
  await playground.visit();
  const sentences = new Set<string>();
  for (const [tab, legend] of [
    ["Histogram", /lower bound/i],
    ["By input", /upper bound/i],
    ["Paths", /mean/i],
    ["Tail", /proved/i],
  ] as const) {
    await playground.showTab(tab);
    await playground.settled();
    await expect(playground.part("plot").locator("svg")).toContainText(legend);
    sentences.add(await playground.part("plot").locator("figcaption").innerText());
  }
  sentences.delete("");
  expect(sentences.size).toBe(4);
});

test("a long simulation fills in, and can be stopped", async ({ playground, page }) => {
  await playground.visit();
  await playground.field("Runs").fill("1000000000");
  const done = () =>
    page.getByRole("progressbar").evaluate((bar: HTMLProgressElement) => bar.value);
  await expect.poll(done).toBeGreaterThan(0);
  await expect.poll(done).toBeGreaterThan(await done());
  await playground.button("Stop").click();
  await expect(playground.button("Run again")).toBeVisible();
  expect(await done()).toBeLessThan(1);
  await expect(playground.part("plot").locator("svg")).toBeVisible();
});

const AWKWARD = {
  "a constant cost": ["tick(3)", "Mean3"],
  "a heavy tail": ["x := 1; while prob(1/2) do x := 2*x od; tick(x)", "Runs10,000"],
  "negative costs": ["x ~ uniform(-9, -1); tick(x)", "Mean−"],
  "no finished run": ["while true do tick(1) od", "Unfinished10,000"],
  "a run-time error": ["x ~ bernoulli(1/2);\ntick(1/x)", /Run-time error on line 2.*x = 0/],
} as const;

for (const [name, [source, statistic]] of Object.entries(AWKWARD)) {
  test(`${name} is drawn in every plot`, async ({ playground }) => {
    await playground.openProgram(source);
    await playground.field("Step limit").fill("1000");
    for (const tab of ["Histogram", "Paths", "Tail"]) {
      await playground.showTab(tab);
      expect(await playground.settled()).not.toMatch(/NaN|Infinity|\binf\b/);
    }
    await expect(playground.part("statistics")).toContainText(statistic);
  });
}

test("inputs start inside the assumptions, and outside them no bound applies", async ({
  playground,
  page,
}) => {
  await playground.openProgram("int n\nassume 100 < n < 200\ntick(n)");
  await expect(playground.field("n")).toHaveValue(/^1\d\d$/);
  await playground.field("n").fill("5");
  await expect(page.getByText("the bounds do not apply.", { exact: false }).first()).toBeVisible();
  await playground.button("Reset the inputs").click();
  await expect(playground.field("n")).toHaveValue(/^1\d\d$/);
});

test("zero runs are refused in place", async ({ playground, page }) => {
  await playground.visit();
  await playground.field("Runs").fill("0");
  await expect(page.getByText("A whole number, 1 to")).toBeVisible();
});

test("the stepper goes forward and back, and takes a chosen coin", async ({ playground, page }) => {
  await playground.openProgram("if prob(1/1000000) then\n  x := 7;\n  tick(x)\nfi");
  await playground.showTab("Stepper");
  const stepper = playground.part("stepper");
  await expect(page.locator(".cm-spotlight")).toContainText("if prob");
  await stepper.locator(".next button").first().click();
  await expect(stepper).toContainText("E-Prob");
  await playground.button("Step").click();
  await expect(stepper).toContainText(/step 2\..*E-Seq.*Kseq/);
  await playground.button("End").click();
  await expect(stepper).toContainText(/has ended.*Cost so far7Potential0.*x = 7/);
  await playground.button("Back").click();
  await expect(stepper).toContainText("Cost so far0Potential7");
  await playground.button("Another run").click();
  await playground.button("End").click();
  await expect(stepper).toContainText(/Run 2.*has ended.*Cost so far0/);
});

test("the paths of the counterexample show the paradox", async ({ playground }) => {
  await playground.openProgram(example("counterexample"));
  await playground.field("N").fill("5");
  await playground.showTab("Paths");
  await playground.settled();
  await expect(playground.part("plot").locator("figcaption")).toContainText(/\b4\b.*\b5\b/);
});

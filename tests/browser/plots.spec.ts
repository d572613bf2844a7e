import { example, expect, type Playground, test } from "./playground.ts";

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
  // A slow analysis has a Stop of its own.
  await page
    .getByRole("region", { name: "Simulation" })
    .getByRole("button", { name: "Stop" })
    .click();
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

const caption = (playground: Playground) => playground.part("plot").locator("figcaption");
const drawnTexts = (playground: Playground) => playground.part("plot").locator("svg text");
const exported = async (playground: Playground, item: string) =>
  String(await playground.download("Export the simulation", item));

test("a failed run is named in the picture and in its export", async ({ playground }) => {
  await playground.openProgram("x ~ uniform_int(0, 99); tick(1); y := 1/x");
  const failure = /Run \d+ failed on line 1: division by zero/;
  for (const tab of ["Tail", "Paths", "Histogram"]) {
    await playground.showTab(tab);
    expect(await playground.settled()).not.toMatch(/every/i);
    await expect(drawnTexts(playground).filter({ hasText: failure })).toBeVisible();
  }
  expect((await exported(playground, "Plot as SVG")).split("</desc>")[1]).toMatch(failure);
  expect(await exported(playground, "Samples as CSV")).toMatch(/,finished,1\n\d+,failed,\n$/);
});

test("a prize with no finite variance gets no confidence interval", async ({ playground }) => {
  await playground.openProgram("prize := 2; while prob(0.49) do prize := 2*prize od; tick(prize)");
  expect(await playground.settled()).not.toContain("95%");
  await expect(caption(playground)).toContainText("the variance may be infinite");
  await expect(playground.part("statistics")).toContainText("Unreliable interval");
});

test("far runs are drawn after a break, at their own cost", async ({ playground }) => {
  await playground.openProgram("x ~ uniform_int(1, 3); tick(x); if prob(0.02) then tick(997) fi");
  await playground.settled();
  await expect(drawnTexts(playground).filter({ hasText: "≥ 998" })).toBeVisible();
  await expect(playground.part("statistics")).toContainText("95% interval");
});

test("a simulation that misses the proved bounds says so", async ({ playground }) => {
  await playground.openProgram("tick(1); if prob(1e-9) then tick(1e9) fi");
  await expect(caption(playground)).toContainText(/exactly 2\..*misses.*rounding, or rare events/);
});

test("By input draws the bounds where only odd values are allowed", async ({ playground }) => {
  await playground.openProgram("int n\nassume n > 0 and n mod 2 = 1\nx ~ uniform(0, 2); tick(n*x)");
  await playground.showTab("By input");
  for (const n of ["5", "1001"]) {
    await playground.field("n").fill(n);
    await playground.settled();
    await expect(caption(playground)).toContainText("exactly on the rings");
    const rings = playground.part("plot").locator("circle[fill=none]");
    expect(await rings.count()).toBeGreaterThan(5);
  }
});

test("an exported plot has its title and its inputs", async ({ playground }) => {
  await playground.visit();
  await playground.field("d").fill("7/2");
  await expect(caption(playground)).toContainText("between 7 and 11");
  const picture = (await exported(playground, "Plot as SVG")).split("</desc>")[1];
  expect(picture).toMatch(/Histogram of simulated costs.*walk.*: d = 7\/2, seed 1/is);
});

test("after Stop, the CSV has the runs shown, and can be cancelled", async ({ playground }) => {
  await playground.openProgram("i := 0; while i < 100000 do i := i + 1 od; x ~ uniform(0, 1)");
  await playground.field("Runs").fill("1e9");
  const runs = playground.part("statistics").getByRole("definition").last();
  const shown = async () => Number((await runs.innerText()).replaceAll(",", ""));
  await expect.poll(shown).toBeGreaterThan(10_000);
  await playground.button("Stop").click();
  await expect(playground.button("Run again")).toBeVisible();
  const rows = (await exported(playground, "Samples as CSV")).trim().split("\n");
  expect(rows).toHaveLength(1 + (await shown()));

  // Workers that take no more work keep the file in the making.
  await playground.page.evaluate(() => {
    Worker.prototype.postMessage = () => {};
  });
  await playground.choose("Export the simulation", "Samples as CSV");
  await playground.button("Cancel the CSV").click();
  await expect(playground.button("Cancel the CSV")).toBeHidden();
});

test("a run that is cut short names the limit that it met", async ({ playground }) => {
  await playground.openProgram("func f() begin call f end\ncall f");
  await playground.field("Step limit").fill("1e9");
  await expect(caption(playground)).toContainText(/No run finished .* pending calls/);
  await playground.showTab("Stepper");
  await playground.button("End").click();
  await expect(playground.part("stepper")).toContainText("only its first 1,000,000 small steps");
});

test("the stepper keeps its place, and marks the coins that were chosen", async ({
  playground,
}) => {
  await playground.openProgram("if prob(1/1000000) then tick(7) fi");
  await playground.showTab("Stepper");
  const stepper = playground.part("stepper");
  await playground.button("Take then").click();
  await playground.showTab("Proof");
  await playground.showTab("Stepper");
  await expect(stepper).toContainText(/step 1\..*You chose this outcome/);
  await playground.button("Start").click();
  await expect(playground.button("Take then (chosen)")).toBeVisible();
  await playground.button("End").click();
  await expect(stepper).toContainText(/You chose one coin.*Cost so far7/);
  await playground.button("Leave it to chance").click();
  await playground.button("End").click();
  await expect(stepper).toContainText(/has ended.*Cost so far0/);
});

test("figures stay true while a browser translates the page", async ({ playground, page }) => {
  await playground.openProgram("tick(n); tick(1)");
  await playground.showTab("Stepper");
  await expect(playground.part("stepper")).toContainText("step 0");
  await playground.settled();
  // As Chromium does it: each text node gives way to an element.
  await page.evaluate(() => {
    const elements = document.querySelectorAll<HTMLElement>(".plots *, .stepper *");
    for (const element of [...elements].filter((element) => element.translate)) {
      for (const node of [...element.childNodes].filter((node) => node instanceof Text)) {
        node.replaceWith(Object.assign(document.createElement("font"), { innerText: node.data }));
      }
    }
  });
  await playground.field("n").fill("41");
  await expect(playground.part("statistics")).toContainText("Mean42");
  await expect(caption(playground)).toHaveText(/^These 10,000 runs each cost 42\.[^1]*$/);
  await playground.button("End").click();
  await expect(playground.part("stepper")).toContainText(/step 4\..*Cost so far42/);
});

import { example, expect, test } from "./playground.ts";

const COUPONS = `nat n
have := 0;
while have < n do tick(1); if prob((n - have) / n) then have := have + 1 fi od`;
const GUESS = `for i := 1 to 6 do
  x ~ bernoulli(1/2); if * then tick(x) else tick(1 - x) fi; tick(flip(1/2))
od`;

test("the plots draw what was computed, and so do their exports", async ({ playground }) => {
  await playground.openProgram(COUPONS);
  const caption = playground.part("plot").locator("figcaption");
  for (const [tab, legend, sentence] of [
    ["Histogram", "computed, not proved", "less than a millionth of the mass is left"],
    ["Tail", "computed, not proved", "The thin line is the chance of that."],
    ["By input", "solved value", "Each diamond is the true value"],
  ] as const) {
    await playground.showTab(tab);
    expect(await playground.settled()).toContain(legend);
    await expect(caption).toContainText(sentence);
    const exported = await playground.download("Export the simulation", "Plot as SVG");
    expect(exported.toString()).toContain(legend);
  }
});

test("a continuous program without * has neither a distribution nor an adversary", async ({
  playground,
  page,
}) => {
  await playground.openProgram(example("rdwalk"));
  expect(await playground.settled()).not.toContain("computed");
  await expect(playground.part("plot")).toContainText(
    /No exact distribution.*line 6 is continuous/,
  );
  await expect(page.getByRole("radio", { name: "Dearest" })).toHaveCount(0);
});

test("the chosen adversary plays in the plots and the stepper, and a link keeps it", async ({
  playground,
  elsewhere,
  page,
}) => {
  await playground.openProgram(GUESS);
  const statistics = playground.part("statistics");
  await expect(playground.part("plot")).toContainText("proved to be between 3 and 9");
  const fair = await playground.settled();
  await expect(statistics).toContainText("made by a fair coin");
  const exported = await playground.download("Export the simulation", "Plot as SVG");
  expect(exported.toString()).toContain("* by a fair coin");
  const choose = (name: string) => page.getByRole("radio", { name }).first().check({ force: true });
  for (const [name, mean] of [
    ["Cheapest", /Mean(2\.9|3\.0)/],
    ["Dearest", /Mean(8\.9|9\.0)/],
  ] as const) {
    await choose(name);
    await expect(statistics).toContainText(`made by the ${name.toLowerCase()} adversary`);
    await expect(statistics).toContainText(mean);
    expect(await playground.settled()).toContain("with each * chosen as in these runs");
  }
  await elsewhere.page.goto(await playground.share());
  await expect(elsewhere.part("statistics")).toContainText("made by the dearest adversary");
  await page.keyboard.press("Escape");

  await playground.showTab("Paths");
  expect(await playground.settled()).toContain("(* by the dearest adversary)");
  await playground.showTab("Histogram");
  await choose("Fair coin");
  await expect.poll(() => playground.settled()).toBe(fair);

  await playground.write("if * then tick(1) else tick(2) fi");
  await choose("Dearest");
  await playground.showTab("Stepper");
  await expect(playground.part("stepper")).toContainText("Be the adversary");
  await playground.button("Step").click();
  await expect(playground.part("stepper")).toContainText(
    "took the else branch. That is the choice of the dearest adversary.",
  );
});

// What a lecturer does before a class.

import type { Page } from "@playwright/test";
import { example, expect, expectUsable, test } from "./playground.ts";

test.use({ viewport: { width: 1280, height: 720 } });

const inProjector = (source: string) => `index.html?projector#src=${encodeURIComponent(source)}`;

async function expectPlotFits(page: Page) {
  const plot = page.getByTestId("plot").locator("svg");
  await expect(plot).toBeInViewport({ ratio: 1 });
  const [label, text] = await plot.evaluate((svg) => {
    const label = svg.querySelector("text") as SVGTextElement;
    const sizeOf = (element: Element) => Number.parseFloat(getComputedStyle(element).fontSize);
    return [sizeOf(label) * (label.getScreenCTM()?.a ?? 0), sizeOf(document.body)];
  });
  expect(label).toBeGreaterThanOrEqual(0.99 * (text as number));
}

test("at a projector each plot fits, with labels as large as the text", async ({
  playground,
  page,
}) => {
  test.slow();
  for (const name of ["counterexample", "polya", "two_coins"]) {
    await playground.visit(inProjector(example(name)));
    await playground.field("Step limit").fill("10000");
    for (const plot of ["Paths", "By input", "Tail", "Histogram"]) {
      await playground.showTab(plot);
      await playground.settled();
      await page
        .getByRole("tabpanel")
        .last()
        .evaluate((panel) => panel.scrollTo(0, 0));
      await expectPlotFits(page);
    }
  }
});

test("any panel fills the screen, and a link keeps it", async ({ playground, page, elsewhere }) => {
  await playground.visit();
  await playground.settled();
  await playground.choose("View", "Fill the screen: Program");
  const panels = { Program: ".source", Answer: ".summary", Proof: ".reasoning", Plot: ".plots" };
  for (const [name, selector] of Object.entries(panels)) {
    await page.getByRole("radio", { name, exact: true }).check();
    await expect(page.locator(Object.values(panels).join()).filter({ visible: true })).toHaveCount(
      1,
    );
    const box = await page.locator(selector).boundingBox();
    expect(box?.width).toBeGreaterThan(1240);
    expect(box?.height).toBeGreaterThan(640);
  }
  await expect
    .poll(async () => (await playground.part("plot").locator("svg").boundingBox())?.width)
    .toBeGreaterThan(1200);
  await expectPlotFits(page);
  await expectUsable(page);
  await playground.button("Share").click();
  const link = await playground.field("Link").inputValue();
  await page.keyboard.press("Escape");
  await expect(playground.editor).toBeHidden();
  await page.keyboard.press("Escape");
  await expect(playground.editor).toBeVisible();

  await elsewhere.page.goto(link);
  await elsewhere.settled();
  await expect(elsewhere.editor).toBeHidden();
});

test("hidden answers stay hidden in a link, until R is pressed", async ({
  playground: teacher,
  elsewhere: room,
}) => {
  await teacher.openProgram("nat n\nfor i := 1 to n do if prob(1/7) then tick(1) fi od");
  await teacher.expectBound("n/7");
  await teacher.choose("View", "Hide the answers");
  await room.visit(await teacher.share());
  await expect(room.part("hidden-answers")).toBeVisible();
  await expect(room.part("plot")).toHaveCount(0);
  await room.append(" # rare");
  await room.editor.press("r");
  await room.button("Show the runs").click();
  await room.settled();
  // "What is proved" is the panel's heading.
  const giveaway = /n\/7|10\/7|bound|exact|(?<!What is )proved/i;
  await expect(room.page.locator("main")).not.toContainText(giveaway);
  await expectUsable(room.page);

  await room.page.keyboard.press("r");
  await room.expectBound("n/7");
  await expect(room.part("proof")).toBeVisible();
});

test("By input takes a curve and logarithmic axes, and a link keeps them", async ({
  playground,
  elsewhere,
}) => {
  await playground.openProgram(example("records"));
  await playground.showTab("By input");
  await playground.field("Your curve").fill("ln(m)");
  await expect(playground.page.getByText(/m is not an input/)).toBeVisible();
  await playground.field("Your curve").fill("2*n*ln(n)");
  await expect(playground.part("plot")).toContainText("Your own curve, 2*n*ln(n), is only drawn");
  await playground.field("log x").check();
  await playground.field("log y").check();
  await expect(playground.part("plot")).toContainText("A logarithmic axis leaves out");
  const plot = await playground.settled();
  await elsewhere.visit(await playground.share());
  await expect.poll(() => elsewhere.settled()).toBe(plot);
});

test("Paths shows a formula of the state", async ({ playground }) => {
  await playground.openProgram(example("polya"));
  await playground.showTab("Paths");
  await playground.field("Show instead").fill("green");
  await expect(playground.page.getByText(/green is not a global variable/)).toBeVisible();
  await playground.field("Show instead").fill("red/(red + blue)");
  await expect(playground.part("plot")).toContainText("Each thin line is red/(red + blue)");
  await expect(playground.part("plot").locator("text", { hasText: /^\s*0\.5\s*$/ })).toBeVisible();
});

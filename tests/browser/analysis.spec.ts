import { example, expect, test } from "./playground.ts";

test("the page opens on the paper's walk, with its bound, proof and histogram", async ({
  playground,
}) => {
  await playground.visit();
  await playground.expectText(example("rdwalk"));
  await playground.expectBound("2*d + 4");
  await playground.expectBound("2*d", "lower");
  await expect(playground.part("upper-bound").locator("math")).toHaveText("2d+4");
  const box = await playground.part("upper-bound").locator("math").boundingBox();
  expect(box?.width, "the formula lies on one line").toBeGreaterThan(box?.height ?? 0);
  await expect(playground.part("upper-bound")).toContainText(/non-negative/i);
  await expect(playground.part("precondition")).toContainText("d>0");
  await expect(playground.part("variance")).toHaveAttribute("data-bound", /^22\*d/);
  await expect(playground.part("proof").locator("math").first()).toBeInViewport();
  await expect(playground.part("plot").locator("svg")).toBeInViewport();
  await expect(playground.field("d")).toHaveValue("10");
});

test("an edit updates the bound, the proof and the plot", async ({ playground }) => {
  await playground.visit();
  await playground.write("while prob(3/4) do tick(7) od");
  await playground.expectBound("21");
  await expect(playground.part("proof")).toContainText("tick(7)");
  await expect(playground.page.getByText("the bounds meet")).toBeVisible();
  await playground.settled();
  await expect(playground.part("statistics")).toContainText(/Mean2[01]\./);
});

test("no bound is offered for a text that it was not proved of", async ({ playground, page }) => {
  await playground.openProgram("tick(1)");
  await playground.expectBound("1");
  await playground.editor.press("End");
  await page.evaluate(() => {
    const card = document.querySelector("[data-testid=upper-bound]") as HTMLElement;
    const editor = document.querySelector(".cm-content") as HTMLElement;
    // In the first frame after each keystroke, the bound is either absent or the new text's.
    editor.addEventListener("input", () =>
      requestAnimationFrame(() => card.dataset.bound === "1" && card.setAttribute("title", "late")),
    );
  });
  await page.keyboard.insertText("; tick(2)");
  await playground.expectBound("3");
  await expect(playground.part("upper-bound")).not.toHaveAttribute("title");

  await page.keyboard.insertText("; tick(");
  await expect(playground.part("problems")).toContainText("Error on line 1");
  await expect(page.locator("[data-bound]")).toHaveCount(0);
});

test("an error is underlined in its place, also after non-ASCII text", async ({
  playground,
  page,
}) => {
  await playground.openProgram("# 🎲 κόστος\r\nα := 1; x ~ unifrom(0, 1)");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("unifrom");
  await expect(playground.part("problems")).toContainText(/line 2.*uniform/);
});

test("an annotation shows its rule, in the upper and the lower proof", async ({
  playground,
  page,
}) => {
  await playground.visit();
  await playground.button(/by Q-Sample$/).click();
  await expect(playground.part("rule")).toContainText("Q-Sample");
  await expect(playground.part("rule")).toContainText(/[≥=]/);
  await expect(page.locator(".cm-spotlight")).toContainText("uniform");

  await playground.field("Lower").check();
  await expect(playground.button(/^(.*; )?2\*d, by/).first()).toBeVisible();
});

test("the counterexample passes every rule and no theorem", async ({ playground }) => {
  await playground.openProgram(example("counterexample"));
  await expect(playground.part("claims")).toHaveAttribute("data-status", "stopping_fails");
  await expect(playground.part("claims").locator("math")).toHaveText(["N−1", "N"]);
  await expect(playground.part("statistics")).toContainText("Mean of finished runs");
  await expect(playground.part("statistics")).toContainText("Unfinished");
  await playground.button("See what each theorem lacks").click();
  await expect(playground.part("stopping")).toContainText("none was shown to");
  await expect(playground.part("stopping")).toContainText("Not shown:");
  await playground.expectBound("N");
});

test("a false claim is refuted at a state", async ({ playground }) => {
  await playground.openProgram(example("claim_wrong"));
  await expect(playground.part("claims")).toHaveAttribute("data-status", "rule_fails");
  await expect(playground.part("claims")).toContainText(
    /Q-Loop.*claim on line 5 at n = \d.*more than is claimed: 0 > −/,
  );
});

test("higher moments can be asked for", async ({ playground, page }) => {
  await playground.openProgram("if prob(1/2) then tick(2) fi");
  await page.getByText("Higher moments").click();
  await page.getByRole("combobox").selectOption("4");
  await expect(page.getByText("E[cost⁴] ≤ 8")).toBeVisible();
});

test("a long formula does not widen a phone's page", async ({ playground, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await playground.openProgram(
    "tick(max(0, first_distance + second_distance + third_distance + fourth_distance))",
  );
  await playground.expectBound(/fourth_distance/);
  await playground.settled();
  expect(await page.locator("html").evaluate((all) => all.scrollWidth)).toBe(360);
});

test("text far past the limits is refused, and the page goes on", async ({ playground, page }) => {
  await playground.visit();
  await page.evaluate(() => navigator.clipboard.writeText(`tick(${"(".repeat(100_000)}`));
  await playground.editor.press("ControlOrMeta+a");
  await page.keyboard.press("ControlOrMeta+v");
  await expect(playground.part("problems")).toContainText("Error on line 1");
  await playground.write("tick(5)");
  await playground.expectBound("5");
});

test("after a trap the page says so, keeps the text and starts a new worker", async ({
  playground,
  page,
}) => {
  await playground.visit();
  await playground.settled();
  const names = await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.name)));
  // The first of that name is at work, and the second is its spare.
  await page.workers()[names.indexOf("analysis")]?.evaluate(() => {
    // Rust reads this clock as an analysis starts.
    performance.now = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await playground.write("tick(6)");
  await expect(page.getByRole("alert")).toContainText("crashed");
  await playground.expectText("tick(6)");
  await playground.button("Analyse again").click();
  await playground.expectBound("6");
});

test("a bound that was solved says so, and has no proof between the lines", async ({
  playground,
  page,
}) => {
  await playground.openProgram(`x := 27
while x > 1 do
  if x mod 2 = 0 then x := x/2 else x := 3*x + 1 fi
  tick(flip())
od`);
  await playground.expectBound("111/2");
  await expect(playground.part("upper-bound")).toContainText("solved state by state");
  await expect(page.getByText("The upper bound is proved, but its proof cannot")).toBeVisible();
});

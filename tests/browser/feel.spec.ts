import { example, expect, expectUsable, test } from "./playground.ts";

/** There is no state to wait for when a list must not open. */
const LIST_OPENS_WITHIN_MS = 600;

test("words are completed, and Enter still starts an indented line", async ({
  playground,
  page,
}) => {
  await playground.openProgram("x ~ ");
  await playground.editor.press("End");
  await page.keyboard.type("hyperg");
  await page.getByRole("option", { name: /^hypergeometric/ }).click();
  await playground.expectText("x ~ hypergeometric");

  await playground.editor.press("ControlOrMeta+a");
  await page.keyboard.type("while prob(1/2) do\ntick(1)\nod\ndone := 1", { delay: 30 });
  await playground.expectText("while prob(1/2) do\n  tick(1)\nod\ndone := 1");
});

test("Tab completes the start of a word, and leaves a whole word alone", async ({
  playground,
  page,
}) => {
  const list = page.getByRole("listbox");
  await playground.openProgram("norm := 1\n");
  await playground.append("x ~ ");
  await page.keyboard.type("bern");
  await expect(list).toBeVisible();
  // The editor ignores keys for a moment after its list opens.
  await page.waitForTimeout(LIST_OPENS_WITHIN_MS);
  await page.keyboard.press("Tab");
  await expect(playground.editor).toContainText("x ~ bernoulli");

  for (const word of ["n", "norm", "uniform", "od"]) {
    await playground.write("norm := 1\ny := ");
    await page.keyboard.type(word);
    await page.waitForTimeout(LIST_OPENS_WITHIN_MS);
    await page.keyboard.press("Tab");
    await playground.expectText(`norm := 1\ny := ${word}`);
  }
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 700 }, hasTouch: true, isMobile: true });

  test("no list covers the error, and a tap on it changes nothing", async ({
    playground,
    page,
  }) => {
    for (const word of ["od", "whi"]) {
      await playground.openProgram("x := 1\ny := 2\nz := 3\ntick(x +\n");
      await playground.editor.press("ControlOrMeta+End");
      await page.keyboard.type(word);
      await page.waitForTimeout(LIST_OPENS_WITHIN_MS);
      await expect(page.getByRole("listbox")).toHaveCount(0);
      await playground
        .button(/^Error on line/)
        .first()
        .tap();
      await playground.expectText(`x := 1\ny := 2\nz := 3\ntick(x +\n${word}`);
    }
  });
});

test("hovering gives help", async ({ playground, page }) => {
  await playground.visit();
  await playground.settled();
  await playground.editor.getByText("uniform").hover();
  await expect(page.locator(".cm-tooltip")).toContainText("uniform(a, b)");
});

test("the formatter tidies, and leaves a broken program alone", async ({ playground, page }) => {
  await playground.openProgram("while prob(1/2) do\nx:=x+1 # why\nod");
  await playground.settled();
  await playground.button("Format").click();
  await playground.expectText("while prob(1/2) do\n  x := x + 1 # why\nod\n");
  await playground.write("while do");
  await expect(playground.part("problems")).toContainText("Error");
  await playground.button("Format").click();
  await expect(page.getByRole("alert")).toContainText("Not formatted");
  await playground.expectText("while do");
});

test("the reference is one click away", async ({ playground, page }) => {
  await playground.visit();
  await playground.button("Reference").click();
  await expect(page.getByRole("dialog")).toContainText("hypergeometric");
});

test("theme and projector mode are applied and remembered", async ({ playground, page }) => {
  const look = () =>
    page.locator("body").evaluate((body) => {
      const { backgroundColor, fontSize } = getComputedStyle(body);
      return { red: Number(backgroundColor.match(/\d+/)?.[0]), size: Number.parseFloat(fontSize) };
    });
  await playground.visit();
  const before = await look();
  await playground.button("View").click();
  await playground.field("Dark").check();
  await playground.field("Projector mode").check();
  await page.reload();
  await playground.settled();
  const after = await look();
  expect(before.red).toBeGreaterThan(200);
  expect(after.red).toBeLessThan(50);
  expect(after.size).toBeGreaterThan(1.3 * before.size);
});

test("the keyboard reaches everything, and results are announced", async ({ playground, page }) => {
  const tabTo = async (name: string) => {
    const target = playground.button(name).or(page.getByRole("tab", { name, exact: true }));
    for (let presses = 0; presses < 80; presses++) {
      await page.keyboard.press("Tab");
      if (await target.evaluate((element) => element === document.activeElement)) return;
    }
    throw new Error(`Tab never reaches ${name}`);
  };
  await playground.visit();
  await expect(playground.part("announcement")).toContainText("Upper bound: 2*d + 4.");
  await tabTo("Examples");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog")).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(playground.button("Examples")).toBeFocused();
  // The editor lies between the two, and must not trap the key.
  await tabTo("Proof");
  await page.keyboard.press("ArrowLeft");
  await expect(playground.part("chain")).toBeVisible();
  await page.keyboard.press("ArrowLeft");
  await expect(playground.part("stepper")).toBeVisible();
  await tabTo("Step");
  await page.keyboard.press("Space");
  await expect(playground.part("stepper").getByRole("status")).toContainText("step 1.");
});

for (const [colorScheme, width] of [
  ["light", 1360],
  ["dark", 360],
] as const) {
  test(`axe finds nothing, and all fits, in ${colorScheme} at ${width} px`, async ({
    playground,
    page,
  }) => {
    test.slow();
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    await playground.openProgram(example("rdwalk_annotated"));
    for (const tab of ["Proof", "Stopping", "Stepper"]) {
      await playground.showTab(tab);
      await playground.settled();
      await expectUsable(page);
    }
    for (const dialog of ["Examples", "Reference", "Share"]) {
      await playground.button(dialog).click();
      await expect(page.getByRole("dialog")).toBeVisible();
      await expectUsable(page);
      await playground.button("Close").click();
    }
    await playground.button("Tour").click();
    await playground.settled();
    await expectUsable(page);
    await playground.write("tick(");
    await expect(playground.part("problems")).toContainText("Error");
    await expectUsable(page);
  });
}

test("a program's text is never markup", async ({ playground, page }) => {
  const markup = '<img id="injected" src="x"></text><script>throw 1</script>';
  await playground.openProgram(`# ${markup}\nassume 0 < n\nif n<b then tick(n) fi # ${markup}`);
  await playground.settled();
  await playground.showTab("Stepper");
  await playground.showTab("By input");
  await playground.settled();
  expect(String(await playground.download("Export the simulation", "Plot as SVG"))).not.toMatch(
    /<(img|script)/,
  );
  await playground.write(markup);
  await expect(playground.part("problems")).toContainText("Error");
  await playground.button("Drafts").click();
  await expect(playground.part("draft")).toContainText(markup);
  await expect(page.locator("#injected")).toHaveCount(0);
});

import AxeBuilder from "@axe-core/playwright";
import { expect, type Playground, test } from "./playground.ts";

const SLIPS = "nat n # 🎲\nfor i in range(n) do\n  tick(i ** 2)\n  x := (1 +\nod\n";

const coloured = (playground: Playground, style: string) =>
  playground.editor.locator(`.tok-${style}`).allTextContents();

test("several errors are listed, and each quick fix is one step to undo", async ({
  playground,
}) => {
  await playground.openProgram(SLIPS);
  await expect(playground.button(/^Error on line/)).toHaveText([/line 2/, /line 3/, /line 4/]);
  await playground.button("Write ^").click();
  const once = SLIPS.replace("**", "^");
  await playground.expectText(once);
  await expect(playground.button(/^Error on line/)).toHaveCount(2);
  await playground.button("Write for i := 0 to n - 1").click();
  await playground.expectText(once.replace("in range(n)", ":= 0 to n - 1"));
  await expect(playground.editor).toBeFocused();
  await playground.editor.press("ControlOrMeta+z");
  await playground.expectText(once);
  await playground.editor.press("ControlOrMeta+z");
  await playground.expectText(SLIPS);
});

test("a quick fix is offered at the error itself, and leads to a bound", async ({
  playground,
  page,
}) => {
  await playground.openProgram("nat n\r\nfor i := 1 to n do\r\n  tick(2)\r\ntick(1)");
  await playground.editor.locator(".cm-lintRange-error").first().hover();
  await page.locator(".cm-tooltip").getByRole("button", { name: "Insert od" }).click();
  await playground.expectText("nat n\nfor i := 1 to n do\n  tick(2)\nod\ntick(1)");
  await playground.expectBound("2*n + 1");
});

test("errors and their fixes fit a phone, and axe finds nothing", async ({ playground, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await playground.openProgram(SLIPS);
  await expect(playground.button("Write for i := 0 to n - 1")).toBeInViewport({ ratio: 1 });
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
});

test("a word that is not reserved is a keyword only where it acts as one", async ({
  playground,
}) => {
  await playground.openProgram(
    [
      "nat to",
      "for for := to to to do until := div div 2 od",
      "repeat repeat++; beta := beta(1, 2) until flip()",
      "query, nat := E, downto",
      "query E[Pr + beta]",
    ].join("\n"),
  );
  await expect
    .poll(async () => (await coloured(playground, "keyword")).join(" "))
    .toBe("nat for to do div od repeat until query E");
  expect(await coloured(playground, "typeName")).toEqual(["beta", "flip"]);
});

test("braces are coloured as a claim only around one, and match", async ({ playground, page }) => {
  await playground.openProgram(
    "{ x > 0; x }\nwhile (x > 0) {\n  { x = 0 } [1/2] { f(x) } { 2*x }\n  if (x) { f(x) } else { f(x) }\n}",
  );
  await expect
    .poll(async () => (await coloured(playground, "meta")).join(""))
    .toBe("{ x > 0; x }{ 2*x }");
  await playground.editor.press("ControlOrMeta+End");
  await expect(page.locator(".cm-line", { has: page.locator(".cm-matchingBracket") })).toHaveText([
    "while (x > 0) {",
    "}",
  ]);
});

test("the new blocks are indented as they are typed", async ({ playground, page }) => {
  const lines = [
    "repeat # what to do",
    "  if (x) {",
    "    until := 1",
    "  } else {",
    "    x := repeat",
    "  }",
    "until x",
    "skip",
  ];
  await playground.openProgram("skip");
  await playground.editor.press("ControlOrMeta+a");
  await page.keyboard.type(lines.map((line) => line.trim()).join("\n"), { delay: 30 });
  await playground.expectText(lines.join("\n"));
});

test("help and completion know the new words, and leave variables alone", async ({
  playground,
  page,
}) => {
  const tooltip = page.locator(".cm-tooltip");
  await playground.openProgram("repeat x := gamma(2, 1) until x > 1\ntick(beta)\n");
  await playground.settled();
  await playground.editor.getByText("gamma").hover();
  await expect(tooltip).toContainText("gamma(shape, rate)");
  await playground.editor.getByText("beta").hover();
  await expect(tooltip).toHaveCount(0);
  await playground.editor.getByText("until").hover();
  await expect(tooltip).toContainText("repeat … until guard");
  await playground.editor.press("ControlOrMeta+End");
  await page.keyboard.type("tick(harm");
  await page.getByRole("option", { name: /^harmonic/ }).click();
  await expect(playground.editor).toContainText("tick(harmonic");
});

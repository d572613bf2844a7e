// The choice of a question, and the assumptions that are offered.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, type Playground, test } from "./playground.ts";

const FLIPS = `nat n
heads := 0
for i := 1 to n do
  heads += flip()
  tick(3)
od
query E[heads]
query Pr[i > n]`;

const control = ({ page }: Playground) => page.getByRole("combobox", { name: "Question" });
const ask = (playground: Playground, label: string) => control(playground).selectOption({ label });

test("one question needs no control, and without a tick it is the query", async ({
  playground,
}) => {
  await playground.openProgram("x := 1 + flip(1/4)\nquery E[x]");
  await playground.expectBound("5/4");
  await expect(playground.part("upper-bound")).toContainText("E[x] ≤");
  await expect(control(playground)).toHaveCount(0);
  await playground.append("\nquery Pr[x = 1]");
  await expect(control(playground).locator("option")).toHaveText(["E[x]", "Pr[x = 1]"]);
  await playground.write("tick(2)");
  await playground.expectBound("2");
  await expect(control(playground)).toHaveCount(0);
});

test("every panel follows the chosen question", async ({ playground, page }) => {
  await playground.openProgram(FLIPS);
  await playground.expectBound("3*n");
  await ask(playground, "E[heads]");
  await playground.expectBound("n/2");
  await playground.expectBound("n/2", "lower");
  await expect(playground.part("variance")).toHaveAttribute("data-bound", "n/4");
  await expect(playground.part("proof")).toContainText("Claims speak of the cost");
  await playground.showTab("Stopping");
  await expect(playground.part("stopping")).toContainText("the query's value is at least 0");
  await playground.settled();
  await expect(page.locator(".results")).not.toContainText(/tick|the cost/);
  await ask(playground, "E[cost]");
  await playground.expectBound("3*n");
  await expect(playground.part("stopping")).toContainText("every tick is at least 0");
});

test("the choice outlasts edits, undo, a reload, a link and a second tab", async ({
  playground,
  elsewhere,
  page,
}) => {
  await playground.openProgram(FLIPS);
  await ask(playground, "Pr[i > n]");
  await playground.expectBound("1");
  await playground.editor.press("ControlOrMeta+End");
  await page.keyboard.press("Shift+Home");
  await page.keyboard.press("Backspace");
  await playground.expectBound("3*n");
  await page.keyboard.press("ControlOrMeta+z");
  await playground.expectBound("1");
  await page.reload();
  await playground.expectBound("1");
  await elsewhere.visit(await playground.share());
  await elsewhere.expectBound("1");

  const second = await playground.inNewTab();
  await second.expectBound("1");
  await ask(second, "E[heads]");
  await second.expectBound("n/2");
  await playground.expectBound("1");
});

test("an unreadable text shows no other question's answer", async ({ playground, page }) => {
  await playground.openProgram(FLIPS);
  await playground.settled();
  await playground.append(" (");
  await expect(playground.part("problems")).toContainText("Error");
  await ask(playground, "E[heads]");
  await expect(playground.part("upper-bound")).not.toContainText("≤");
  await expect(playground.part("proof")).toHaveCount(0);
  await playground.editor.press("Backspace");
  await playground.expectBound("n/2");
  await expect(page.getByText("The program has an error")).toHaveCount(0);
});

test("the certificate holds the questions that were never chosen", async ({ playground }, info) => {
  await playground.openProgram(FLIPS);
  await playground.settled();
  const [program, certificate] = [info.outputPath("flips.appl"), info.outputPath("flips.json")];
  writeFileSync(program, FLIPS);
  writeFileSync(certificate, await playground.download("Export the proof", "Certificate"));
  const verify = ["verify", program, certificate, "--json"];
  const report = JSON.parse(String(spawnSync(resolve("target/debug/tickbound"), verify).stdout));
  expect([report, ...report.queries].map((it) => it.upper.bound)).toEqual(["3*n", "n/2", "1"]);
});

test("an exercise asks what claims speak of, whichever question is shown", async ({
  playground: teacher,
  elsewhere: student,
}) => {
  const tickless = FLIPS.replace("  tick(3)\n", "");
  await teacher.openProgram(tickless);
  await ask(teacher, "Pr[i > n]");
  await teacher.expectBound("1");
  await teacher.choose("File", "Set as an exercise…");
  await expect(teacher.field("Target for the upper bound")).toHaveValue("n/2");
  await student.visit(await teacher.field("Link for students").inputValue());
  await expect(student.part("exercise")).toContainText("Prove E[heads] ≤");
  await expect(control(student)).toHaveCount(0);
  await student.write(tickless.replace("for", "{ i <= n + 1; heads + (n + 1 - i)/2 }\nfor"));
  await expect(student.part("grade")).toHaveAttribute("data-verdict", "passed");
  await expect(student.part("grade")).toContainText("They prove E[heads] ≤");
});

test("a long query fits a phone", async ({ playground, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  const long = `E[${Array(12).fill("heads").join(" + ")}]`;
  await playground.openProgram(`${FLIPS}\nquery ${long}`);
  await ask(playground, long);
  await playground.expectBound("6*n");
  await playground.settled();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

test("a tried assumption is added with one click, and undone", async ({ playground, page }) => {
  const source = "# Successes\nx ~ binomial(n, p)\ntick(x)";
  await playground.openProgram(source);
  await expect(playground.part("suggestion")).toContainText("the run-time error is ruled out");
  await playground.button("Add to the program").click();
  await playground.expectText(source.replace("\nx", "\nnat n\nassume p >= 0 and p <= 1\nx"));
  await playground.expectBound("n*p");
  await expect(playground.part("suggestion")).toBeEmpty();
  await page.keyboard.press("ControlOrMeta+z");
  await playground.expectText(source);
  await expect(playground.button("Add to the program")).toBeVisible();

  await playground.append("\ntick(");
  await expect(playground.part("suggestion")).toBeEmpty();
});

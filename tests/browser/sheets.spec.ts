// Writing a sheet, and answering it.

import { readFileSync } from "node:fs";
import { sheetLink, stoppingSheet, withClaims } from "../../scripts/bench/class.js";
import { expect, expectUsable, type Playground, test } from "./playground.ts";

const COINS = "nat n\nwhile n > 0 do\n  if prob(1/2) then n-- fi;\n  tick(1)\nod\n";
const DRIFT = stoppingSheet.exercises[1];

const form = ({ page }: Playground, number: number) =>
  page.getByRole("region", { name: `Exercise ${number}` });

const turnTo = (student: Playground, number: number) =>
  student.button(new RegExp(`^Exercise ${number}:`)).click();

test("a teacher writes, reorders and reopens a sheet, and a student gets it", async ({
  playground: teacher,
  elsewhere: other,
}) => {
  await teacher.openProgram(COINS.replace("while", "{ 2*n }\nwhile"));
  await teacher.choose("File", "Write a problem sheet…");
  await teacher.button("New sheet").click();
  await teacher.field("Title of the sheet").fill("Week <i>1</i>");
  await teacher.button("Add the open program").click();
  await expect(teacher.field("Target for the upper bound")).toHaveValue("2*n");
  await teacher.field("Target for the upper bound").fill("n + 1");
  await expect(teacher.part("review")).toContainText(/cannot be met.*at n = 2/);
  await teacher.field("Target for the upper bound").fill("2*n");
  await expect(teacher.part("review")).toHaveText("The mean is exactly 2*n.");

  await teacher.button("Add an empty exercise").click();
  await form(teacher, 2).getByLabel("Give the formula").check();
  await form(teacher, 2).getByLabel("Points").fill("3");
  await form(teacher, 2).getByLabel("Code").fill("tick(");
  await expect(teacher.page.getByText(/no link yet. Exercise 2/)).toBeVisible();
  await form(teacher, 2).getByLabel("Code").fill("tick(uniform_int(1, 6))");
  const task = String.raw`Is it $\frac{7}{2}$? Pay $5 or $6. <img src=x> $\href{x}{y}$ $\text{<b>}$`;
  await form(teacher, 2).getByLabel("Task").fill(task);
  await form(teacher, 2).getByRole("button", { name: "Up" }).click();
  await form(teacher, 1).getByRole("button", { name: "Remove" }).click();
  await teacher.button("Undo").click();
  await expect(teacher.page.getByRole("dialog")).toContainText("Hiding is not secrecy");
  await expect(teacher.page.getByRole("dialog")).toContainText("earns half its share");
  const link = await teacher.field("Link for students").inputValue();
  await expect(teacher.page.getByRole("link", { name: /^Preview/ })).toHaveAttribute("href", link);

  await teacher.page.reload();
  await teacher.choose("File", "Write a problem sheet…");
  await expect(teacher.field("Link for students")).toHaveValue(link);

  await other.visit(link);
  await expect(other.page.getByRole("navigation", { name: "Sheet" })).toContainText(
    "Week <i>1</i>",
  );
  await expect(other.part("exercise")).toContainText("Exercise 1, 3 points");
  await expect(other.part("exercise").locator("mfrac")).toBeVisible();
  await expect(other.part("exercise")).toContainText("Pay $5 or $6. <img src=x>");
  await expect(other.part("exercise").locator("img, b, [href]")).toHaveCount(0);
  await turnTo(other, 2);
  await other.expectText(COINS);
  await expect(other.page.locator("body")).not.toContainText(/secre|new tab/);

  await other.choose("File", "Write a problem sheet…");
  await other.field("A sheet's link").fill(link);
  await expect(form(other, 1).getByLabel("Task")).toHaveValue(task);
  await expect(other.field("Link for students")).toHaveValue(link);
});

test("a student answers each kind, and the progress outlasts the visit", async ({
  playground: student,
  site,
  page,
}) => {
  const link = sheetLink(site, stoppingSheet);
  await student.visit(link);
  expect(await student.settled()).not.toMatch(/bound|exact/i);
  await expect(page.locator("[data-bound], [data-testid=proof], [data-testid=solved]")).toHaveCount(
    0,
  );
  await student.write("skip");
  await student.expectText(stoppingSheet.exercises[0].program);
  await student.field("Your formula").fill("a + b");
  await expect(student.part("credit")).toContainText(/Not right.*at a = \d+, b = \d+/);
  await student.field("Your formula").fill("((a + b)² − a² − b²)/2");
  await expect(student.part("credit")).toHaveAttribute("data-standing", "right");

  await student.button("Next exercise").click();
  await student.write(withClaims(DRIFT, "{ 3*x }"));
  await expect(student.part("earned")).toContainText("2 of 4 points");
  await turnTo(student, 3);
  await page.getByLabel(/expected time is infinite/).check();
  await student.editor.press("ControlOrMeta+z");
  await student.expectText(stoppingSheet.exercises[2].program);
  const progress = "3 of 5 answered. 4 of 14 points, and 2 to be marked.";
  await expect(student.part("progress")).toHaveText(progress);

  await page.reload();
  await expect(page.getByLabel(/expected time is infinite/)).toBeChecked();
  const later = await student.inNewTab(link);
  await expect(later.part("progress")).toHaveText(progress);
  await later.button("Start afresh").click();
  await expect(later.part("progress")).toContainText("0 of 5 answered");

  const revised = { ...stoppingSheet, exercises: stoppingSheet.exercises.slice(0, 3).toReversed() };
  const afterRevision = await student.inNewTab(sheetLink(site, revised));
  await expect(afterRevision.part("progress")).toContainText("3 of 3 answered. 4 of 8 points");
});

test("one link or one file holds all the answers and the name", async ({
  playground: student,
  elsewhere: other,
  site,
}) => {
  await student.visit(sheetLink(site, stoppingSheet));
  await student.field("Your formula").fill("a*b");
  await turnTo(student, 2);
  await student.write(withClaims(DRIFT, "{ 3*x } { lower: 3*x }"));
  await student.button("Hand in…").click();
  await expect(student.page.getByRole("dialog")).toContainText(/no name.*exercise 3, 4, 5/);
  await student.field("Your name").fill("Student Ω");
  const link = await student.field("Link to your answers").inputValue();
  const download = student.page.waitForEvent("download");
  await student.button("Save as a file").click();
  expect((await download).suggestedFilename()).toBe("answers-Student-Ω.txt");

  const progress = "Student Ω: 2 of 5 answered. 6 of 14 points.";
  await other.visit();
  await other.pickFiles(() => other.choose("File", "Open…"), await (await download).path());
  await expect(other.part("progress")).toHaveText(progress);
  await expect((await other.inNewTab(link)).part("progress")).toHaveText(progress);
});

test("the frozen sheet, hand-in and own sheet open", async ({ playground, page }) => {
  const fragment = new URL(readFileSync("tests/classroom/hand-in-v2.txt", "utf8")).hash;
  await playground.visit(fragment);
  await expect(playground.field("Your formula")).toHaveValue("n(n + 1)/4");
  await expect(playground.part("progress")).toContainText("Ζ: 3 of 3 answered. 4 of 7 points");

  await playground.pickFiles(
    () => playground.choose("File", "Open…"),
    "tests/classroom/sheet-v1.json",
  );
  await expect(playground.part("progress")).toHaveText("0 of 3 answered. 0 of 7 points.");

  const stored = readFileSync("tests/browser/frozen/sheets-1.json", "utf8");
  await page.evaluate((stored) => {
    for (const [key, value] of Object.entries(JSON.parse(stored))) {
      localStorage.setItem(key, JSON.stringify(value));
    }
  }, stored);
  const later = await playground.inNewTab();
  await expect(later.field("Your formula")).toHaveValue("7/2");
  await later.choose("File", "Write a problem sheet…");
  await expect(later.field("Title of the sheet")).toHaveValue("Dice");
});

for (const width of [1360, 360]) {
  test(`a ready sheet and its editor are usable at ${width} px`, async ({ playground, page }) => {
    test.slow();
    await page.setViewportSize({ width, height: 800 });
    await playground.visit();
    await playground.choose("Examples", /^Randomised algorithms 5/);
    for (const number of [1, 2, 5]) {
      await turnTo(playground, number);
      await expect(playground.part("exercise")).toContainText(`Exercise ${number},`);
      await expect(page.locator(".stale")).toHaveCount(0);
      await expectUsable(page);
    }
    await playground.choose("File", "Write a problem sheet…");
    await playground.button(/^Optional stopping/).click();
    await expect(playground.part("review").last()).toContainText("The mean is");
    await expectUsable(page);
  });
}

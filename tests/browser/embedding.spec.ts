// The playground in a frame of a course page on another site.

import type { FrameLocator, Page } from "@playwright/test";
import { chromiumOptions } from "../../scripts/browsers.js";
import { serveCoursePage } from "./course-page.ts";
import { BROKEN_STORAGE, expect, test } from "./playground.ts";

// Playwright switches off the storage that Chromium gives each embedding site. Users have it.
const launchOptions = chromiumOptions();
launchOptions.args.push("--disable-features=");
test.use({ launchOptions });

const coins = (cost: number) => `while prob(1/2) do tick(${cost}) od`;

const editorOf = (frame: FrameLocator) => frame.getByRole("textbox", { name: "Program" });
const button = (frame: FrameLocator, name: string | RegExp) => frame.getByRole("button", { name });

async function prepend(page: Page, frame: FrameLocator, text: string) {
  await editorOf(frame).press("ControlOrMeta+Home");
  await page.keyboard.insertText(text);
}

let course: Awaited<ReturnType<typeof serveCoursePage>> | undefined;
test.afterEach(() => course?.close());

async function visitCourse(page: Page, snippets: string[]): Promise<FrameLocator> {
  course = await serveCoursePage(snippets.join(""));
  await page.goto(course.url);
  return page.frameLocator("iframe >> nth=0");
}

test("each embedded answer is back after the course page reloads", async ({ playground, page }) => {
  const snippets = [];
  for (const cost of [1, 2]) {
    await playground.visit(await playground.setExercise(coins(cost)));
    snippets.push(await playground.embedSnippet());
  }
  const first = await visitCourse(page, snippets);
  const second = page.frameLocator("iframe >> nth=1");
  await prepend(page, first, "{ 1 } ");
  await prepend(page, second, "{ 5 } ");

  const comeBack = async () => {
    await page.goto("about:blank");
    await page.goto(course?.url as string);
  };
  for (const leaveAndReturn of [() => page.reload(), comeBack]) {
    await leaveAndReturn();
    await expect(editorOf(first)).toContainText("{ 1 } while");
    await expect(editorOf(second)).toContainText("{ 5 } while");
    await expect(first.getByTestId("grade")).toHaveAttribute("data-verdict", "passed");
  }
  await expect(first.getByTestId("notice")).toContainText("Your answer is restored");

  // Starting again loses nothing, although a frame's drafts are not those of the full page.
  await button(first, "Start again").click();
  await prepend(page, first, "{ 7 } ");
  await page.reload();
  await expect(editorOf(first)).toContainText("{ 7 } while");
  await button(first, "Drafts").click();
  await expect(first.getByTestId("draft")).toHaveText([/\{ 7 \}/, /\{ 5 \}/, /\{ 1 \}/]);
});

test("an embedded program opens as it was set, and offers its edits", async ({
  playground,
  page,
}) => {
  await playground.openProgram("tick(14)");
  const frame = await visitCourse(page, [await playground.embedSnippet()]);
  const bound = frame.getByTestId("upper-bound");
  await expect(bound).toHaveAttribute("data-bound", "14");
  await expect(button(frame, "Open in a new tab")).toBeVisible();
  await expect(button(frame, "Examples")).toHaveCount(0);

  await prepend(page, frame, "tick(1); ");
  await page.goto("about:blank");
  await page.goto(course?.url as string);
  await expect(bound).toHaveAttribute("data-bound", "14");
  await button(frame, "Open my last draft").click();
  await expect(bound).toHaveAttribute("data-bound", "15");
});

test("an embedded answer can be copied to hand in", async ({ playground, page }) => {
  await playground.visit(await playground.setExercise(coins(1)));
  const frame = await visitCourse(page, [await playground.embedSnippet()]);
  await button(frame, "Hand in…").click();
  await button(frame, "Copy").click();
  await expect(frame.getByText("Copied.")).toBeVisible();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  await expect(frame.getByLabel("Link to your answer")).toHaveValue(copied);
});

test("a frame without storage warns, and its answer moves to a tab", async ({
  playground,
  page,
}) => {
  await playground.visit(await playground.setExercise(coins(1)));
  const snippet = await playground.embedSnippet();
  await page.addInitScript(BROKEN_STORAGE.blocked);
  const frame = await visitCourse(page, [snippet]);
  const warning = /storage.*reload.*new tab/;
  await expect(frame.getByRole("alert")).toContainText(warning);
  await prepend(page, frame, "{ 1 } ");
  await expect(frame.getByRole("alert")).toContainText(warning);

  const opened = page.context().waitForEvent("page");
  await button(frame, "Open in a new tab").click();
  await expect((await opened).getByTestId("grade")).toHaveAttribute("data-verdict", "passed");
});

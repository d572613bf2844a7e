// The page under a browser's translation. Ours "translates" into capitals.

import type { Page } from "@playwright/test";
import { expect, test } from "./playground.ts";

/** Chromium puts new elements in place of the text. Firefox rewrites the text's own nodes. */
type Manner = "replacing" | "rewriting";

/** Translates what the page shows now, joining neighbouring text nodes as translators do. */
function translate(page: Page, manner: Manner, mistake = ["", ""]) {
  return page.evaluate(
    ([manner, right = "", wrong = ""]) => {
      for (const element of document.querySelectorAll("#app :not(font, option)")) {
        if (element.closest("[translate=no]")) continue;
        const runs: Text[][] = [];
        for (const node of element.childNodes) {
          if (!(node instanceof Text)) continue;
          if (node.previousSibling instanceof Text) runs.at(-1)?.push(node);
          else runs.push([node]);
        }
        for (const [first, ...rest] of runs as [Text, ...Text[]][]) {
          const english = [first, ...rest].map((node) => node.data).join("");
          if (!english.trim()) continue;
          const textContent = english.toUpperCase().replace(right, wrong);
          for (const node of rest) node.remove();
          if (manner === "rewriting") first.data = textContent;
          else first.replaceWith(Object.assign(document.createElement("font"), { textContent }));
        }
      }
    },
    [manner, ...mistake],
  );
}

const shown = (page: Page) =>
  page.locator("main").evaluate((main) => {
    const copy = main.cloneNode(true) as HTMLElement;
    for (const part of copy.querySelectorAll(".timing, .cm-editor")) part.remove();
    return copy.textContent.toUpperCase();
  });

const PROGRAMS = [
  "assume n >= 0\nwhile prob(1/2) do tick(n) od",
  "x ~ uniform_int(0, 9); tick(3); y := 1/x",
  "int n\nassume n > 0\n{ n >= 0; 1 } while n > 0 do n := n - 1; tick(1) od",
  "tick(7)",
];

for (const manner of ["replacing", "rewriting"] as const) {
  test(`a page translated by ${manner} says what the English one says`, async ({
    playground,
    elsewhere: english,
    page,
  }) => {
    const both = [playground, english];
    for (const reader of both) await reader.visit();
    for (const program of PROGRAMS) {
      await playground.settled();
      await translate(page, manner);
      for (const reader of both) await reader.write(program);
      await english.settled();
      await expect(async () => expect(await shown(page)).toBe(await shown(english.page))).toPass({
        timeout: 45_000,
      });
    }
    // What did not change is still translated.
    await expect(page.getByRole("tab").first()).toHaveText("PROOF");

    await page.getByRole("tab", { name: /stepper/i }).click();
    const status = playground.part("stepper").getByRole("status");
    await expect(status).toContainText("step 0.");
    await translate(page, manner);
    await expect(status).toContainText("STEP 0.");
    await playground.button(/^step$/i).click();
    await expect(status).toContainText("step 1.");
    await expect(status).not.toContainText("STEP 0.");
  });
}

test("code, formulas and numbers are not translated", async ({ playground, page }) => {
  await playground.openProgram("assume time >= 0\nwhile prob(1/2) do tick(time) od");
  await playground.settled();
  const verbatim = page.locator("code, .maths, dd, .picture");
  const before = await verbatim.allTextContents();
  await translate(page, "replacing");
  expect(await verbatim.allTextContents()).toEqual(before);
  await expect(playground.part("upper-bound")).toContainText("UPPER BOUND");
});

test("the original comes back when the reader asks for it", async ({ playground, page }) => {
  await playground.visit();
  const heading = playground.part("upper-bound").getByRole("heading");
  const original = await heading.evaluateHandle((element) => element.firstChild as Node);
  await translate(page, "replacing");
  await expect(heading).toHaveText("UPPER BOUND");
  await heading.locator("font").evaluate((font, node) => font.replaceWith(node), original);
  await expect(heading).toHaveText("Upper bound");
});

test("a translation that changes a number is not shown", async ({ playground, page }) => {
  await playground.openProgram("skip\ntick(");
  await expect(playground.part("problems")).toContainText("Error on line 2");
  await translate(page, "replacing", ["LINE 2", "LINE 1"]);
  await expect(playground.part("problems")).toContainText("Error on line 2");
});

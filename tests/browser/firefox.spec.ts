// Playwright drives only its own build of Firefox, so this uses Puppeteer.

import { launch } from "puppeteer-core";
import { findFirefox } from "../../scripts/browsers.js";
import { expect, test } from "./playground.ts";

const executablePath = findFirefox();

test("Firefox: open a link from Chromium, edit, and reload", async ({ playground }) => {
  test.skip(!executablePath, "Firefox is not installed");
  await playground.visit();
  await playground.field("d").fill("23");
  await playground.settled();
  const statistics = await playground.part("statistics").textContent();
  const link = await playground.share();

  const firefox = await launch({ browser: "firefox", executablePath, timeout: 120_000 });
  try {
    const page = await firefox.newPage();
    const read = (selector: string, attribute?: string) => () =>
      page.evaluate(
        (selector, attribute) => {
          const element = document.querySelector(selector);
          return attribute ? element?.getAttribute(attribute) : element?.textContent;
        },
        selector,
        attribute,
      );
    const bound = read("[data-testid=upper-bound]", "data-bound");

    await page.goto(link, { timeout: 120_000 });
    await expect.poll(bound).toBe("2*d + 4");
    await expect.poll(read("[data-testid=statistics]")).toBe(statistics);
    await expect.poll(read("[data-testid=plot] svg")).toMatch(/upper bound/i);
    await expect.poll(read("[data-testid=proof]")).toContain("call rdwalk");

    await page.$eval(".cm-content", (editor) => {
      (editor as HTMLElement).focus();
      getSelection()?.selectAllChildren(editor);
    });
    await page.keyboard.type("tick(77)");
    await expect.poll(bound).toBe("77");
    await page.reload({ timeout: 120_000 });
    await expect.poll(bound).toBe("77");
  } finally {
    await firefox.close();
  }
});

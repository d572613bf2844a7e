// What the tests do with the page, in a user's words.

import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type Page } from "@playwright/test";
import { serve } from "../../scripts/serve.js";

export { expect };

export const example = (name: string) => readFileSync(`examples/${name}.appl`, "utf8");

/** Scripts that break a page's storage before it starts. */
export const BROKEN_STORAGE = {
  blocked: () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    }),
  full: () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  },
};

/** Run in a page, lists the files that are kept for use offline. */
export async function keptFiles(): Promise<string[]> {
  const stores = await Promise.all((await caches.keys()).map((name) => caches.open(name)));
  const requests = await Promise.all(stores.map((cache) => cache.keys()));
  return requests.flatMap((kept) => kept.map(({ url }) => url)).sort();
}

export async function expectUsable(page: Page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  expect(found).toEqual([]);
  const overflow = await page.locator("html").evaluate((all) => all.scrollWidth - all.clientWidth);
  expect(overflow).toBe(0);
}

export class Playground {
  readonly page: Page;
  readonly site: string;

  constructor(page: Page, site: string) {
    this.page = page;
    this.site = site;
  }

  get editor() {
    return this.page.getByRole("textbox", { name: "Program" });
  }

  part(name: string) {
    return this.page.getByTestId(name);
  }

  button(name: string | RegExp) {
    return this.page.getByRole("button", { name, exact: true });
  }

  field(name: string) {
    return this.page.getByLabel(name, { exact: true });
  }

  /** Opens an address, which may be relative to the site. */
  async visit(address = "") {
    await this.page.goto(new URL(address, this.site).href);
    await expect(this.editor).toBeVisible();
  }

  async openProgram(source: string) {
    await this.visit(`index.html#src=${encodeURIComponent(source)}`);
  }

  /** Visits the site in another tab of the same browser. */
  async inNewTab(address = ""): Promise<Playground> {
    const tab = new Playground(await this.page.context().newPage(), this.site);
    await tab.visit(address);
    return tab;
  }

  async append(text: string) {
    await this.editor.press("ControlOrMeta+End");
    await this.page.keyboard.insertText(text);
  }

  async write(source: string) {
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(source);
  }

  async showTab(name: string) {
    await this.page.getByRole("tab", { name }).click();
  }

  async choose(menu: string, item: string | RegExp) {
    await this.button(menu).click();
    await this.button(item).click();
  }

  async download(menu: string, item: string): Promise<Buffer> {
    const download = this.page.waitForEvent("download");
    await this.choose(menu, item);
    return readFileSync(await (await download).path());
  }

  async pickFiles(openPicker: () => Promise<void>, path: string) {
    const picker = this.page.waitForEvent("filechooser");
    await openPicker();
    await (await picker).setFiles(path);
  }

  /** Presses a button that copies a link, and returns what is on the clipboard. */
  async share(button = "Share"): Promise<string> {
    await this.button(button).click();
    await expect(this.page.getByText("Copied.")).toBeVisible();
    await this.button("Close").click();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  async embedSnippet(): Promise<string> {
    await this.button("Share").click();
    const snippet = await this.page.getByLabel("Embed").inputValue();
    await this.button("Close").click();
    return snippet;
  }

  /** Sets a program as an exercise, and returns the link for students. */
  async setExercise(source: string): Promise<string> {
    await this.openProgram(source);
    await this.choose("File", "Set as an exercise…");
    const link = await this.field("Link for students").inputValue();
    await this.button("Close").click();
    return link;
  }

  async expectText(source: string) {
    const lines = this.editor.locator(".cm-line");
    await expect.poll(async () => (await lines.allTextContents()).join("\n")).toBe(source);
  }

  async expectBound(bound: string | RegExp, side = "upper") {
    await expect(this.part(`${side}-bound`)).toHaveAttribute("data-bound", bound);
  }

  /** Waits until the analysis and the simulation are both over, and returns the plot. */
  async settled(): Promise<string> {
    await expect(this.part("plot").locator("svg")).toBeVisible();
    await expect(this.page.locator(".stale, progress, [aria-busy=true]")).toHaveCount(0);
    return this.part("plot").innerHTML();
  }
}

interface Fixtures {
  playground: Playground;
  /** The same site in a browser that shares nothing with the first. */
  elsewhere: Playground;
}

export const test = base.extend<Fixtures, { site: string }>({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads the pattern
    async ({}, use) => {
      const server = await serve("dist", { base: "/courses/autumn/" });
      await use(server.url);
      await server.close();
    },
    { scope: "worker" },
  ],

  // Every test also shows that nothing is thrown, and that no other host is asked for anything.
  playground: async ({ page, site }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("request", (request) => {
      const local = /^(data:|blob:|http:\/\/(localhost|127\.0\.0\.1):)/;
      if (!local.test(request.url())) faults.push(request.url());
    });
    await use(new Playground(page, site));
    expect(faults).toEqual([]);
  },

  elsewhere: async ({ browser, site }, use) => {
    const context = await browser.newContext();
    await use(new Playground(await context.newPage(), site));
    await context.close();
  },
});

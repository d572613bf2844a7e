import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Page } from "@playwright/test";
import { serve } from "../../scripts/serve.js";
import { expect, keptFiles, Playground, test } from "./playground.ts";

const keptReleases = (page: Page) =>
  page.evaluate(async () => {
    const { installing, active } = await navigator.serviceWorker.ready;
    return !installing && active?.state === "activated" ? (await caches.keys()).length : 0;
  });

/** Makes the site in `folder` another release: each asset has a new name, and the old are gone. */
function publishNewRelease(folder: string) {
  const assets = readdirSync(join(folder, "assets"));
  const rename = (text: string) =>
    assets.reduce((result, name) => result.replaceAll(name, `new-${name}`), text);
  for (const path of [
    "index.html",
    "service-worker.js",
    ...assets.map((name) => `assets/${name}`),
  ]) {
    // Latin-1 keeps every byte of the binary files.
    const text = rename(readFileSync(join(folder, path), "latin1"))
      .replace("<title>Tickbound</title>\n", "<title>New release</title>\n")
      .replace('{"id":"', '{"id":"new-');
    rmSync(join(folder, path));
    writeFileSync(join(folder, rename(path)), text, "latin1");
  }
}

test("after one visit the page works with no server", async ({ page }) => {
  const server = await serve("dist", { base: "/a/b/" });
  const playground = new Playground(page, server.url);
  await playground.visit();
  await expect.poll(() => keptReleases(page)).toBe(1);
  await server.close();

  await playground.openProgram("while prob(1/2) do tick(4) od");
  await playground.expectBound("4");
  await playground.settled();
});

for (const lost of ["cache", "wasm"]) {
  test(`a visit makes up for a deleted ${lost}`, async ({ page }) => {
    const server = await serve("dist");
    const playground = new Playground(page, server.url);
    await playground.visit();
    await expect.poll(() => keptReleases(page)).toBe(1);
    const files = await page.evaluate(keptFiles);
    await page.evaluate(async (lost) => {
      const [name = ""] = await caches.keys();
      if (lost === "cache") return caches.delete(name);
      const cache = await caches.open(name);
      return cache.delete((await cache.keys()).find(({ url }) => url.endsWith(lost)) as Request);
    }, lost);
    expect(await page.evaluate(keptFiles)).not.toEqual(files);

    await page.reload();
    await expect.poll(() => page.evaluate(keptFiles)).toEqual(files);
    await server.close();
    await playground.openProgram("tick(6)");
    await playground.expectBound("6");
  });
}

test("a new release is picked up whole, while an open tab keeps the old", async ({
  context,
}, info) => {
  const folder = info.outputPath("site");
  cpSync("dist", folder, { recursive: true });
  const server = await serve(folder);
  const old = new Playground(await context.newPage(), server.url);
  await old.visit();
  await expect.poll(() => keptReleases(old.page)).toBe(1);

  publishNewRelease(folder);
  const fresh = new Playground(await context.newPage(), server.url);
  const loaded: string[] = [];
  fresh.page.on("request", (request) => {
    if (request.url().includes("/assets/")) loaded.push(basename(request.url()));
  });
  await fresh.visit();
  await expect(fresh.page).toHaveTitle("New release");
  await expect.poll(() => keptReleases(fresh.page)).toBe(2);
  await server.close();

  await fresh.page.reload();
  await expect(fresh.page).toHaveTitle("New release");
  await fresh.expectBound("2*d + 4");
  expect(loaded).not.toEqual([]);
  expect(loaded.filter((name) => !name.startsWith("new-"))).toEqual([]);

  // Stopping a simulation makes the old tab start workers, from the files of its own release.
  await old.field("Runs").fill("1000000000");
  await old.button("Stop").click();
  await old.field("Runs").fill("500");
  await old.write("tick(9)");
  await old.expectBound("9");
  await old.settled();
  await expect(old.part("statistics")).toContainText("Mean9");
});

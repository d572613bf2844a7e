import { readFileSync } from "node:fs";
import jsQR from "jsqr";
import { expect, test } from "./playground.ts";

const AWKWARD = "# Ωμέγα 🎲 100% a+b #x &y=%41\n\ntick(2)\n";

test("a link gives the same bounds and plot in another browser", async ({
  playground,
  elsewhere,
}) => {
  await playground.visit();
  await playground.field("d").fill("17");
  await playground.field("Seed").fill("99");
  await playground.field("Runs").fill("3000");
  await playground.showTab("Tail");
  await playground.showTab("Stopping");
  const plot = await playground.settled();

  await elsewhere.visit(await playground.share());
  await elsewhere.expectBound("2*d + 4");
  await expect(elsewhere.field("d")).toHaveValue("17");
  await expect(elsewhere.part("stopping")).toBeVisible();
  expect(await elsewhere.settled()).toBe(plot);
});

test("any text survives the trip, and a second link has the edit", async ({
  playground,
  elsewhere,
}) => {
  const withCrLf = AWKWARD.replaceAll("\n", "\r\n");
  await playground.openProgram(withCrLf);
  await elsewhere.visit(await playground.share());
  await elsewhere.expectText(AWKWARD);
  expect(String(await elsewhere.download("File", "Save"))).toBe(withCrLf);

  await playground.write("tick(3)");
  await elsewhere.visit(await playground.share());
  await elsewhere.expectText("tick(3)");
});

test("a link that is cut short is explained, and harms no draft", async ({ playground }) => {
  await playground.visit();
  const link = await playground.share();
  await playground.write("tick(41)");
  await playground.page.goto("about:blank");
  await playground.visit(link.slice(0, -25));
  await expect(playground.page.getByRole("alert")).toContainText(/cut short/);
  await playground.expectText("tick(41)");
});

test("a link from a newer version is explained", async ({ playground }) => {
  await playground.visit();
  const link = await playground.share();
  await playground.visit(link.replace("#v1", "#v999"));
  await expect(playground.page.getByRole("alert")).toContainText(/newer/);
});

test("a program whose analysis never ended is not started again unasked", async ({
  playground,
  page,
}) => {
  await playground.visit();
  await playground.settled();
  for (const worker of page.workers()) {
    await worker.evaluate(() => {
      self.onmessage = null;
    });
  }
  await playground.write("tick(13)");
  await expect(page.getByText("taking a while")).toBeVisible();
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("did not finish last time");
  await playground.button("Analyse again").click();
  await playground.expectBound("13");
});

test("the QR code reads as the link", async ({ playground, page }) => {
  await playground.visit();
  await playground.button("Share").click();
  await page.getByAltText("QR code").click();
  const { data, width, height } = await page.getByAltText("QR code").evaluate(pixelsOf);
  const read = jsQR(Uint8ClampedArray.from(data), width, height);
  expect(read?.data).toBe(await playground.field("Link").inputValue());
});

function pixelsOf(image: HTMLImageElement) {
  const [width, height] = [400, 400];
  const canvas = new OffscreenCanvas(width, height).getContext("2d");
  canvas?.drawImage(image, 0, 0, width, height);
  return { data: [...(canvas?.getImageData(0, 0, width, height).data ?? [])], width, height };
}

test("files are opened, dropped and saved", async ({ playground, page }) => {
  await playground.visit();
  const picker = page.waitForEvent("filechooser");
  await playground.choose("File", "Open…");
  const buffer = Buffer.from(`\ufeff${AWKWARD}`, "utf16le");
  await (await picker).setFiles({ name: "notepad.appl", mimeType: "text/plain", buffer });
  await playground.expectText(AWKWARD);

  const drop = async (times: number) => {
    const dataTransfer = await page.evaluateHandle((times) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(["tick(15)".repeat(times)], "dropped.appl"));
      return transfer;
    }, times);
    await playground.editor.dispatchEvent("drop", { dataTransfer });
  };
  await drop(1);
  await playground.expectText("tick(15)");
  await drop(6_500_000);
  await expect(page.getByRole("alert")).toContainText("too large");
  expect(String(await playground.download("File", "Save"))).toBe("tick(15)");
});

// This sample must keep opening. A new format gets a new sample beside it.

test("a link of version 1 opens", async ({ playground }) => {
  await playground.visit(readFileSync("tests/browser/frozen/link-1.txt", "utf8").trim());
  await playground.expectBound("3*n");
  await expect(playground.field("n")).toHaveValue("7");
  await expect(playground.field("Seed")).toHaveValue("5");
  await expect(playground.field("Runs")).toHaveValue("2000");
  await expect(playground.part("stepper")).toBeVisible();
});

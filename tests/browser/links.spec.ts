import { readFileSync } from "node:fs";
import jsQR from "jsqr";
import { example, expect, Playground, test } from "./playground.ts";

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

test("edits survive a reload, going back and a closed tab", async ({
  playground,
  page,
  context,
  site,
}) => {
  await playground.openProgram("tick(1)");
  await playground.write("tick(2)");
  await page.reload();
  await playground.expectText("tick(2)");

  await playground.write("tick(3)");
  await page.goto("about:blank");
  await page.goBack();
  await playground.expectText("tick(3)");

  await playground.write("tick(4)");
  await playground.expectText("tick(4)");
  await page.close();
  const reopened = new Playground(await context.newPage(), site);
  await reopened.visit();
  await reopened.expectText("tick(4)");
});

test("a link shows its own program, and the draft stays within reach", async ({ playground }) => {
  await playground.visit();
  await playground.write("tick(10)");
  await playground.openProgram("tick(20)");
  await playground.expectText("tick(20)");
  await playground.write("tick(21)");
  await playground.button("Drafts").click();
  await expect(playground.part("draft")).toHaveText([/tick\(21\)/, /tick\(10\)/]);
  await playground.button(/tick\(10\)/).click();
  await playground.expectText("tick(10)");
});

test("two tabs do not overwrite each other", async ({ playground, context, site }) => {
  await playground.visit();
  await playground.write("tick(1)");
  const second = new Playground(await context.newPage(), site);
  await second.visit();
  await second.write("tick(2)");
  await playground.write("tick(3)");
  await second.page.reload();
  await playground.page.reload();
  await second.expectText("tick(2)");
  await playground.expectText("tick(3)");
  await playground.button("Drafts").click();
  await expect(playground.part("draft")).toHaveText([/tick\(3\)/, /tick\(2\)/]);
});

test("choosing an example can be undone", async ({ playground }) => {
  await playground.visit();
  await playground.write("tick(8)");
  for (const undo of [
    () => playground.button("Undo").click(),
    () => playground.editor.press("ControlOrMeta+z"),
  ]) {
    await playground.choose("Examples", /^The counterexample Every rule/);
    await playground.expectText(example("counterexample"));
    await undo();
    await playground.expectText("tick(8)");
  }
});

const BROKEN_STORAGE = {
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

for (const [state, breakStorage] of Object.entries(BROKEN_STORAGE)) {
  test(`the page works with storage ${state}, and says what is lost`, async ({
    playground,
    page,
  }) => {
    await page.addInitScript(breakStorage);
    await playground.visit();
    await playground.write("tick(12)");
    await playground.expectBound("12");
    await expect(page.getByRole("alert")).toContainText("storage");
    await page.reload();
    await playground.expectText("tick(12)");
  });
}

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

test("the embed snippet shows the program in another page", async ({ playground, page, site }) => {
  await playground.openProgram("tick(14)");
  await playground.button("Share").click();
  const snippet = await page.getByLabel("Embed").inputValue();
  await page.goto(`${site}licenses/font.txt`);
  await page.evaluate((html) => {
    document.body.innerHTML = html;
  }, snippet);
  const frame = page.frameLocator("iframe");
  await expect(frame.getByTestId("upper-bound")).toHaveAttribute("data-bound", "14");
  await expect(frame.getByRole("button", { name: "Open in a new tab" })).toBeVisible();
  await expect(frame.getByRole("button", { name: "Examples" })).toHaveCount(0);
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

// These two samples must keep opening. A new format gets a new sample beside them.

test("a link of version 1 opens", async ({ playground }) => {
  await playground.visit(readFileSync("tests/browser/frozen/link-1.txt", "utf8").trim());
  await playground.expectBound("3*n");
  await expect(playground.field("n")).toHaveValue("7");
  await expect(playground.field("Seed")).toHaveValue("5");
  await expect(playground.field("Runs")).toHaveValue("2000");
  await expect(playground.part("stepper")).toBeVisible();
});

test("a draft of version 1 opens, beside ones that cannot be read", async ({
  playground,
  page,
}) => {
  await page.addInitScript(
    (draft) => {
      localStorage.setItem("tickbound.draft.1-1", draft);
      localStorage.setItem("tickbound.draft.2-2", '{"version":999,"savedAt":9e12,"work":7}');
      localStorage.setItem("tickbound.draft.3-3", '{"version":1,"savedAt":9e12,"work":{"sou');
    },
    readFileSync("tests/browser/frozen/draft-1.json", "utf8"),
  );
  await playground.visit();
  await playground.expectBound("3*n");
  await expect(playground.field("n")).toHaveValue("7");
  await expect(playground.part("stepper")).toBeVisible();
});

// Nothing that was typed is lost, and nothing is kept twice.

import { readFileSync } from "node:fs";
import { BROKEN_STORAGE, example, expect, type Playground, test } from "./playground.ts";

const COINS = "while prob(1/2) do tick(1) od";

async function expectDrafts(playground: Playground, texts: string[]) {
  await playground.button("Drafts").click();
  await expect(playground.part("draft").locator("code")).toHaveText(texts);
  await playground.button("Close").click();
}

async function openCounterexample(playground: Playground) {
  await playground.choose("Examples", /^The counterexample Every rule/);
  await playground.expectText(example("counterexample"));
}

test("edits survive a reload, going back and a closed tab", async ({ playground, page }) => {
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
  const reopened = await playground.inNewTab();
  await reopened.expectText("tick(4)");
  await expectDrafts(reopened, ["tick(4)"]);
});

test("a link shows its own program, and the draft stays within reach", async ({ playground }) => {
  await playground.visit();
  await playground.write("tick(10)");
  await playground.openProgram("tick(20)");
  await playground.expectText("tick(20)");
  await playground.write("tick(21)");
  await expectDrafts(playground, ["tick(21)", "tick(10)"]);
  await playground.choose("Drafts", /tick\(10\)/);
  await playground.append(" # more");
  await expectDrafts(playground, ["tick(10) # more", "tick(21)"]);
});

test("each program has an undo history of its own", async ({ playground, page }) => {
  await playground.openProgram("tick(8)");
  await playground.append(" # mine");
  await openCounterexample(playground);
  await playground.editor.press("ControlOrMeta+z");
  await playground.expectText(example("counterexample"));

  await playground.button("Undo").click();
  await playground.expectText("tick(8) # mine");
  await playground.editor.press("ControlOrMeta+z");
  await playground.expectText("tick(8)");
  await page.goForward();
  await playground.expectText(example("counterexample"));
  await page.goBack();
  await playground.expectText("tick(8)");
  await playground.editor.press("ControlOrMeta+Shift+Z");
  await playground.expectText("tick(8) # mine");

  await page.reload();
  await playground.expectText("tick(8) # mine");
  await expectDrafts(playground, ["tick(8) # mine"]);
});

test("formatting can be undone, and an error stays marked after Back", async ({
  playground,
  page,
}) => {
  await playground.openProgram("x=1");
  await playground.settled();
  await playground.button("Format").click();
  await playground.expectText("x := 1\n");
  await playground.editor.press("ControlOrMeta+z");
  await playground.expectText("x=1");

  await playground.write("x := * 1");
  await playground.openProgram("x := * 1");
  await expect(page.locator(".cm-lintRange-error")).toBeVisible();
  await page.goBack();
  await expect(page.locator(".cm-lintRange-error")).toBeVisible();
});

test("visits go on with one draft, until one begins another program", async ({ playground }) => {
  await playground.visit();
  await playground.write(COINS);
  await playground.page.close();
  for (const note of [" # Monday", ", Tuesday"]) {
    const visit = await playground.inNewTab();
    await visit.append(note);
    await visit.page.close();
  }
  const last = await playground.inNewTab();
  await expectDrafts(last, [`${COINS} # Monday, Tuesday`]);
  await last.write("tick(5)");
  await expectDrafts(last, ["tick(5)", `${COINS} # Monday, Tuesday`]);
});

test("a program that is pasted or typed over stays a draft, and undo leaves no copy", async ({
  playground,
  page,
}) => {
  const walk = (from: number) =>
    `x := ${from}\nwhile x > 0 do x := x - 1; tick(1) od\ntick(${from})`;
  await playground.visit();
  await playground.write(walk(1));
  await playground.write(walk(2));
  await expectDrafts(playground, [walk(2)]);

  await playground.write("q");
  await expectDrafts(playground, ["q", walk(2)]);
  await playground.editor.press("ControlOrMeta+z");
  await expectDrafts(playground, [walk(2)]);

  await playground.write(COINS);
  await page.reload();
  await expectDrafts(playground, [COINS, walk(2)]);
});

test("two tabs do not overwrite each other", async ({ playground }) => {
  await playground.visit();
  await playground.write("tick(1)");
  const second = await playground.inNewTab();
  await second.write("tick(2)");
  await playground.write("tick(3)");
  await second.page.reload();
  await playground.page.reload();
  await second.expectText("tick(2)");
  await playground.expectText("tick(3)");
  await expectDrafts(playground, ["tick(3)", "tick(2)"]);
});

test("an old tab keeps its text, and a click there does not make it the last", async ({
  playground,
}) => {
  await playground.visit();
  await playground.write(COINS);
  const onlooker = await playground.inNewTab();
  const second = await playground.inNewTab();
  await second.append(" # newer");
  for (const old of [playground, onlooker]) {
    await old.showTab("Stopping");
    await old.field("Seed").fill("7");
    await old.page.reload();
    await old.expectText(COINS);
    await expect(old.field("Seed")).toHaveValue("7");
  }
  const third = await playground.inNewTab();
  await third.expectText(`${COINS} # newer`);
  await expectDrafts(third, [`${COINS} # newer`, COINS]);
});

test("a deleted draft comes back only by an edit", async ({ playground }) => {
  await playground.visit();
  await playground.write("tick(1)");
  await playground.choose("Drafts", "Delete");
  await playground.button("Close").click();
  await playground.showTab("Stopping");
  await expectDrafts(playground, []);
  await playground.append(" # again");
  await expectDrafts(playground, ["tick(1) # again"]);
});

test.describe("on a slow network", () => {
  // The worker would answer in the network's place.
  test.use({ serviceWorkers: "block" });

  for (const [late, linked] of [
    ["wasm", "tick(1)"],
    ["wasm", "tick(20)"],
    ["js", "tick(20)"],
  ] as const) {
    test(`a reload before the ${late} arrives keeps a link to ${linked}`, async ({
      playground,
      page,
      site,
    }) => {
      await playground.openProgram("tick(1)");
      await playground.write("tick(10)");
      await page.goto("about:blank");
      await page.route(`**/*.${late}`, () => {});
      const waitUntil = late === "js" ? "commit" : "domcontentloaded";
      await page.goto(`${site}index.html#src=${linked}`, { waitUntil });
      await expect(page.getByRole("status")).toContainText("Loading");
      await page.route(`**/*.${late}`, (route) => route.continue());
      await page.reload();
      await playground.expectText(linked);
    });
  }
});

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

test("the browser is asked to keep drafts, and the list says that it may not", async ({
  playground,
  page,
}) => {
  let requests = 0;
  await page.exposeFunction("requested", () => ++requests);
  await page.addInitScript("navigator.storage.persist = () => requested().then(() => false)");
  await playground.visit();
  await playground.settled();
  expect(requests).toBe(0);
  await playground.write("tick(1)");
  await playground.append(" # more");
  await playground.button("Drafts").click();
  await expect(page.getByRole("dialog")).toContainText("may clear");
  await expect.poll(() => requests).toBe(1);
});

test("an exercise's form stays with its program", async ({ playground, page }) => {
  const openForm = () => playground.choose("File", "Set as an exercise…");
  await playground.openProgram(COINS);
  await openForm();
  await playground.field("Title").fill("Coins");
  await playground.field("Target for the upper bound").fill("2");
  await page.getByLabel("A lower bound, at least").check();
  await playground.field("Target for the lower bound").fill("");
  const link = await playground.field("Link for students").inputValue();

  await playground.button("Close").click();
  await openForm();
  await expect(playground.field("Link for students")).toHaveValue(link);
  await page.reload();
  await openForm();
  const saved = page.waitForEvent("download");
  await playground.button("Save for marking").click();
  expect(readFileSync(await (await saved).path(), "utf8").trim()).toBe(link);

  await playground.openProgram("tick(3)");
  await openForm();
  await expect(playground.field("Title")).toHaveValue("");
  await expect(playground.field("Target for the upper bound")).toHaveValue("3");

  await page.close();
  const nextDay = await playground.inNewTab("index.html");
  await nextDay.choose("File", "Set as an exercise…");
  await expect(nextDay.field("Link for students")).toHaveValue(link);
});

// These samples must keep opening. A new format gets a new sample beside them.

test("a draft of version 2 opens with its exercise's form", async ({ playground, page }) => {
  await page.addInitScript(
    (draft) => localStorage.setItem("tickbound.draft.1-1", draft),
    readFileSync("tests/browser/frozen/draft-2-form.json", "utf8"),
  );
  await playground.visit();
  await playground.choose("File", "Set as an exercise…");
  await expect(playground.field("Title")).toHaveValue("Coins");
  await expect(playground.field("Target for the upper bound")).toHaveValue("2");
  await expect(page.getByLabel("A lower bound, at least")).toBeChecked();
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

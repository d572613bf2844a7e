// Marking a class in the page.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { classList, sheetLink, stoppingSheet, withClaims } from "../../scripts/bench/class.js";
import { tickbound } from "./command.ts";
import { expect, expectUsable, type Playground, test } from "./playground.ts";

const DRIFT = stoppingSheet.exercises[1];

async function beginMarking(teacher: Playground) {
  await teacher.visit(sheetLink(teacher.site, stoppingSheet));
  await teacher.choose("File", "Mark hand-ins…");
}

async function paste(teacher: Playground, text: string) {
  await teacher.field("Text with links").fill(text);
  await teacher.button("Add the text").click();
}

async function expectMarked(teacher: Playground, rows: number) {
  const allMarked = new RegExp(`^Rows: ${rows}\\.(?!.*Not marked)`);
  await expect(teacher.part("marking-summary")).toHaveText(allMarked);
}

async function csvOf(teacher: Playground): Promise<string> {
  const download = teacher.page.waitForEvent("download");
  await teacher.button("Export as CSV").click();
  return readFileSync(await (await download).path(), "utf8");
}

test("a folder with a zip gets the marks that the command gives, and nothing is dropped", async ({
  playground: teacher,
  site,
}, info) => {
  const folder = info.outputPath("class");
  const [first = "", ...others] = classList(site, 12).split("\n");
  const inArchive = others.map((link, at) => [`inner/${at}.txt`, strToU8(link)]);
  const files = {
    "a.txt": first,
    "b.txt": first,
    "c.zip": zipSync(Object.fromEntries(inArchive)),
    "d.txt": sheetLink(site, stoppingSheet, undefined, ["a*b"]),
    "e.txt": first.slice(0, 300),
    "f.pdf": "%PDF-1.7",
    "g.appl": `# Student: =1+1\n${withClaims(DRIFT, "{ 3*x }")}`,
  };
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(`${folder}/${name}`, content);

  await beginMarking(teacher);
  await teacher.pickFiles(() => teacher.button("Add a folder…").click(), folder);
  await expectMarked(teacher, 17);
  for (const remark of ["2 rows, with the same", "gives no name", "cut short", "a PDF"]) {
    await expect(teacher.part("marks")).toContainText(remark);
  }
  const command = tickbound("grade", "examples/sheets/stopping.json", folder, "--csv");
  const csv = await csvOf(teacher);
  expect(csv).toBe(command.stdout.replaceAll(folder, "class"));
  expect(csv).toContain('"Student 0","class/a.txt","2","4","2","2","4","14"');
});

test("a cell opens its answer, and an override outlasts a reload", async ({
  playground: teacher,
  site,
  page,
}) => {
  await beginMarking(teacher);
  const answers = ["", withClaims(DRIFT, "{ 4*x } # <b>mine</b>")];
  await paste(teacher, `Here it is: ${sheetLink(site, stoppingSheet, "<i>A</i>", answers)}.`);
  await teacher.button("<i>A</i>, exercise 2: 1 (Partly right)").click();
  await expect(teacher.part("opened-answer")).toContainText(/<b>mine<\/b>.*looser/s);
  await teacher.field("Your mark").fill("5");
  await expect(teacher.part("opened-answer")).toContainText("from 0 to 4");
  await teacher.field("Your mark").fill("2,5");
  const overridden = teacher.button("<i>A</i>, exercise 2: 2.5 (Your mark)");
  await expect(overridden).toBeVisible();
  await expectUsable(page);

  await page.reload();
  await expect(overridden).toBeVisible();
  expect(await csvOf(teacher)).toContain('"0","2.5","0","0","0","2.5"');
  await teacher.button("Clear the table").click();
  await expect(teacher.part("marks")).toHaveCount(0);
  await teacher.button("Undo the clearing").click();
  await expect(overridden).toBeVisible();

  const second = await teacher.inNewTab("#src=skip");
  await second.choose("File", "Mark hand-ins…");
  await second.page.getByRole("region", { name: /begun/ }).getByRole("button").click();
  await paste(second, sheetLink(site, stoppingSheet, "B", ["a*b"]));
  await expectMarked(second, 2);
  await paste(teacher, sheetLink(site, stoppingSheet, "C", ["a*b"]));
  await expectMarked(teacher, 3);
});

test("files that are dropped on a sheet are marked", async ({ playground, site, page }) => {
  await playground.visit(sheetLink(site, stoppingSheet));
  await page.evaluate((links) => {
    const dataTransfer = new DataTransfer();
    for (const [at, link] of links.entries()) dataTransfer.items.add(new File([link], `${at}.txt`));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, classList(site, 2).split("\n"));
  await expectMarked(playground, 2);
});

/** No marking worker ever replies to an answer that holds ENDLESS. */
const ENDLESS_WORKERS = () => {
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message) {
    if (!String(message?.answer).includes("ENDLESS")) post.call(this, message);
  };
};

test("an endless or hostile answer costs only its cell, and Stop stops", async ({
  playground: teacher,
  site,
  page,
}) => {
  await page.addInitScript(ENDLESS_WORKERS);
  await page.clock.install();
  await beginMarking(teacher);
  const hostile = [
    "(".repeat(100_000),
    withClaims(DRIFT, "{ (x + 1)^99*9^9^9 }"),
    "ast",
    "ENDLESS",
  ];
  await paste(teacher, `${sheetLink(site, stoppingSheet, "H", hostile)}\n${classList(site, 3)}`);
  await expect(teacher.button(/^Student 2, exercise 5: \d/)).toBeVisible();
  await expect(teacher.button("H, exercise 3: 2 (Right)")).toBeVisible();
  await teacher.page.getByRole("dialog").getByRole("button", { name: "Stop" }).click();
  await expect(teacher.part("marking-summary")).toContainText("Not marked yet: 1.");

  await teacher.button("Go on").click();
  await expect(page.getByRole("progressbar", { name: "Marking" })).toBeVisible();
  await page.clock.fastForward(21_000);
  await expectMarked(teacher, 4);
  await teacher.button("H, exercise 4: 0 (Left to the teacher)").click();
  await expect(teacher.part("opened-answer")).toContainText("over 20 seconds");
});

test("a single exercise of the first release is marked in the page", async ({ playground }) => {
  await playground.visit();
  await playground.choose("File", "Mark hand-ins…");
  const press = (name: string) => () => playground.button(name).click();
  await playground.pickFiles(press("Open its file…"), "tests/classroom/exercise-v1.json");
  await playground.pickFiles(press("Add files…"), "tests/classroom/answer-v1.appl");
  await expect(playground.button(/exercise 1: 1 \(Right\)/)).toBeVisible();
});

test("the frozen table opens", async ({ playground, page }) => {
  await playground.visit();
  await playground.choose("File", "Mark hand-ins…");
  await playground.button(/^Optional stopping/).click();
  await paste(playground, "no link");
  await expectMarked(playground, 1);
  const book = JSON.parse(readFileSync("tests/browser/frozen/marks-1.json", "utf8"));
  await page.evaluate(async (book) => {
    const done = (request: IDBRequest) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const database = (await done(indexedDB.open("tickbound"))) as IDBDatabase;
    const store = database.transaction("marking", "readwrite").objectStore("marking");
    await done(store.put(book, `book ${JSON.stringify(book.sheet)}`));
  }, book);
  await playground.button("Another sheet…").click();
  await playground.button(/^Dice/).click();
  await expect(playground.button("A, exercise 1: 2 (Right)")).toBeVisible();
  await expect(playground.button("B, exercise 1: 0.5 (Your mark)")).toBeVisible();
});

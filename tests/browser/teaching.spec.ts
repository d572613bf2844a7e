import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import gallery from "../../examples/gallery.json" with { type: "json" };
import { tickbound } from "./command.ts";
import { example, expect, test } from "./playground.ts";

const countdown = (claim = "") =>
  `int n\nassume n >= 0\n${claim}while n > 0 do\n  if prob(1/3) then n := n - 1 fi;\n  tick(1)\nod\n`;

test("the gallery lists every example by topic, and opens one", async ({ playground, page }) => {
  await playground.visit();
  await playground.button("Examples").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog.getByRole("heading", { level: 3 })).toHaveText([
    ...gallery.map((it) => it.topic),
    "Problem sheets",
  ]);
  await expect(dialog.getByRole("listitem")).toHaveCount(
    gallery.flatMap((it) => it.examples).length + readdirSync("examples/sheets").length,
  );
  await playground.button(/^The counterexample, with a drift/).click();
  await playground.expectText(example("counterexample_with_drift"));
  await playground.expectBound("N");
  await expect(playground.field("N")).toHaveValue("5");
});

test("each lesson of the tour has a live program", async ({ playground }) => {
  test.slow();
  const lessons = readFileSync("docs/tour.md", "utf8").split(/^## /m).slice(1);
  expect(lessons.length).toBeGreaterThan(7);
  await playground.visit();
  await playground.button("Tour").click();
  for (const lesson of lessons) {
    await expect(playground.part("lesson").getByRole("heading")).toContainText(
      lesson.split("\n")[0] as string,
    );
    const [, answer = "", program = ""] = lesson.match(/```appl(.*?)\n(.*?)```/s) ?? [];
    await playground.expectText(program);
    await playground.settled();
    const status = answer.match(/claims=(\w+)/)?.[1];
    if (status) await expect(playground.part("claims")).toHaveAttribute("data-status", status);
    else if (answer.includes("lower=inf"))
      await expect(playground.part("lower-bound")).toContainText("= ∞");
    else await playground.expectBound(/./);
    await playground.button(/^(Next: .*|Finish)$/).click();
  }
  await expect(playground.part("lesson")).toHaveCount(0);
});

test("an exercise is set, solved and marked", async ({
  playground: teacher,
  elsewhere: student,
}, info) => {
  test.slow();
  await teacher.openProgram(countdown("{ n >= 0; 3*n }\n"));
  await teacher.expectBound("3*n");
  await teacher.choose("File", "Set as an exercise…");
  await teacher.field("Title").fill("Countdown");
  await teacher.field("Task").fill("How <b>long</b> does it take?");
  await expect(teacher.field("Target for the upper bound")).toHaveValue("3*n");
  await teacher.field("Target for the upper bound").fill("3*m");
  await expect(teacher.page.getByRole("dialog")).toContainText("target cannot be read");
  await teacher.field("Target for the upper bound").fill("3*n + 1");
  const exercise = info.outputPath("exercise.txt");
  const saved = teacher.page.waitForEvent("download");
  await teacher.button("Save for marking").click();
  await (await saved).saveAs(exercise);

  await student.visit(await teacher.field("Link for students").inputValue());
  await student.expectText(countdown());
  await expect(student.part("exercise")).toContainText(/Countdown.*<b>long<\/b>/);
  await expect(student.part("exercise")).not.toContainText(/secre|new tab/);
  await expect(teacher.page.getByRole("dialog")).toContainText("Hiding is not secrecy");
  await expect(student.part("grade")).toHaveAttribute("data-verdict", "incomplete");
  expect(await student.settled()).not.toMatch(/upper bound/i);
  await expect(student.page.locator("[data-bound], [data-testid=proof]")).toHaveCount(0);

  const answers: string[] = [];
  for (const [answer, verdict, words] of [
    [countdown("{ 2*n }\n"), "rule_fails", /Q-\w+.*n = \d.*7\/3 > 2/],
    [countdown("{ 4*n }\n"), "too_loose", /at n = \d+/],
    [countdown("{ 0 }\n").replace("tick(1)", "skip"), "program_changed", /tick\(1\)/],
    [countdown("{ n >= 0; 3*n }\n"), "passed", /Solved/],
  ] as const) {
    await student.write(answer);
    await expect(student.part("grade")).toHaveAttribute("data-verdict", verdict);
    await expect(student.part("grade")).toContainText(words);
    await student.button("Hand in…").click();
    await student.field("Your name").fill(`Student ${answers.length}`);
    answers.push(await student.field("Link to your answer").inputValue());
    await student.button("Close").click();
  }

  const rows = tickbound("grade", "--csv", exercise, ...answers)
    .stdout.trim()
    .split("\n")
    .slice(1);
  const marks = [/0.*rule.fails/, /1.*too.loose/, /2.*program.changed/, /3.*passed/];
  expect(rows).toEqual(marks.map((mark) => expect.stringMatching(mark)));

  // The exercise's link opens afresh, and offers the answer that was begun.
  await student.visit(readFileSync(exercise, "utf8").trim());
  await student.expectText(countdown());
  await student.button("Open my last draft").click();
  await expect(student.part("grade")).toHaveAttribute("data-verdict", "passed");
});

test("a file that is handed in keeps the student's name", async ({
  playground: teacher,
  elsewhere: student,
}, info) => {
  await teacher.openProgram(countdown());
  await teacher.expectBound("3*n");
  await teacher.choose("File", "Set as an exercise…");
  const exercise = await teacher.field("Link for students").inputValue();
  const handIn = async () => {
    const saved = student.page.waitForEvent("download");
    await student.button("Save as a file").click();
    const file = info.outputPath((await saved).suggestedFilename());
    await (await saved).saveAs(file);
    await student.button("Close").click();
    return file;
  };

  await student.visit(exercise);
  await student.write(countdown("{ n >= 0; 3*n }\n"));
  await student.button("Hand in…").click();
  await student.field("Your name").fill("Zoë O'Neill / 名前");
  const first = await handIn();
  expect(basename(first)).toBe("answer-Zoë-O-Neill-名前.appl");

  // Opened in another browser, the file brings its name along.
  await teacher.visit(exercise);
  const chooser = teacher.page.waitForEvent("filechooser");
  await teacher.choose("File", "Open…");
  await (await chooser).setFiles(first);
  await expect(teacher.part("grade")).toHaveAttribute("data-verdict", "passed");
  await teacher.button("Hand in…").click();
  await expect(teacher.field("Your name")).toHaveValue("Zoë O'Neill / 名前");

  await student.button("Hand in…").click();
  await student.field("Your name").fill("Zoë");
  const { grades } = JSON.parse(
    tickbound("grade", "--json", exercise, first, await handIn()).stdout,
  );
  expect(grades).toMatchObject([
    { student: "Zoë O'Neill / 名前", verdict: "passed", warning: null },
    { student: "Zoë", verdict: "passed", warning: null },
  ]);
});

test("a likely slip is warned of, beside the bound of what was written", async ({ playground }) => {
  await playground.visit();
  for (const [source, warning, bound] of [
    ["tick(2^3^2)", "is read as (a^b)^c", "64"],
    ["x := 2d6\ntick(x)", "uniform_int(1, 6)", "2*d6"],
    ["x := 9 // 2  # half\ntick(x)", "does not divide", "9"],
    ["cost := 1", "no tick", "0"],
    ["k ~ uniform(1, 6)\ntick(7)\nif k = 6 then skip fi", "probability 0", "7"],
  ] as const) {
    await playground.write(source);
    await expect(playground.part("problems")).toContainText(warning);
    await playground.expectBound(bound);
  }
  await playground.write("x := Random(6)");
  await expect(playground.part("problems")).toContainText("uniform_int(a, b)");
});

test("a plot is exported as SVG and PNG, and its samples as CSV", async ({ playground }) => {
  await playground.visit();
  await playground.field("Runs").fill("400");
  await playground.settled();
  const exported = (item: string) => playground.download("Export the simulation", item);
  expect(String(await exported("Plot as SVG"))).toMatch(/^<svg.*upper bound.*<\/svg>\s*$/is);
  const png = await exported("Plot as PNG");
  expect([png.toString("latin1", 1, 4), png.readUInt32BE(16)]).toEqual(["PNG", 1440]);

  const [header = "", ...rows] = String(await exported("Samples as CSV"))
    .trim()
    .split(/\r?\n/);
  const column = header.split(",").indexOf("cost");
  const total = rows.reduce((sum, row) => sum + Number(row.split(",")[column]), 0);
  expect(rows).toHaveLength(400);
  const shown = await playground.part("statistics").getByRole("definition").first().innerText();
  expect(Number(shown)).toBeCloseTo(total / 400, 2);
});

test("an exported proof is valid, and the command line verifies the certificate", async ({
  playground,
}, info) => {
  await playground.visit();
  await playground.settled();
  const certificate = info.outputPath("certificate.json");
  writeFileSync(certificate, await playground.download("Export the proof", "Certificate"));
  expect(tickbound("verify", "examples/rdwalk.appl", certificate).status).toBe(0);
  expect(tickbound("verify", "examples/one_coin.appl", certificate).status).toBe(1);

  await playground.write(String(await playground.download("Export the proof", "Proof as text")));
  await expect(playground.part("claims")).toHaveAttribute("data-status", "valid");
});

test("the exported LaTeX compiles, whatever the names", async ({ playground }, info) => {
  await playground.openProgram(
    "assume λ_1 > 0 and число >= 0\n# 100% \\end{document} $ 🎲\nt ~ uniform(0, 1); tick(t^2*λ_1 + число)",
  );
  await playground.settled();
  const latex = String(await playground.download("Export the proof", "Proof as LaTeX"));
  expect(latex).toMatch(/^\\documentclass[ -~\n]*\\lambda[ -~\n]*\\end\{document\}\n$/);

  test.skip(spawnSync("pdflatex", ["-version"]).status !== 0, "pdflatex is not installed");
  const file = info.outputPath("proof.tex");
  writeFileSync(file, latex);
  execFileSync("pdflatex", ["-halt-on-error", "-interaction=batchmode", file], {
    cwd: dirname(file),
  });
  expect(readFileSync(info.outputPath("proof.pdf"), "latin1")).toMatch(/^%PDF/);
});

// The tarball of `npm pack`, installed in a project outside the checkout.

import { execFileSync, execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { serve } from "../../scripts/serve.js";
import { example, expect, Playground, test } from "./playground.ts";

const WALK = JSON.stringify(example("rdwalk"));
let project: string;

const write = (name: string, text: string) => writeFileSync(join(project, name), text);
const node = (...args: string[]) =>
  execFileSync(process.execPath, args, {
    cwd: project,
    encoding: "utf8",
    env: { ...process.env, FORCE_COLOR: "0" },
  });

test.describe.configure({ mode: "default" });

test.beforeAll(() => {
  project = mkdtempSync(join(tmpdir(), "tickbound-"));
  write("package.json", '{ "type": "module" }');
  // The build is done, and other tests are reading it.
  const pack = `npm pack --ignore-scripts --silent --pack-destination "${project}"`;
  const tarball = execSync(pack, { encoding: "utf8" }).trim();
  execSync(`npm install --offline --no-audit ./${tarball}`, { cwd: project });
});

test.afterAll(() => rmSync(project, { recursive: true }));

test("the example in the manual prints what it says", () => {
  const manual = readFileSync("docs/javascript.md", "utf8");
  const code = manual.match(/```js\n(.*?)```/s)?.[1] as string;
  write("manual.js", code);
  const promised = [...code.matchAll(/^console\.log.* \/\/ (.*)$/gm)].map((match) => match[1]);
  expect(node("manual.js").trim().split("\n")).toEqual(promised);
});

test("bad arguments are refused with a reason", () => {
  write(
    "refusals.js",
    `import { analyze, simulate, solve } from "tickbound";
    const results = await Promise.allSettled([
      analyze("skip\\ntick("),
      analyze("skip", { moments: 5 }),
      analyze(undefined),
      simulate("tick(width)"),
      simulate("skip", { inputs: { height: 1 } }),
      simulate("skip", { runs: 0 }),
      solve("skip", { states: 0.5 }),
      solve("assume n > 0; tick(n)", { inputs: { n: 0 } }),
    ]);
    console.log(JSON.stringify(results.map((result) => String(result.reason))));`,
  );
  const reasons = [
    /^ProgramError: 2:/,
    /moments/,
    /string/,
    /width/,
    /height/,
    /run/,
    /states/,
    /n > 0/,
  ];
  expect(JSON.parse(node("refusals.js"))).toEqual(reasons.map((it) => expect.stringMatching(it)));
});

test("an analysis bounds each query", () => {
  write(
    "bounds.js",
    `import { analyze } from "tickbound";
    const { upper, queries } = await analyze("x := flip(1/4); tick(2); query Pr[x = 0]");
    console.log(upper.bound, queries[0].query, queries[0].lower.bound);`,
  );
  expect(node("bounds.js").trim()).toBe("2 Pr[x = 0] 3/4");
});

test("a simulation answers each query", () => {
  write(
    "queries.js",
    `import { simulate } from "tickbound";
    const { mean, queries } = await simulate("a[1] := 4; tick(2); query E[a[1]]; query Pr[false]");
    console.log(mean, ...queries.flatMap((it) => [it.query, it.mean, it.variance]));`,
  );
  expect(node("queries.js").trim()).toBe("2 E[a[1]] 4 0 Pr[false] 0 0");
});

test("solving gives each question's value, and a path to an error", () => {
  write(
    "values.js",
    `import { solve } from "tickbound";
    const source = "x := flip(p); tick(3*x); query Pr[x = 0]";
    const { lower, upper, queries } = await solve(source, { inputs: { p: "1/7" } });
    const { error } = await solve("x := flip(1/2);\\ntick(1/x)");
    console.log(lower, upper, queries[0].query, queries[0].upper, error.line, error.path.at(-1).values);`,
  );
  expect(node("values.js").trim()).toBe("3/7 3/7 Pr[x = 0] 6/7 2 [ 'x = 0' ]");
});

test("the types accept right use and refuse wrong use", () => {
  write(
    "typed.ts",
    `import { analyze, simulate, solve } from "tickbound";
    export const value: string | null = (await solve("skip", { states: 10 })).upper;
    const { upper } = await analyze("skip", { moments: 2 });
    export const bound: string = upper.status === "proved" ? upper.bound : "";
    export const mean: number | null = (await simulate("skip")).mean;
    // @ts-expect-error
    upper.bound;`,
  );
  const tsc = resolve("node_modules/typescript/bin/tsc");
  expect(node(tsc, "--strict", "--noEmit", "--module", "nodenext", "typed.ts")).toBe("");
});

test("a bundler's page analyses the walk", async ({ page }) => {
  write("index.html", '<script type="module" src="main.js"></script>');
  write(
    "main.js",
    `import { analyze } from "tickbound";
    analyze(${WALK}).then(({ upper }) => { document.title = upper.bound; });`,
  );
  node(resolve("node_modules/vite/bin/vite.js"), "build");
  const server = await serve(join(project, "dist"));
  await page.goto(server.url);
  await expect(page).toHaveTitle("2*d + 4");
  await server.close();
});

test("the built site comes with it", async ({ page }) => {
  const server = await serve(join(project, "node_modules/tickbound/dist"));
  const playground = new Playground(page, server.url);
  await playground.visit();
  await playground.expectBound("2*d + 4");
  await server.close();
});

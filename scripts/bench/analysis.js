// The analysis of both bounds: on folders of programs, and on generated chains.

import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { atMost, median, percentile, ROUNDS, repeated, rounded } from "./table.js";

function programsIn(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".appl"));
  const read = (file) => readFileSync(join(folder, file), "utf8");
  return files.sort().map((file) => ({ name: basename(file), source: read(file) }));
}

const inPage = (page, source) => page.evaluate((text) => window.inWorker("analyse", text), source);

export async function corpusRows({ inBrowser, harness, native, folders }) {
  const timed = await inBrowser(harness, async (page) => {
    const timed = [];
    for (const { name, source } of folders.flatMap(programsIn)) {
      const natively = native({ kind: "analyse", source, rounds: ROUNDS });
      if (natively === null) continue;
      const { milliseconds } = await repeated(() => inPage(page, source));
      timed.push({ name, page: milliseconds, native: natively.milliseconds });
    }
    return timed.sort((a, b) => b.page - a.page);
  });
  const times = timed.map(({ page }) => page);
  const total = (where) => timed.reduce((sum, program) => sum + program[where], 0);
  const totals = `${rounded(total("page"))} and ${rounded(total("native"))} ms in all`;
  return [
    atMost(4, "ms", "analysis in the page, median", median(times), `${times.length} programs`),
    atMost(250, "ms", "analysis in the page, 95th percentile", percentile(times, 0.95)),
    atMost(1500, "ms", "analysis in the page, slowest", times[0], timed[0].name),
    atMost(
      1.5,
      "×",
      "analysis in the page against native",
      total("page") / total("native"),
      totals,
    ),
  ];
}

const walk = (x, n = "n") =>
  `${x} := 0; while ${x} < ${n} do if prob(1/2) then ${x} := ${x} + 1 fi; tick(1) od`;

const links = (length, link) => Array.from({ length }, (_, index) => link(index)).join("\n");

const CHAINS = {
  loops: (length) => links(length, (index) => walk(`x${index}`)),
  "loops with an input each": (length) =>
    `${links(length, (index) => `nat n${index}`)}\n${links(length, (index) => walk(`x${index}`, `n${index}`))}`,
  functions: (length) =>
    `${links(length, (index) => {
      const next = index + 1 < length ? `call f${index + 1}` : "skip";
      return `func f${index}() begin var x\n${walk("x")}; ${next} end`;
    })}\ncall f0`,
};

const COUPONS = `a := 0; b := 0; c := 0; d := 0
while a + b + c + d < 4 do
  tick(1); r ~ uniform_int(1, 4)
  if r = 1 then a := 1 elif r = 2 then b := 1 elif r = 3 then c := 1 else d := 1 fi
od`;

function couponsRow(native) {
  const once = () => {
    const started = performance.now();
    const { proved } = native({ kind: "analyse", source: COUPONS, rounds: 1 });
    return proved ? performance.now() - started : Number.NaN;
  };
  return atMost(
    10,
    "ms",
    "four coupons in four flags, whole process",
    median(Array.from({ length: 15 }, once)),
  );
}

export async function scaleRows({ inBrowser, harness, native }) {
  const rows = [couponsRow(native)];
  for (const [name, chain] of Object.entries(CHAINS)) {
    const sources = [10, 100, 1000].map((length) => `int n\nassume n >= 0\n${chain(length)}`);
    const results = sources.map((source) => native({ kind: "analyse", source, rounds: ROUNDS }));
    const inWorker = await inBrowser(harness, (page) => inPage(page, sources[2]));
    // Giving up is no way to meet a target.
    const ifProved = (result, value) => (result?.proved ? value : Number.NaN);
    const times = results.map((result) => ifProved(result, result?.milliseconds));
    const growth = (sizes, more, fewer) =>
      atMost(
        15,
        "×",
        `time for ${sizes} ${name}`,
        more / fewer,
        `${rounded(more)} and ${rounded(fewer)} ms`,
      );
    const [nativePeak, pagePeak] = [results[2], inWorker].map((result) =>
      ifProved(result, (result?.peakBytes ?? Number.NaN) / 1e6),
    );
    const detail = `${rounded(pagePeak)} MB of wasm memory in the page`;
    rows.push(
      growth("100 against 10", times[1], times[0]),
      growth("1,000 against 100", times[2], times[1]),
      atMost(200, "MB", `peak memory for 1,000 ${name}`, nativePeak, detail),
    );
  }
  return rows;
}

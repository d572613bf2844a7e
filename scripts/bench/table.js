// Figures, and the Markdown table that sets them beside their targets.

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)];
}

export const median = (values) => percentile(values, 0.5);

export const ROUNDS = 3;
/** What takes longer than this is timed once. */
const SLOW_MS = 2000;

/** The last result, with the median of the times, and the first of them. */
export async function repeated(measure, rounds = ROUNDS) {
  const results = [await measure()];
  while (results.length < rounds && results[0].milliseconds < SLOW_MS)
    results.push(await measure());
  const times = results.map((it) => it.milliseconds);
  return { ...results.at(-1), milliseconds: median(times), first: times[0] };
}

export const rounded = (value) =>
  Number.isFinite(value) ? value.toLocaleString("en", { maximumSignificantDigits: 3 }) : "?";

/** A row whose target is a least value. */
export function atLeast(target, unit, what, value, detail) {
  return { what, value, unit, detail, target: `≥ ${rounded(target)}`, holds: value >= target };
}

export function atMost(target, unit, what, value, detail) {
  return { what, value, unit, detail, target: `≤ ${rounded(target)}`, holds: value <= target };
}

export function table(rows) {
  const lines = rows.map(({ what, value, unit, detail, target, holds }) => {
    const space = /^[a-z]/i.test(unit) ? " " : "";
    const measured = Number.isFinite(value) ? rounded(value) + space + unit : "not measured";
    const cells = [what, target + space + unit, holds ? measured : `**${measured}**`, detail ?? ""];
    return `| ${cells.join(" | ")} |`;
  });
  return ["| what | target | measured | from |", "| --- | --- | --- | --- |", ...lines].join("\n");
}

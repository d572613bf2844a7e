// Tells a change to a program from another program in its place.

/** Only letters and digits count, so that formatting keeps everything. */
const letters = (text: string) => text.replace(/[^\p{L}\p{N}]/gu, "");

function keptAtEnds(before: string, after: string): number {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && before[start] === after[start]) start++;
  let end = 0;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  return start + end;
}

function keptInLines(before: string, after: string): number {
  const lines = (text: string) => text.split("\n").map(letters);
  const kept = new Set(lines(after));
  return lines(before).reduce((sum, line) => sum + (kept.has(line) ? line.length : 0), 0);
}

/** Whether `after` keeps under half of `before`. */
export function replacesMost(before: string, after: string): boolean {
  const old = letters(before);
  const half = old.length / 2;
  return keptAtEnds(old, letters(after)) < half && keptInLines(before, after) < half;
}

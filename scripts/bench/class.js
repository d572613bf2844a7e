// Hand-ins of a made-up class, for the benchmark and the browser tests.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { root } from "../shell.js";

export const stoppingSheet = JSON.parse(
  readFileSync(join(root, "examples", "sheets", "stopping.json"), "utf8"),
);

/** Without a student and answers, it is the sheet as it is set. */
export function sheetLink(site, sheet, student, answers) {
  const json = JSON.stringify({ source: "", moments: 1, sheet, student, answers });
  return `${site}index.html#v2=${deflateSync(json).toString("base64url")}`;
}

export const withClaims = ({ program }, claims) => program.replace("while", `${claims}\nwhile`);

/** Right, loose and false ones. But for the verdicts no two are the same text, so each is marked. */
function answersOf(number) {
  const [, drift, , , dice] = stoppingSheet.exercises;
  const slope = [3, 4, 2][number % 3];
  const overshoot = [5, 6, 4, 5][number % 4];
  const upper = `{ total <= n + ${overshoot}; 2/7*(n + ${overshoot} - total) }`;
  return [
    `a*(b + ${number}) - ${number + (number % 2)}*a`,
    withClaims(drift, `{ ${slope}*x } { lower: 3*x } # ${number}`),
    ["ast", "past", "may_not_end"][number % 3],
    `${number - (number % 2)} - ${number}`,
    withClaims(dice, `${upper} { lower: 2/7*(n - total) } # ${number}`),
  ];
}

/** A link on each line. */
export function classList(site, size) {
  const linkOf = (_, at) => sheetLink(site, stoppingSheet, `Student ${at}`, answersOf(at));
  return Array.from({ length: size }, linkOf).join("\n");
}

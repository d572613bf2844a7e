import { getIndentUnit, indentService } from "@codemirror/language";
import { SETS_VARIABLE } from "./language.ts";

function opensBlock(line: string): boolean {
  const code = line.replace(/(#|\/\/).*/, "").trimEnd();
  return /(\{|\b(do|then|else|begin))$|(^|[;{]|\b(do|then|else|begin))\s*repeat$/.test(code);
}

function closesBlock(line: string): boolean {
  const afterUntil = line.match(/^\s*until\b(.*)/)?.[1];
  if (afterUntil !== undefined) return !SETS_VARIABLE.test(afterUntil);
  return /^\s*(\}|(od|fi|end|else|elif)\b)/.test(line);
}

/** One level in after a line that opens a block, and one out for a line that closes it. */
export const indentation = indentService.of((context, position) => {
  const line = context.lineAt(position, 1);
  let above = line;
  if (context.simulatedBreak === position) above = context.lineAt(position, -1);
  while (above.from > 0 && (above === line || above.text.trim() === "")) {
    above = context.lineAt(above.from - 1, -1);
  }
  if (above === line) return 0;
  const levels = Number(opensBlock(above.text)) - Number(closesBlock(line.text));
  return Math.max(0, context.lineIndent(above.from, -1) + levels * getIndentUnit(context.state));
});

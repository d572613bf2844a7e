// Appl's colours and indentation. The real parser is in Rust; this one only tells words apart.

import { getIndentUnit, indentService, StreamLanguage } from "@codemirror/language";
import { help } from "#wasm";

export const helpEntries = help();
const kinds = new Map(helpEntries.map(({ word, kind }) => [word, kind]));

export const WORD = /[\p{L}_][\p{L}\p{Nd}_']*/u;
/** Without the anchor, each token would search the rest of its line. */
const NEXT_WORD = new RegExp(`^${WORD.source}`, "u");

function styleOfWord(word: string): string {
  if (word === "tick") return "labelName";
  const kind = kinds.get(word);
  if (kind === "keyword") return "keyword";
  return kind || kinds.get(word.toLowerCase()) === "distribution" ? "typeName" : "variableName";
}

export const appl = StreamLanguage.define({
  name: "appl",
  startState: () => ({ inClaim: false }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    if (stream.match(/^(#|\/\/).*/)) return "comment";
    if (stream.peek() === "{") state.inClaim = true;
    if (state.inClaim) {
      stream.match(/^[^}]*/);
      state.inClaim = !stream.eat("}");
      return "meta";
    }
    if (stream.match(/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i)) return "number";
    if (stream.match(NEXT_WORD)) return styleOfWord(stream.current());
    stream.next();
    return "operator";
  },
  languageData: {
    commentTokens: { line: "#" },
    indentOnInput: /^\s*(od|fi|end|else|elif)\w?$/,
  },
});

/** One level in after a word that opens a block, and one out before a word that closes it. */
export const indentation = indentService.of((context, position) => {
  const line = context.lineAt(position, 1);
  let above = line;
  if (context.simulatedBreak === position) above = context.lineAt(position, -1);
  while (above.from > 0 && (above === line || above.text.trim() === "")) {
    above = context.lineAt(above.from - 1, -1);
  }
  if (above === line) return 0;
  const opens = /\b(do|then|else|begin)\s*((#|\/\/).*)?$/.test(above.text);
  const closes = /^\s*(od|fi|end|else|elif)\b/.test(line.text);
  const levels = Number(opens) - Number(closes);
  return Math.max(0, context.lineIndent(above.from, -1) + levels * getIndentUnit(context.state));
});

// Appl's colours. The real parser is in Rust; this one only tells words apart, also in broken text.

import { StreamLanguage, type StringStream } from "@codemirror/language";
import { computed } from "@preact/signals";
import { help } from "#wasm/first";

// Computed when first read, since this file loads before the wasm.
export const helpEntries = computed(help);
const kinds = computed(() => new Map(helpEntries.value.map(({ word, kind }) => [word, kind])));

export const WORD = /[\p{L}_][\p{L}\p{Nd}_']*/u;
/** Without the anchor, each token would search the rest of its line. */
const NEXT_WORD = new RegExp(`^${WORD.source}`, "u");

/** What follows a variable that a statement sets. */
export const SETS_VARIABLE = /^(\[|\s*([:+\-*/]?=|\+\+|--|[~∼≔←,]))/;
const STATEMENT = /[:+\-*/]=|\+\+|[~∼≔←{]|\b(tick|skip|call|return|break|continue|if|while)\b/;

const OPENS_HEADER = new Set(["while", "for", "if", "elif", "func"]);
const ENDS_HEADER = new Set(["do", "then", "begin", "{"]);
const PRECEDES_STATEMENT = new Set([...ENDS_HEADER, ..."; } else repeat od fi end".split(" ")]);
const ENDS_OPERAND = new Set(") ] ++ -- ² ³ true false tt ff skip break continue".split(" "));

interface State {
  inClaim: boolean;
  /** The last keyword or sign, if nothing has followed it. */
  previous: string;
  position: "statement" | "operand" | "operator";
  /** The word or sign that began what now waits for its block. */
  header: string;
}

/** Whether a word that is not reserved is a keyword here, before `rest`. Others always are. */
function isKeyword(word: string, rest: string, { previous, position, header }: State): boolean {
  switch (word) {
    case "for":
    case "query":
    case "nat":
    case "bool":
      return position === "statement" && /^\s+[\p{L}_]/u.test(rest);
    case "repeat":
      return position === "statement" && !rest.startsWith("(") && !SETS_VARIABLE.test(rest);
    case "until":
      return position !== "operand" && !SETS_VARIABLE.test(rest);
    case "to":
    case "downto":
      return header === "for" && position !== "operand" && previous !== "for";
    case "div":
      return position === "operator";
    case "E":
    case "Pr":
      return previous === "query";
    default:
      return true;
  }
}

function styleOfWord(word: string, rest: string, state: State): string {
  if (word === "tick") return "labelName";
  const kind = kinds.value.get(word);
  if (kind === "keyword") return isKeyword(word, rest, state) ? "keyword" : "variableName";
  const isBuiltIn = kind || kinds.value.get(word.toLowerCase()) === "distribution";
  const isApplied = /^\s*\(/.test(rest) && state.previous !== "func" && state.previous !== "call";
  return isBuiltIn && isApplied ? "typeName" : "variableName";
}

/** Whether a `{` before `rest` opens a claim, and not a block. */
function opensClaim(rest: string, state: State): boolean {
  const [, inside = "", choice] = rest.match(/^([^}#]*)(\}\s*[[□])?/) ?? [];
  return !state.header && !choice && inside.trim() !== "" && !STATEMENT.test(inside);
}

/** Notes a keyword or a sign, or with `""` any other token. */
function pass(token: string, state: State) {
  const continuesBraces = state.previous === "}" && ["else", "[", "□"].includes(token);
  if (OPENS_HEADER.has(token) || continuesBraces) state.header = token;
  if (ENDS_HEADER.has(token)) state.header = "";
  if (PRECEDES_STATEMENT.has(token)) state.position = "statement";
  else state.position = token === "" || ENDS_OPERAND.has(token) ? "operator" : "operand";
  state.previous = token;
}

function token(stream: StringStream, state: State): string | null {
  const rest = () => stream.string.slice(stream.pos);
  const mayEnd = state.position === "operator" || state.previous === "return";
  if (stream.sol() && mayEnd) state.position = "statement";
  if (stream.eatSpace()) return null;
  if (stream.match(/^(#|\/\/).*/)) return "comment";
  if (stream.peek() === "{" && opensClaim(rest().slice(1), state)) state.inClaim = true;
  if (state.inClaim) {
    stream.match(/^[^}]*/);
    state.inClaim = !stream.eat("}");
    pass(";", state);
    return "meta";
  }
  let style = "operator";
  if (stream.match(/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i)) style = "number";
  else if (stream.match(NEXT_WORD)) style = styleOfWord(stream.current(), rest(), state);
  else if (!stream.match(/^(\+\+|--)/)) stream.next();
  pass(style === "keyword" || style === "operator" ? stream.current() : "", state);
  return style;
}

export const appl = StreamLanguage.define<State>({
  name: "appl",
  startState: () => ({ inClaim: false, previous: "", position: "statement", header: "" }),
  token,
  languageData: {
    commentTokens: { line: "#" },
    // A longer word, or `until :=`, goes back in.
    indentOnInput: /^\s*(\}|(od|fi|end|else|elif|until)\w?|until\s*[:+\-*/]?[=~[])$/,
  },
});

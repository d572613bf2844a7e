// Completion, and help on hover.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  moveCompletionSelection,
} from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { EditorState, SelectionRange } from "@codemirror/state";
import { hoverTooltip, keymap } from "@codemirror/view";
import { h, render } from "preact";
import type { HelpEntry } from "#types";
import { helpEntries, WORD } from "./language.ts";

const inComment = (state: EditorState, position: number) =>
  syntaxTree(state).resolveInner(position, -1).name === "comment";

const builtIn = (): Completion[] =>
  helpEntries.value.map(({ word, signature, text }) => ({
    label: word,
    detail: signature === word ? undefined : signature,
    info: text,
  }));

/** Shorter words are mostly variables, such as `n`, or whole keywords, such as `od`. */
const SHORTEST_TO_COMPLETE = 3;

/** There the list would cover the errors under the editor, and catch taps meant for them. */
const phone = matchMedia("(pointer: coarse), (width < 46rem)");

/** Whether the word at `from` is one of Appl's, or one that the program has elsewhere. */
function isWhole(word: string, from: number, state: EditorState): boolean {
  if (builtIn().some(({ label }) => label === word)) return true;
  const words = state.doc.toString().matchAll(new RegExp(WORD, "gu"));
  for (const { 0: other, index } of words) {
    if (other === word && index !== from && !inComment(state, index + 1)) return true;
  }
  return false;
}

function complete(context: CompletionContext): CompletionResult | null {
  const { state, pos, explicit } = context;
  if (inComment(state, pos)) return null;
  const { from, text } = context.matchBefore(WORD) ?? { from: pos, text: "" };
  const options = builtIn().filter(({ label }) => label.startsWith(text.toLowerCase()));
  if (options.length === 0) return null;
  if (explicit) return { from, options };
  const isUnwanted =
    phone.matches || text.length < SHORTEST_TO_COMPLETE || isWhole(text, from, state);
  return isUnwanted ? null : { from, options };
}

/** There is none on a variable, or a function of the program's own, that is spelt like a word. */
function helpOn({ from, to }: SelectionRange, state: EditorState): HelpEntry | undefined {
  const word = state.sliceDoc(from, to);
  const entry = helpEntries.value.find((candidate) => candidate.word === word);
  if (!entry || new RegExp(`\\bfunc\\s+${word}\\b`).test(state.doc.toString())) return undefined;
  const style = syntaxTree(state).resolveInner(to, -1).name;
  // A claim has one colour throughout.
  const isWordOfClaim = word === "lower" || state.sliceDoc(to, to + 1) === "(";
  if (style === "meta") return isWordOfClaim ? entry : undefined;
  return style === "comment" || style === "variableName" ? undefined : entry;
}

const helpOnHover = hoverTooltip((view, position) => {
  const range = view.state.wordAt(position);
  const entry = range && helpOn(range, view.state);
  if (!entry) return null;
  const dom = Object.assign(document.createElement("div"), { className: "help" });
  render([h("code", null, entry.signature), h("p", null, entry.text)], dom);
  return { pos: range.from, end: range.to, above: true, create: () => ({ dom }) };
});

export const assistance = [
  // Nothing is selected at first, so Enter after `do` or `od` still starts a line.
  // A list that ignored keys in its first moments would let a quick Tab leave the editor.
  autocompletion({ override: [complete], selectOnOpen: false, icons: false, interactionDelay: 0 }),
  keymap.of([
    {
      key: "Tab",
      run: (view) =>
        acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view)),
    },
  ]),
  helpOnHover,
];

// Completion, and help on hover.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  moveCompletionSelection,
} from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";
import { hoverTooltip, keymap } from "@codemirror/view";
import { h, render } from "preact";
import { helpEntries, WORD } from "./language.ts";

const inComment = (state: EditorState, position: number) =>
  syntaxTree(state).resolveInner(position, -1).name === "comment";

const builtIn: Completion[] = helpEntries.map(({ word, signature, text }) => ({
  label: word,
  detail: signature === word ? undefined : signature,
  info: text,
}));

function complete(context: CompletionContext) {
  const typed = context.matchBefore(WORD);
  if (inComment(context.state, context.pos) || !(typed || context.explicit)) return null;
  return { from: typed?.from ?? context.pos, options: builtIn, validFor: /^\w*$/ };
}

const helpOnHover = hoverTooltip((view, position) => {
  const range = view.state.wordAt(position);
  if (!range || inComment(view.state, range.to)) return null;
  const word = view.state.sliceDoc(range.from, range.to);
  const entry = helpEntries.find((candidate) => candidate.word === word);
  if (!entry) return null;
  const dom = Object.assign(document.createElement("div"), { className: "help" });
  render([h("code", null, entry.signature), h("p", null, entry.text)], dom);
  return { pos: range.from, end: range.to, above: true, create: () => ({ dom }) };
});

export const assistance = [
  // Nothing is selected at first, so Enter after `do` or `od` still starts a line.
  autocompletion({ override: [complete], selectOnOpen: false, icons: false }),
  keymap.of([
    {
      key: "Tab",
      run: (view) =>
        acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view)),
    },
  ]),
  helpOnHover,
];

// Marks the line that a panel speaks of.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { signal } from "@preact/signals";
import { useEffect } from "preact/hooks";

export const spotlitLine = signal<number | null>(null);

/** Marks `line` in the editor for as long as the component is shown. */
export function useSpotlight(line: number | null | undefined) {
  useEffect(() => {
    spotlitLine.value = line ?? null;
    return () => {
      spotlitLine.value = null;
    };
  }, [line]);
}

const moveTo = StateEffect.define<number | null>();
const mark = Decoration.line({ class: "cm-spotlight" });

export const spotlight = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, transaction) {
    const move = transaction.effects.find((effect) => effect.is(moveTo));
    if (!move) return marks.map(transaction.changes);
    return move.value === null ? Decoration.none : Decoration.set(mark.range(move.value));
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function moveSpotlight(view: EditorView, line: number | null) {
  const { doc } = view.state;
  const start = line !== null && line >= 1 && line <= doc.lines ? doc.line(line).from : null;
  view.dispatch({ effects: moveTo.of(start) });
  if (start === null) return;
  // Only the editor scrolls: on a phone the page must stay on the button that was pressed.
  const { top, bottom } = view.lineBlockAt(start);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 2;
  }
}

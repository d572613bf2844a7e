// The editor, kept in step with the work's source.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { effect, untracked } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { QuickFix } from "#types";
import { Cancelled } from "../engine/channel.ts";
import { analyser, outline } from "../state/analysis.ts";
import { change, programId } from "../state/navigation.ts";
import { messageOf, reportProblem } from "../state/notice.ts";
import { isReadOnly, text } from "../state/work.ts";
import { assistance } from "./assistance.ts";
import { indentation } from "./indentation.ts";
import { appl } from "./language.ts";
import { moveSpotlight, spotlight, spotlitLine } from "./spotlight.ts";

/** Marks a change that came from the work, and so is not the user's edit. */
const fromWork = Annotation.define<true>();

let view: EditorView;
let shownProgram: string;
/** Each program that was left keeps its cursor and its undo history, for Back and Forward. */
const leftPrograms = new Map<string, EditorState>();

function createState(): EditorState {
  return EditorState.create({
    doc: text.peek(),
    extensions: [
      EditorState.readOnly.of(isReadOnly.peek()),
      appl,
      indentation,
      indentOnInput(),
      syntaxHighlighting(classHighlighter),
      lineNumbers(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      bracketMatching(),
      history(),
      assistance,
      spotlight,
      placeholder("Type a program, such as: while prob(1/2) do tick(1) od"),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
      // A dropped file replaces the program, which the page sees to, instead of being inserted.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of(({ transactions, state }) => {
        if (transactions.some((step) => step.docChanged && !step.annotation(fromWork))) {
          change({ source: state.doc.toString() });
        }
      }),
    ],
  });
}

/** Undo must never bring in another program's text, which would then replace this one's draft. */
function switchProgram(id: string) {
  leftPrograms.set(shownProgram, view.state);
  shownProgram = id;
  view.setState(leftPrograms.get(id) ?? createState());
  view.scrollDOM.scrollTop = 0;
  followProblems();
  moveSpotlight(view, spotlitLine.value);
}

function followText() {
  const id = programId.value;
  if (id !== shownProgram) untracked(() => switchProgram(id));
  if (view.state.doc.toString() === text.value) return;
  const line = view.state.doc.lineAt(view.state.selection.main.head).number;
  const insert = view.state.toText(text.value);
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert },
    selection: { anchor: insert.line(Math.min(line, insert.lines)).to },
    annotations: [fromWork.of(true), isolateHistory.of("full")],
  });
}

/** Makes an edit that one Undo takes back, unless the text is no longer the `source` it is for. */
export function applyFix({ from, to, insert }: QuickFix, source: string) {
  if (view.state.readOnly || view.state.doc.toString() !== source) return;
  const changes = view.state.changes({ from, to, insert });
  view.dispatch({
    changes,
    selection: { anchor: changes.mapPos(to, 1) },
    scrollIntoView: true,
    annotations: isolateHistory.of("full"),
  });
  view.focus();
}

function followProblems() {
  const source = view.state.doc.toString();
  if (outline.value?.text !== source) return;
  const diagnostics = outline.value.problems.map(({ from, to, severity, message, hint, fix }) => ({
    from,
    to,
    severity,
    message: hint ? `${message}\n${hint}` : message,
    actions: fix && [{ name: fix.label.replaceAll("`", ""), apply: () => applyFix(fix, source) }],
  }));
  view.dispatch(setDiagnostics(view.state, diagnostics));
}

export function Editor() {
  const parent = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    view = new EditorView({ parent: parent.current as HTMLElement, state: createState() });
    shownProgram = programId.peek();
    effect(followText);
    effect(followProblems);
    effect(() => moveSpotlight(view, spotlitLine.value));
  }, []);
  return <div class="editor" ref={parent} />;
}

export function goToOffset(offset: number) {
  const anchor = Math.min(offset, view.state.doc.length);
  view.dispatch({ selection: { anchor }, scrollIntoView: true });
  view.focus();
}

export function goToLine(line: number) {
  goToOffset(view.state.doc.line(Math.min(line, view.state.doc.lines)).to);
}

/** A button that puts the cursor on a line. */
export function LineLink({ line }: { line: number }) {
  return (
    <button type="button" class="link" onClick={() => goToLine(line)}>
      line {line}
    </button>
  );
}

export async function formatProgram() {
  const before = text.value;
  try {
    const source = await analyser.format(before);
    if (text.value === before && source !== before) change({ source });
  } catch (error) {
    if (!(error instanceof Cancelled)) reportProblem(`Not formatted: ${messageOf(error)}`);
  }
}

import { classHighlighter, highlightCode } from "@lezer/highlight";
import type { VNode } from "preact";
import { appl } from "./language.ts";

/** A piece of Appl, coloured as in the editor. */
export function Code({ text }: { text: string }) {
  const pieces: (VNode | string)[] = [];
  highlightCode(
    text,
    appl.parser.parse(text),
    classHighlighter,
    (piece, classes) => pieces.push(classes ? <span class={classes}>{piece}</span> : piece),
    () => pieces.push("\n"),
  );
  return <code>{pieces}</code>;
}

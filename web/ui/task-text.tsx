// A teacher's words. TeX between dollars is set as mathematics, and all else stays text.

import { signal } from "@preact/signals";
import { useMemo } from "preact/hooks";

/** As in Pandoc, no space follows the first dollar or comes before the second, so prices are text. */
const MATHS = /(\\\$|\$\$[^$]+\$\$|\$[^\s$](?:[^$]*[^\s$\\])?\$(?!\d))/;
const LONGEST_TEX = 2_000;

/** Few tasks need it, so it is fetched by the first that does. */
const typesetter = signal<typeof import("temml").default | null>(null);

function fetchTypesetter() {
  import("temml").then((module) => {
    typesetter.value = module.default;
  }, console.warn);
}

function mathmlOf(piece: string): string | undefined {
  if (!typesetter.value) fetchTypesetter();
  if (piece.length > LONGEST_TEX) return undefined;
  const displayMode = piece.startsWith("$$");
  const tex = piece.slice(displayMode ? 2 : 1, displayMode ? -2 : -1);
  try {
    // Without `trust`, it writes no link, picture or attribute of the author's.
    return typesetter.value?.renderToString(tex, { displayMode, throwOnError: true, trust: false });
  } catch {
    return undefined;
  }
}

/** What cannot be typeset is shown as it was typed. */
function Tex({ piece }: { piece: string }) {
  const mathml = useMemo(() => mathmlOf(piece), [piece, typesetter.value]);
  return mathml ? <span class="tex" dangerouslySetInnerHTML={{ __html: mathml }} /> : piece;
}

export function TaskText({ text }: { text: string }) {
  const pieces = text.split(MATHS).map((piece, index) => {
    if (index % 2 === 0) return piece;
    return piece === "\\$" ? "$" : <Tex key={index} piece={piece} />;
  });
  return <p class="task">{pieces}</p>;
}

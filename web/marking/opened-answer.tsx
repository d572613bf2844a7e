// One cell of the marks: the answer, its feedback, and the teacher's own mark.

import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { MarkedRow, Problem, Sheet } from "#types";
import { readNumber } from "#wasm/first";
import { Code } from "../editor/code.tsx";
import { Feedback } from "../sheets/answer.tsx";
import { turnedTo } from "../sheets/pages.ts";
import { shownPoints, VERDICTS } from "../sheets/wording.ts";
import { linkTo } from "../state/navigation.ts";
import { workOfSheet } from "../state/work.ts";
import type { Desk } from "./desk.ts";
import { nameOf } from "./table.tsx";

const MOST_CHARACTERS_SHOWN = 10_000;

interface Props {
  desk: Desk;
  marked: MarkedRow;
  position: number;
}

/** NaN if it is no number. Points have no thousands, so a comma is a decimal one. */
function numberIn(text: string): number {
  try {
    return readNumber(text.replace(",", ".")).double;
  } catch {
    return Number.NaN;
  }
}

function Override({ desk, marked, position }: Props) {
  const id = useId();
  const most = (desk.sheet.exercises[position] as Problem).points;
  const given = marked.overrides[position];
  const [text, setText] = useState(typeof given === "number" ? shownPoints(given) : "");
  const isValid = (text: string) => text === "" || (numberIn(text) >= 0 && numberIn(text) <= most);
  function take(typed: string) {
    setText(typed);
    const text = typed.trim();
    // A refused "15" must not leave the "1" that was typed on the way.
    desk.override(marked.row.id, position, text && isValid(text) ? numberIn(text) : undefined);
  }
  return (
    <div class="input-row">
      <label for={id}>Your mark</label>
      <input
        id={id}
        type="text"
        inputMode="decimal"
        autocomplete="off"
        value={text}
        aria-invalid={!isValid(text.trim())}
        onInput={(event) => take(event.currentTarget.value)}
      />
      <span class="detail" role="status">
        {isValid(text.trim())
          ? `of ${most}. Leave it empty for the checker's mark.`
          : `Type a number from 0 to ${most}. The checker's mark counts meanwhile.`}
      </span>
    </div>
  );
}

/** On the teacher's sheet, whatever the student's link held. */
function PlaygroundLink({ sheet, marked, position }: { sheet: Sheet } & Omit<Props, "desk">) {
  const { answers, student } = marked.row;
  try {
    const work = { ...workOfSheet(sheet), answers, student: student ?? undefined };
    return (
      <a href={linkTo(turnedTo(work, position))} target="_blank" rel="noopener">
        Open in a new tab
      </a>
    );
  } catch {
    return <span class="detail">This hand-in is too large for a link.</span>;
  }
}

export function OpenedAnswer({ onClose, ...props }: Props & { onClose(): void }) {
  const { desk, marked, position } = props;
  const { kind, title } = desk.sheet.exercises[position] as Problem;
  const [answer = "", credit] = [marked.row.answers[position], marked.credits[position]];
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    const cell = document.activeElement as HTMLElement;
    heading.current?.focus();
    return () => cell.focus();
  }, []);
  const verdict = kind === "ending" && Object.hasOwn(VERDICTS, answer) && VERDICTS[answer];
  const isCut = answer.length > MOST_CHARACTERS_SHOWN;
  return (
    <section class="opened-answer" aria-label="The answer" data-testid="opened-answer">
      <div class="row">
        <h3 ref={heading} tabIndex={-1}>
          {nameOf(marked)}, exercise {position + 1}
          {title && `: ${title}`}
        </h3>
        <PlaygroundLink sheet={desk.sheet} marked={marked} position={position} />
        <button type="button" class="quiet" onClick={onClose}>
          Done
        </button>
      </div>
      {verdict && <p>{verdict}</p>}
      {!verdict && answer && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: keys can then scroll it
        <pre tabIndex={0}>
          <Code text={answer.slice(0, MOST_CHARACTERS_SHOWN) + (isCut ? "…" : "")} />
        </pre>
      )}
      {credit ? <Feedback credit={credit} /> : <p class="detail">Not marked yet.</p>}
      <Override {...props} />
    </section>
  );
}

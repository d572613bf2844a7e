// The program, and what is wrong with it.

import type { Message } from "#types";
import { exampleWithSource } from "../content/gallery.ts";
import { applyFix, Editor, formatProgram, goToOffset } from "../editor/editor.tsx";
import { outline } from "../state/analysis.ts";
import { curtain } from "../state/lectern.ts";
import { isReadOnly, work } from "../state/work.ts";
import { Few } from "../ui/few.tsx";
import { Sentence, Words } from "../ui/words.tsx";

function Problem({ problem, source }: { problem: Message; source: string }) {
  const { severity, line, from, message, hint, fix } = problem;
  return (
    <div class={`problem ${severity}`}>
      <button type="button" class="place" onClick={() => goToOffset(from)}>
        <strong>
          {severity === "error" ? "Error" : "Warning"} on line {line}:
        </strong>{" "}
        <Words text={message} />
        {hint && (
          <span class="hint">
            <Sentence text={hint} />
          </span>
        )}
      </button>
      {fix && (
        <button type="button" class="fix" onClick={() => applyFix(fix, source)}>
          <Words text={fix.label} />
        </button>
      )}
    </div>
  );
}

function Problems() {
  const { problems = [], text = "" } = outline.value ?? {};
  return (
    <div class="problems" data-testid="problems">
      <Few of={problems} atATime={10}>
        {(problem) => <Problem problem={problem} source={text} />}
      </Few>
    </div>
  );
}

export function Source() {
  const example = work.value.exercise ? undefined : exampleWithSource(work.value.source);
  return (
    <section class="pane source" aria-label="Source">
      <div class="bar">
        <h2>{example?.title ?? (isReadOnly.value ? "Program, to read" : "Program")}</h2>
        <button
          type="button"
          class="quiet"
          title="Shift+Alt+F"
          disabled={isReadOnly.value}
          onClick={formatProgram}
        >
          Format
        </button>
      </div>
      <Editor />
      <Problems />
      {example && !work.value.view.lesson && !curtain.value && <p class="about">{example.shows}</p>}
    </section>
  );
}

// The program, and what is wrong with it.

import { exampleWithSource } from "../content/gallery.ts";
import { Editor, formatProgram, goToOffset } from "../editor/editor.tsx";
import { outline } from "../state/analysis.ts";
import { work } from "../state/work.ts";
import { Few } from "../ui/few.tsx";
import { Sentence, Words } from "../ui/words.tsx";

function Problems() {
  return (
    <div class="problems" data-testid="problems">
      <Few of={outline.value?.problems ?? []} atATime={10}>
        {({ severity, line, from, message, hint }) => (
          <button type="button" class={`problem ${severity}`} onClick={() => goToOffset(from)}>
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
        )}
      </Few>
    </div>
  );
}

export function Source() {
  const example = work.value.exercise ? undefined : exampleWithSource(work.value.source);
  return (
    <section class="pane source" aria-label="Source">
      <div class="bar">
        <h2>{example?.title ?? "Program"}</h2>
        <button type="button" class="quiet" title="Shift+Alt+F" onClick={formatProgram}>
          Format
        </button>
      </div>
      <Editor />
      <Problems />
      {example && !work.value.view.lesson && <p class="about">{example.shows}</p>}
    </section>
  );
}

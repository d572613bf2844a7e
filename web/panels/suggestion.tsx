// Offers lines that were shown to improve the answer.

import { goToLine } from "../editor/editor.tsx";
import { accept, suggestion } from "../state/suggestion.ts";
import { Sentence } from "../ui/words.tsx";

export function Suggestion() {
  const tried = suggestion.value;
  const add = () => {
    if (!tried) return;
    accept(tried);
    // The button goes, and the editor is where the edit is seen and undone.
    goToLine(tried.line);
  };
  return (
    <div data-testid="suggestion" aria-live="polite" aria-busy={tried === undefined}>
      {tried && (
        <p class="callout suggestion">
          <span>
            <Sentence text={tried.message} />
          </span>
          <button type="button" onClick={add}>
            Add to the program
          </button>
        </p>
      )}
    </div>
  );
}

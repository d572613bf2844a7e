import sections from "../../docs/language.md";
import { Dialog } from "../ui/dialog.tsx";

const SHORTCUTS = {
  "Ctrl+Space": "Complete a word; Tab takes the first offer",
  "Shift+Alt+F": "Format",
  "Ctrl+/": "Comment out, or back in",
  F8: "Go to the next error",
  "Ctrl+S, Ctrl+O": "Save a file, open a file",
};

export function Reference() {
  const titles = sections.slice(1).map(({ title }) => title);
  const jumpTo = (index: number) => document.getElementById(`topic-${index}`)?.scrollIntoView();
  return (
    <Dialog title="The Appl language" wide>
      <nav class="row contents" aria-label="Topics">
        {[...titles, "Keys"].map((title, index) => (
          <button key={title} type="button" class="link" onClick={() => jumpTo(index + 1)}>
            {title}
          </button>
        ))}
      </nav>
      <div class="prose">
        {sections.map(({ title, html }, index) => (
          <section key={title} id={`topic-${index}`}>
            {title && <h3>{title}</h3>}
            <div dangerouslySetInnerHTML={{ __html: html }} />
          </section>
        ))}
        <section id={`topic-${sections.length}`}>
          <h3>Keys</h3>
          {Object.entries(SHORTCUTS).map(([keys, effect]) => (
            <p key={keys}>
              <kbd>{keys}</kbd> {effect}
            </p>
          ))}
          <p>On a Mac, ⌘ stands for Ctrl, except in Ctrl+Space.</p>
        </section>
      </div>
    </Dialog>
  );
}

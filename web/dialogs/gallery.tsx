import type { Sheet } from "#types";
import { type Example, exampleWithSource, gallery, workOfExample } from "../content/gallery.ts";
import { readySheets } from "../content/sheets.ts";
import { SheetList } from "../sheets/chooser.tsx";
import { open, openLink } from "../state/navigation.ts";
import { work, workOfSheet } from "../state/work.ts";
import { closeDialog, Dialog } from "../ui/dialog.tsx";

function choose(example: Example) {
  closeDialog();
  open(workOfExample(example), `“${example.title}”`);
}

function chooseSheet(sheet: Sheet) {
  closeDialog();
  openLink(workOfSheet(sheet), `“${sheet.title}”`);
}

export function Gallery() {
  const current = exampleWithSource(work.value.source);
  return (
    <Dialog title="Examples" wide>
      {gallery.map(({ topic, examples }) => (
        <section key={topic}>
          <h3>{topic}</h3>
          <ul class="tiles">
            {examples.map((example) => (
              <li key={example.file}>
                <button
                  type="button"
                  aria-current={example === current}
                  onClick={() => choose(example)}
                >
                  <strong>{example.title}</strong>
                  <span class="detail">{example.shows}</span>
                </button>
              </li>
            ))}
          </ul>
        </section>
      ))}
      <SheetList heading="Problem sheets" sheets={readySheets} onChoose={chooseSheet} />
    </Dialog>
  );
}

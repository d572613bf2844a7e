// Finds a sheet: among the teacher's own, the ready ones, or in a link or a file.

import { useState } from "preact/hooks";
import type { Sheet } from "#types";
import { readSheet } from "#wasm";
import { readySheets } from "../content/sheets.ts";
import { chooseFiles, useDroppedFiles } from "../dropped-files.ts";
import { textOf } from "../files.ts";
import { messageOf } from "../state/notice.ts";
import { Words } from "../ui/words.tsx";
import { inPoints, mostPoints, titleOf } from "./wording.ts";

interface ListProps {
  heading: string;
  sheets: Sheet[];
  onChoose(sheet: Sheet): void;
}

export function SheetList({ heading, sheets, onChoose }: ListProps) {
  if (sheets.length === 0) return null;
  return (
    <section aria-label={heading}>
      <h3>{heading}</h3>
      <ul class="tiles">
        {sheets.map((sheet, index) => (
          <li key={index}>
            <button type="button" onClick={() => onChoose(sheet)}>
              <strong>{titleOf(sheet)}</strong>
              <span class="detail">
                {sheet.exercises.length} {sheet.exercises.length === 1 ? "exercise" : "exercises"},{" "}
                {inPoints(mostPoints(sheet))}
              </span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}

interface ChooserProps {
  own: Sheet[];
  /** It may throw, to refuse the sheet. */
  onChoose(sheet: Sheet): void;
}

export function SheetChooser({ own, onChoose }: ChooserProps) {
  const [refusal, setRefusal] = useState("");
  async function take(text: string | Promise<string>) {
    try {
      setRefusal("");
      const whole = await text;
      if (whole.trim() !== "") onChoose(readSheet(whole));
    } catch (error) {
      setRefusal(messageOf(error));
    }
  }
  const takeSheet = (sheet: Sheet) => take(JSON.stringify(sheet));
  const takeFirst = ([first]: File[]) => first && take(textOf(first));
  useDroppedFiles(takeFirst);
  return (
    <>
      <div class="copyable">
        <input
          aria-label="A sheet's link"
          placeholder="Paste a sheet's link"
          onInput={(event) => take(event.currentTarget.value)}
        />
        <button type="button" onClick={() => chooseFiles(takeFirst)}>
          Open its file…
        </button>
      </div>
      {refusal && (
        <p class="callout bad" role="alert">
          <Words text={refusal} />
        </p>
      )}
      <SheetList heading="Your sheets" sheets={own} onChoose={takeSheet} />
      <SheetList heading="Ready sheets" sheets={readySheets} onChoose={takeSheet} />
    </>
  );
}

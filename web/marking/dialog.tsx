// The dialog in which a teacher marks a class's hand-ins.

import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { MarkedRow, Sheet } from "#types";
import { checkSheet, creditRule, marksAsCsv, readSheet } from "#wasm";
import { chooseFiles, useDroppedFiles } from "../dropped-files.ts";
import { download, fileName } from "../files.ts";
import { SheetChooser, SheetList } from "../sheets/chooser.tsx";
import { handedOutSheets } from "../sheets/own.ts";
import { titleOf } from "../sheets/wording.ts";
import { Dialog } from "../ui/dialog.tsx";
import { Few } from "../ui/few.tsx";
import { counted } from "../ui/number.tsx";
import { storedBooks } from "./book.ts";
import { Desk } from "./desk.ts";
import { noteMarkedSheet } from "./entrance.ts";
import { OpenedAnswer } from "./opened-answer.tsx";
import { type Cell, Table } from "./table.tsx";

function Intake({ onFiles }: { onFiles(files: File[]): void }) {
  const [pasted, setPasted] = useState("");
  useDroppedFiles(onFiles);
  function addPasted() {
    onFiles([new File([pasted], "pasted text")]);
    setPasted("");
  }
  return (
    <div class="intake">
      <p class="caption">Drop files, a folder or a zip here. Nothing is uploaded.</p>
      <div class="row">
        <button type="button" onClick={() => chooseFiles(onFiles, { multiple: true })}>
          Add files…
        </button>
        <button type="button" onClick={() => chooseFiles(onFiles, { webkitdirectory: true })}>
          Add a folder…
        </button>
        <textarea
          rows={1}
          aria-label="Text with links"
          placeholder="Or paste any text with links"
          value={pasted}
          onInput={(event) => setPasted(event.currentTarget.value)}
        />
        <button type="button" disabled={pasted.trim() === ""} onClick={addPasted}>
          Add the text
        </button>
      </div>
    </div>
  );
}

function count(rows: MarkedRow[], isCounted: (row: MarkedRow, position: number) => boolean) {
  return rows.flatMap((row) => row.credits.filter((_, position) => isCounted(row, position)))
    .length;
}

function Activity({ desk }: { desk: Desk }) {
  const [now, rows] = [desk.activity.value, desk.table.value];
  if (now) {
    return (
      <div class="activity">
        {now.doing}
        <progress value={now.done} max={now.total} aria-label={now.doing} />
        <button type="button" onClick={() => desk.stop()}>
          Stop
        </button>
      </div>
    );
  }
  if (rows.length === 0) return null;
  const unmarked = count(rows, ({ credits }, at) => !credits[at]);
  const toRead = count(
    rows,
    ({ credits, overrides }, at) => credits[at]?.standing === "to_read" && overrides[at] === null,
  );
  const remarked = rows.filter(({ row }) => row.remarks.length > 0).length;
  return (
    <p class="row" role="status" data-testid="marking-summary">
      Rows: {counted(rows.length)}. With remarks: {counted(remarked)}. Answers left to you:{" "}
      {counted(toRead)}.{unmarked > 0 && ` Not marked yet: ${counted(unmarked)}.`}
      {unmarked > 0 && (
        <button type="button" onClick={() => desk.resume()}>
          Go on
        </button>
      )}
    </p>
  );
}

function PassedOver({ remarks }: { remarks: string[] }) {
  if (remarks.length === 0) return null;
  return (
    <details data-testid="passed-over">
      <summary>Not hand-ins: {counted(remarks.length)}</summary>
      <Few of={remarks} atATime={50}>
        {(remark) => <p class="detail">{remark}</p>}
      </Few>
    </details>
  );
}

interface MarksProps {
  sheet: Sheet;
  /** What was dropped before the dialog opened. */
  dropped: File[];
  onLeave(): void;
}

function Marks({ sheet, dropped, onLeave }: MarksProps) {
  const desk = useMemo(() => new Desk(sheet), [sheet]);
  const [opened, setOpened] = useState<Cell>();
  const [cleared, setCleared] = useState<{ undo(): void }>();
  useLayoutEffect(() => {
    noteMarkedSheet(sheet);
    if (dropped.length > 0) desk.add(dropped.splice(0));
    return () => {
      noteMarkedSheet(null);
      desk.stop();
    };
  }, [desk]);

  const [rows, { passedOver }] = [desk.table.value, desk.book.value];
  const marked = rows.find(({ row }) => row.id === opened?.rowId);
  const saveCsv = () =>
    download(fileName("marks", sheet.title, "csv"), marksAsCsv(sheet, rows), "text/csv");
  function add(files: File[]) {
    setCleared(undefined);
    desk.add(files);
  }
  function toggleCleared() {
    cleared?.undo();
    setOpened(undefined);
    setCleared(cleared ? undefined : { undo: desk.clear() });
  }

  return (
    <>
      <div class="row">
        <h3 class="title">{titleOf(sheet)}</h3>
        <button type="button" class="quiet" onClick={onLeave}>
          Another sheet…
        </button>
        <button
          type="button"
          class="quiet"
          disabled={!cleared && rows.length + passedOver.length === 0}
          onClick={toggleCleared}
        >
          {cleared ? "Undo the clearing" : "Clear the table"}
        </button>
        <button type="button" class="primary" disabled={rows.length === 0} onClick={saveCsv}>
          Export as CSV
        </button>
      </div>
      {desk.isUnsaved.value && (
        <p class="callout bad" role="alert">
          This browser will not keep the table. Export it before you leave.
        </p>
      )}
      <Intake onFiles={add} />
      <Activity desk={desk} />
      <PassedOver remarks={passedOver} />
      {rows.length > 0 && <Table sheet={sheet} rows={rows} opened={opened} onOpen={setOpened} />}
      <p class="detail">{creditRule()}</p>
      {opened && marked && (
        <OpenedAnswer
          key={`${opened.rowId} ${opened.position}`}
          desk={desk}
          marked={marked}
          position={opened.position}
          onClose={() => setOpened(undefined)}
        />
      )}
    </>
  );
}

/** With its fields in one order, since its JSON names its table. It throws if it cannot be marked. */
function markable(sheet: Sheet): Sheet {
  checkSheet(sheet);
  return readSheet(JSON.stringify(sheet));
}

function markableOrNone(sheet: Sheet | undefined): Sheet | undefined {
  try {
    return sheet && markable(sheet);
  } catch {
    return undefined;
  }
}

function WhichSheet({ onChoose }: { onChoose(sheet: Sheet): void }) {
  const [begun, setBegun] = useState<Sheet[]>([]);
  useEffect(() => {
    storedBooks().then(
      (books) =>
        setBegun(books.filter((book) => book.handIns.length > 0).map(({ sheet }) => sheet)),
      console.warn,
    );
  }, []);
  return (
    <>
      <p class="caption">
        First open your own copy of the sheet or the exercise, as a student can alter theirs.
      </p>
      <SheetList heading="Tables that you have begun" sheets={begun} onChoose={onChoose} />
      <SheetChooser own={handedOutSheets()} onChoose={(sheet) => onChoose(markable(sheet))} />
    </>
  );
}

export function MarkingDialog({ first, dropped = [] }: { first?: Sheet; dropped?: File[] }) {
  const [sheet, setSheet] = useState(() => markableOrNone(first));
  const [waiting] = useState(dropped);
  return (
    <Dialog title="Mark hand-ins" wide>
      {sheet ? (
        <Marks sheet={sheet} dropped={waiting} onLeave={() => setSheet(undefined)} />
      ) : (
        <WhichSheet onChoose={setSheet} />
      )}
    </Dialog>
  );
}

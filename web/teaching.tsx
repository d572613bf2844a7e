// Opens the teacher's dialogs, which need the whole of the wasm.

import type { VNode } from "preact";
import { wholeModule } from "./engine/module.ts";
import { openFile } from "./files.ts";
import { MarkingDialog, sheetBeingMarked } from "./marking/dialog.tsx";
import { SheetEditor } from "./sheets/editor.tsx";
import { hasAnswers } from "./sheets/pages.ts";
import { messageOf, reportProblem } from "./state/notice.ts";
import { work } from "./state/work.ts";
import { showDialog } from "./ui/dialog.tsx";

function showWhenLoaded(dialog: VNode) {
  wholeModule.then(
    () => showDialog(dialog),
    (error) => reportProblem(messageOf(error)),
  );
}

export const editSheet = () => showWhenLoaded(<SheetEditor />);

export function markHandIns(dropped?: File[]) {
  // A sheet with answers may be a student's copy.
  const first = hasAnswers(work.value) ? undefined : work.value.sheet;
  showWhenLoaded(<MarkingDialog first={first} dropped={dropped} />);
}

export function resumeMarkingAfterReload() {
  const first = sheetBeingMarked();
  if (first) showWhenLoaded(<MarkingDialog first={first} />);
}

/** Several files or an archive, dropped on a sheet, are a class's hand-ins. */
export function takeDropped(files: File[]) {
  const [first] = files;
  const isClass = files.length > 1 || /\.(zip|mbox|eml)$/i.test(first?.name ?? "");
  if (work.value.sheet && isClass) markHandIns(files);
  else if (first) openFile(first);
}

// The ways into the marking: the menu, dropped files, and a reload.

import type { Sheet } from "#types";
import { openFile } from "../files.ts";
import { showMarking } from "../lazy-dialogs.tsx";
import { hasAnswers } from "../sheets/pages.ts";
import { noteForTab, tabNote } from "../state/storage.ts";
import { isSheet, work } from "../state/work.ts";

const MARKED_SHEET = "marked-sheet";

export function markHandIns(dropped?: File[]) {
  // A sheet with answers may be a student's copy.
  showMarking(hasAnswers(work.value) ? undefined : work.value.sheet, dropped);
}

export const noteMarkedSheet = (sheet: Sheet | null) => noteForTab(MARKED_SHEET, sheet);

export function resumeMarkingAfterReload() {
  const noted = tabNote(MARKED_SHEET);
  if (isSheet(noted)) showMarking(noted);
}

/** Several files or an archive, dropped on a sheet, are a class's hand-ins. */
export function takeDropped(files: File[]) {
  const [first] = files;
  const isClass = files.length > 1 || /\.(zip|mbox|eml)$/i.test(first?.name ?? "");
  if (work.value.sheet && isClass) markHandIns(files);
  else if (first) openFile(first);
}

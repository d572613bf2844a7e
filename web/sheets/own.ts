// The sheets that a teacher is writing, each under a key of its own.

import { signal } from "@preact/signals";
import type { Sheet } from "#types";
import { newId } from "../state/drafts.ts";
import { askToPersist, load, remove, store, storedKeys } from "../state/storage.ts";
import { isSheet } from "../state/work.ts";
import { sameSheet } from "./pages.ts";

const PREFIX = "sheet.";

export interface OwnSheet {
  id: string;
  savedAt: number;
  /** It carries the format's version. */
  sheet: Sheet;
}

export const EMPTY_SHEET: Sheet = { version: 1, title: "", exercises: [] };

/** One that is damaged, or from a newer release, is passed over and left as it is. */
function stored(): OwnSheet[] {
  return storedKeys()
    .filter((key) => key.startsWith(PREFIX))
    .map((key) => ({ ...Object(load(key)), id: key.slice(PREFIX.length) }))
    .filter(({ savedAt, sheet }) => typeof savedAt === "number" && isSheet(sheet))
    .sort((a, b) => b.savedAt - a.savedAt);
}

/** The newest comes first. */
export const ownSheets = signal(stored());
export const lastSaveFailed = signal(false);

function refresh() {
  ownSheets.value = stored();
}
// Another tab's edits show here at once, so that no tab writes over them.
addEventListener("storage", (event) => event.key?.includes(PREFIX) && refresh());

export function saveSheet(id: string, sheet: Sheet) {
  askToPersist();
  lastSaveFailed.value = !store(PREFIX + id, { savedAt: Date.now(), sheet });
  refresh();
}

export function deleteSheet(id: string) {
  remove(PREFIX + id);
  refresh();
}

/** The id under which it is kept. */
export function adoptSheet(sheet: Sheet): string {
  const id = ownSheets.peek().find((own) => sameSheet(own.sheet, sheet))?.id ?? newId();
  saveSheet(id, sheet);
  return id;
}

/** An own sheet keeps an exercise's goals while its kind is changed and changed back. */
export function asHandedOut(sheet: Sheet): Sheet {
  const exercises = sheet.exercises.map((problem) =>
    problem.kind === "proof" ? problem : { ...problem, goals: [] },
  );
  return { ...sheet, exercises };
}

export const handedOutSheets = () => ownSheets.value.map(({ sheet }) => asHandedOut(sheet));

// A program that is open in this tab, and the rules by which it is kept as a draft.
//
// A visit goes on with the draft that it opens, so several tabs may show one draft. Whichever of
// them falls behind moves to a new draft, and none writes over text that it has not shown.

import { allDrafts, type Draft, deleteDraft, loadDraft, newId, saveDraft } from "./drafts.ts";
import { type ExerciseForm, isExerciseForm } from "./exercise-form.ts";
import { embedded } from "./preferences.ts";
import { replacesMost } from "./resemblance.ts";
import { isWork, type Work } from "./work.ts";

/** In characters. Typing over less than this is mending, and leaves no draft behind. */
const SHORTEST_WORTH_KEEPING = 40;

/** What one entry of the browser's history holds. */
export interface Entry {
  id: string;
  work: Work;
  exerciseForm?: ExerciseForm;
  /** The draft need not exist: the first edit makes it. */
  draftId: string;
  /** The time of the last edit. A change of panel or input is no edit. */
  savedAt: number;
  /** It was edited in this entry, and not only in an earlier one. */
  edited: boolean;
}

export function newEntry(work: Work): Entry {
  return { id: newId(), work, draftId: newId(), savedAt: Date.now(), edited: false };
}

export function entryOfDraft({ id, savedAt, work, exerciseForm }: Draft): Entry {
  return { id: newId(), work, exerciseForm, draftId: id, savedAt, edited: false };
}

/** The entry that an earlier load of the page left in the history, if it can be read. */
export function entryOfState(state: unknown): Entry | undefined {
  const saved: Entry = Object(state);
  if (!isWork(saved.work)) return undefined;
  // The history is written less often than the draft.
  const draft = loadDraft(saved.draftId);
  if (draft && draft.writer === saved.id && draft.savedAt >= saved.savedAt) {
    return { ...entryOfDraft(draft), edited: saved.edited };
  }
  const exerciseForm = isExerciseForm(saved.exerciseForm) ? saved.exerciseForm : undefined;
  // A new id, since a duplicated tab inherits its history.
  return { ...saved, id: newId(), exerciseForm };
}

export type Standing = "no draft" | "up to date" | "behind";

export function standingOf(entry: Entry): Standing {
  const draft = loadDraft(entry.draftId);
  if (!draft) return "no draft";
  return draft.savedAt > entry.savedAt ? "behind" : "up to date";
}

export const inNewDraft = (entry: Entry): Entry => ({ ...entry, draftId: newId() });

/** Undo has brought back a text that this entry left behind in a draft, so that copy can go. */
function deleteOwnCopy({ id, draftId, work }: Entry) {
  for (const draft of allDrafts()) {
    const isCopy = draft.writer === id && draft.id !== draftId && draft.work.source === work.source;
    if (isCopy) deleteDraft(draft.id);
  }
}

/** An edit that replaces most of the program begins another, and the old one stays a draft. */
export function afterEdit(entry: Entry, edit: Pick<Entry, "work" | "exerciseForm">): Entry {
  // A clock that was set back must not make the edit look older than the draft.
  const savedAt = Math.max(Date.now(), entry.savedAt + 1);
  const next = { ...entry, ...edit, savedAt, edited: true };
  const [before, after] = [entry.work.source, edit.work.source];
  const isScrap = entry.edited && before.length < SHORTEST_WORTH_KEEPING;
  // The answers to a sheet stay together.
  const mayLeaveDraft = !edit.work.sheet;
  const beginsAnother = mayLeaveDraft && !isScrap && replacesMost(before, after);
  if (beginsAnother || (mayLeaveDraft && replacesMost(after, before))) deleteOwnCopy(next);
  return beginsAnother || standingOf(entry) === "behind" ? inNewDraft(next) : next;
}

/** Says whether the draft will outlast the page. */
export function saveEntry({ id, draftId, savedAt, work, exerciseForm }: Entry): boolean {
  const frameLink = embedded ? location.hash : undefined;
  return saveDraft({ id: draftId, savedAt, work, exerciseForm, writer: id, frameLink });
}

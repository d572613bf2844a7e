// Edited programs, each under a key of its own.

import { type ExerciseForm, isExerciseForm } from "./exercise-form.ts";
import { askToPersist, load, remove, store, storedKeys } from "./storage.ts";
import { isWork, type Work } from "./work.ts";

const VERSION = 2;
/** Version 1 has none of the optional fields, and its inputs are numbers, which stay valid. */
const READABLE_VERSIONS = [1, VERSION];
const PREFIX = "draft.";

export interface Draft {
  id: string;
  savedAt: number;
  work: Work;
  exerciseForm?: ExerciseForm;
  /** The id of the history entry that wrote it last. */
  writer?: string;
  /** The fragment of the embedded page in which it was written last. */
  frameLink?: string;
}

export const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** Says whether the draft will outlast the page. */
export function saveDraft({ id, ...draft }: Draft): boolean {
  askToPersist();
  return store(PREFIX + id, { version: VERSION, ...draft });
}

/** A draft that is damaged, or from a newer release, is passed over and left as it is. */
export function loadDraft(id: string): Draft | undefined {
  const {
    version,
    savedAt,
    work,
    exerciseForm: form,
    writer,
    frameLink,
  } = Object(load(PREFIX + id));
  if (!READABLE_VERSIONS.includes(version) || typeof savedAt !== "number" || !isWork(work))
    return undefined;
  const exerciseForm = isExerciseForm(form) ? form : undefined;
  return { id, savedAt, work, exerciseForm, writer, frameLink };
}

export function deleteDraft(id: string) {
  remove(PREFIX + id);
}

/** The newest comes first. */
export function allDrafts(): Draft[] {
  return storedKeys()
    .filter((key) => key.startsWith(PREFIX))
    .flatMap((key) => loadDraft(key.slice(PREFIX.length)) ?? [])
    .sort((a, b) => b.savedAt - a.savedAt);
}

// Edited programs, each under a key of its own, so that no tab writes over another's.

import { load, remove, store, storedKeys } from "./storage.ts";
import { isWork, type Work } from "./work.ts";

const VERSION = 1;
const PREFIX = "draft.";

export interface Draft {
  id: string;
  savedAt: number;
  work: Work;
}

export const newDraftId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** Says whether the draft will outlast the page. */
export function saveDraft({ id, savedAt, work }: Draft): boolean {
  return store(PREFIX + id, { version: VERSION, savedAt, work });
}

/** A draft that is damaged, or from a newer release, is passed over and left as it is. */
export function loadDraft(id: string): Draft | undefined {
  const { version, savedAt, work } = Object(load(PREFIX + id));
  const readable = version === VERSION && typeof savedAt === "number" && isWork(work);
  return readable ? { id, savedAt, work } : undefined;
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

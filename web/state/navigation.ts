// Ties the work to the browser's history, to links and to drafts.
//
// Each history entry holds a copy of its work, so reload and Back need no storage. The first edit
// to a program also starts a draft, which only this tab writes to.

import { decodeLink, encodeLink } from "#wasm";
import { firstExample, workOfExample } from "../content/gallery.ts";
import { allDrafts, loadDraft, newDraftId, saveDraft } from "./drafts.ts";
import { messageOf, notice, reportProblem } from "./notice.ts";
import { embedded } from "./preferences.ts";
import { noteTabDraft, tabDraft } from "./storage.ts";
import { isWork, type View, type Work, work, workOfLink } from "./work.ts";

interface Entry {
  work: Work;
  savedAt: number;
  draftId: string;
  /** The draft exists. */
  edited: boolean;
}

/** Browsers refuse to rewrite history more often than about this. */
const HISTORY_INTERVAL_MS = 400;

const ownDraftIds = new Set<string>();
let entry: Entry;
let historyTimer: number | undefined;
let warnedOfStorage = false;

const plainAddress = () => location.pathname + location.search;

function newEntry(work: Work): Entry {
  const draftId = newDraftId();
  ownDraftIds.add(draftId);
  return { work, savedAt: Date.now(), draftId, edited: false };
}

function writeHistory(method: "pushState" | "replaceState", address?: string) {
  clearTimeout(historyTimer);
  historyTimer = undefined;
  try {
    history[method](entry, "", address);
  } catch {
    // The entry is too large, or the page is sandboxed. The draft still has the text.
  }
}

function flushHistory() {
  if (historyTimer !== undefined) writeHistory("replaceState");
}

function show(next: Entry) {
  if (next.draftId !== entry?.draftId) noteTabDraft(next.draftId);
  entry = next;
  work.value = next.work;
}

/** Applies one of the user's changes, and keeps it. */
export function change(changes: Partial<Work>) {
  const startsDraft = changes.source !== undefined && !entry.edited;
  const edited = entry.edited || startsDraft;
  show({ ...entry, work: { ...entry.work, ...changes }, savedAt: Date.now(), edited });

  if (edited && !saveDraft({ ...entry, id: entry.draftId }) && !warnedOfStorage && !embedded) {
    warnedOfStorage = true;
    reportProblem(
      "This browser's storage is blocked or full, so your edits last only while this tab is " +
        "open. To keep them, use Share or save a file.",
    );
  }
  // A link in the address bar no longer says what the page shows.
  if (startsDraft || location.hash) writeHistory("replaceState", plainAddress());
  else historyTimer ??= window.setTimeout(flushHistory, HISTORY_INTERVAL_MS);
}

export function changeView(changes: View) {
  change({ view: { ...entry.work.view, ...changes } });
}

/** Shows other work in a new history entry. With a `name`, it says so and offers to go back. */
export function open(next: Work, name?: string) {
  flushHistory();
  show(newEntry(next));
  writeHistory("pushState", plainAddress());
  const action = { label: "Undo", run: () => history.back() };
  notice.value = name === undefined ? null : { text: `Opened ${name}.`, action };
}

export function linkTo(shared: Work, search = ""): string {
  return new URL(`${location.pathname}${search}#${encodeLink(shared)}`, location.href).href;
}

export function showInAddressBar(link: string) {
  writeHistory("replaceState", plainAddress() + new URL(link).hash);
}

function entryInHistory(): Entry | undefined {
  const saved: Entry = Object(history.state);
  if (!isWork(saved.work)) return undefined;
  const draft = loadDraft(saved.draftId);
  const { work, savedAt } = draft && draft.savedAt >= saved.savedAt ? draft : saved;
  // A duplicated tab inherits its history, and must not write to the first tab's draft.
  if (!ownDraftIds.has(saved.draftId)) return newEntry(work);
  return { work, savedAt, draftId: saved.draftId, edited: saved.edited || draft !== undefined };
}

function offerEarlierDraft(linked: Work) {
  const exercise = JSON.stringify(linked.exercise);
  const earlier = allDrafts().find((draft) => JSON.stringify(draft.work.exercise) === exercise);
  if (!earlier || earlier.work.source === linked.source || embedded) return;
  notice.value = {
    text: linked.exercise
      ? "You have worked on this exercise before."
      : "This is the link's program. Your own are under Drafts.",
    action: { label: "Open my last draft", run: () => open(earlier.work) },
  };
}

function workInLink(): Work | undefined {
  if (!location.hash) return undefined;
  try {
    const link = decodeLink(location.hash);
    if (!link) return undefined;
    const linked = workOfLink(link);
    offerEarlierDraft(linked);
    return linked;
  } catch (error) {
    reportProblem(`${messageOf(error)} What you see is not the link's program.`);
    return undefined;
  }
}

function showCurrentEntry(otherwise: () => Work) {
  notice.value = null;
  const visited = entryInHistory();
  const linked = visited ? undefined : workInLink();
  show(visited ?? newEntry(linked ?? otherwise()));
  const addressIsTrue = visited ? !visited.edited : linked;
  writeHistory("replaceState", addressIsTrue ? undefined : plainAddress());
}

function resumeOwnDraft() {
  // Chromium drops the history's copy when a reload overtakes a change of address.
  const draft = history.state ? undefined : loadDraft(tabDraft() ?? "");
  if (draft) {
    entry = { work: draft.work, savedAt: draft.savedAt, draftId: draft.id, edited: true };
    writeHistory("replaceState");
  }
  if (history.state?.draftId) ownDraftIds.add(history.state.draftId);
}

export function startNavigation() {
  const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (arrival?.type === "reload") resumeOwnDraft();

  showCurrentEntry(() => allDrafts()[0]?.work ?? workOfExample(firstExample));
  addEventListener("popstate", () => showCurrentEntry(() => entry.work));
  addEventListener("beforeunload", flushHistory);
  addEventListener("pagehide", flushHistory);
}

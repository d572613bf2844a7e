// Ties the work to the browser's history and to links.
//
// Each history entry holds a copy of its work, so reload and Back need no storage.

import { batch, computed, signal } from "@preact/signals";
import { decodeLink, encodeLink } from "#wasm/first";
import { firstExample, workOfExample } from "../content/gallery.ts";
import {
  answersFrom,
  hasAnswers,
  pageOf,
  sameSheet,
  turnedTo,
  withAnswer,
  withoutPage,
} from "../sheets/pages.ts";
import { allDrafts, type Draft, loadDraft } from "./drafts.ts";
import {
  afterEdit,
  type Entry,
  entryOfDraft,
  entryOfState,
  inNewDraft,
  newEntry,
  saveEntry,
  standingOf,
} from "./entry.ts";
import { EMPTY_FORM, type ExerciseForm } from "./exercise-form.ts";
import { messageOf, notice, reportProblem } from "./notice.ts";
import { embedded } from "./preferences.ts";
import { isStorageBlocked, noteTabDraft, tabDraft } from "./storage.ts";
import { isReadOnly, type View, type Work, work, workOfLink } from "./work.ts";

/** Browsers refuse to rewrite history more often than about this. */
const HISTORY_INTERVAL_MS = 400;

const NO_STORAGE = embedded
  ? "This browser's storage is blocked or full for embedded pages, so a reload can lose your " +
    "edits. To keep them, use “Open in a new tab”."
  : "This browser's storage is blocked or full, so your edits last only while this tab is " +
    "open. To keep them, use Share or save a file.";

/** The entries shown since the page loaded. The history's copies may lack their last change. */
const entries = new Map<string, Entry>();
const shownEntry = signal<Entry | null>(null);
let entry: Entry;
let historyTimer: number | undefined;
let lastLink = "";
let lastSaveFailed = false;

/** Changes when another program is shown, and not when this one is edited. */
export const programId = computed(() => `${shownEntry.value?.id} ${pageOf(work.value)}`);
export const exerciseForm = computed(() => shownEntry.value?.exerciseForm ?? EMPTY_FORM);

/** A frame has no address bar to mislead, and finds its draft again by its link. */
const plainAddress = () => location.pathname + location.search + (embedded ? location.hash : "");

function writeHistory(method: "pushState" | "replaceState", address?: string) {
  clearTimeout(historyTimer);
  historyTimer = undefined;
  lastLink = location.hash || lastLink;
  noteTabDraft(entry.draftId, lastLink);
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
  entry = next;
  entries.set(next.id, next);
  batch(() => {
    shownEntry.value = next;
    work.value = next.work;
  });
}

/** Shows the present entry after a change, and brings the history up to date. */
function update(next: Entry) {
  const startsDraft = next.draftId !== entry.draftId || next.edited !== entry.edited;
  show(next);
  // A link in the address bar no longer says what the page shows.
  const showsOldLink = location.hash && !embedded;
  if (startsDraft || showsOldLink) writeHistory("replaceState", plainAddress());
  else historyTimer ??= window.setTimeout(flushHistory, HISTORY_INTERVAL_MS);
}

function save() {
  const failed = !saveEntry(entry);
  if (failed && !lastSaveFailed) reportProblem(NO_STORAGE);
  lastSaveFailed = failed;
}

/** Applies one of the user's changes, and keeps it. */
export function change(changes: Partial<Work>) {
  if ("source" in changes && isReadOnly.peek()) return;
  const merged = { ...entry.work, ...changes };
  const changed = "source" in changes && merged.sheet ? withAnswer(merged, merged.source) : merged;
  const isEdit = ["source", "student", "answers"].some((field) => field in changes);
  update(isEdit ? afterEdit(entry, { work: changed }) : { ...entry, work: changed });
  if (isEdit || standingOf(entry) === "up to date") save();
}

/** A setting that is undefined is taken out. */
export function changeView(changes: Partial<View>) {
  const settings = Object.entries({ ...entry.work.view, ...changes });
  change({ view: Object.fromEntries(settings.filter(([, value]) => value !== undefined)) as View });
}

/** Of the sheet's exercise that is shown, where that is no proof. */
export function changeAnswer(answer: string) {
  change({ answers: withAnswer(entry.work, answer).answers });
}

export function turnPage(page: number) {
  // Another program has other inputs, and perhaps no such variable.
  const { path, side, ...view } = entry.work.view;
  update({ ...entry, work: turnedTo({ ...entry.work, inputs: [], view }, page) });
  if (standingOf(entry) === "up to date") save();
}

export function changeExerciseForm(changes: Partial<ExerciseForm>) {
  const changed = { ...exerciseForm.value, ...changes };
  update(afterEdit(entry, { work: entry.work, exerciseForm: changed }));
  save();
}

/** Another tab has gone on with this draft. What was typed here stays, as a draft of its age. */
function keepOwnText() {
  if (!entry.edited || standingOf(entry) !== "behind") return;
  update(inNewDraft(entry));
  save();
}

function push(next: Entry, name?: string) {
  flushHistory();
  show(next);
  writeHistory("pushState", plainAddress());
  const action = { label: "Undo", run: () => history.back() };
  notice.value = name === undefined ? null : { text: `Opened ${name}.`, action };
}

/** Shows other work in a new history entry. With a `name`, it says so and offers to go back. */
export function open(next: Work, name?: string) {
  push(newEntry(next), name);
}

export function openDraft(draft: Draft) {
  // Another tab may have gone on with it since it was listed.
  push(entryOfDraft(loadDraft(draft.id) ?? draft), "a draft");
}

export function linkTo(shared: Work, search = ""): string {
  return new URL(`${location.pathname}${search}#${encodeLink(withoutPage(shared))}`, location.href)
    .href;
}

export function showInAddressBar(link: string) {
  writeHistory("replaceState", plainAddress() + new URL(link).hash);
}

/** The newest draft that someone who opens this link may be looking for. */
function earlierDraft({ exercise }: Work): Draft | undefined {
  const single = allDrafts().filter((draft) => !draft.work.sheet);
  return single.find((draft) =>
    embedded && !exercise
      ? draft.frameLink === location.hash
      : JSON.stringify(draft.work.exercise) === JSON.stringify(exercise),
  );
}

/** A blank sheet opens with the answers begun, also if its teacher has since revised it. */
function entryOfSheet(linked: Work): Entry {
  if (hasAnswers(linked) || linked.student) return newEntry(linked);
  const begun = allDrafts().filter(({ work }) => work.sheet?.title === linked.sheet?.title);
  const same = begun.find(({ work }) => sameSheet(work.sheet, linked.sheet));
  const earlier = same ?? begun.find(({ work }) => answersFrom(work, linked).some(Boolean));
  if (!earlier) return newEntry(linked);
  const action = { label: "Start afresh", run: () => open(linked, "a blank sheet") };
  notice.value = { text: "Your answers so far are restored.", action };
  if (same) return entryOfDraft(same);
  const { student } = earlier.work;
  const revised = { ...linked, student, answers: answersFrom(earlier.work, linked) };
  return newEntry(turnedTo(revised, pageOf(revised)));
}

/** Opens the link in a file, as if it had been followed. */
export function openLink(linked: Work, name: string) {
  push(entryOfLink(linked), name);
}

/** A link opens its own program, except that an embedded exercise opens the answer begun. */
function entryOfLink(linked: Work): Entry {
  if (linked.sheet) return entryOfSheet(linked);
  const earlier = earlierDraft(linked);
  if (!earlier) return newEntry(linked);
  const { exercise, source } = linked;
  // A link that holds claims, such as a model answer, is not the place where any answer was begun.
  const isSamePlace = earlier.frameLink === location.hash || source === exercise?.program;
  if (embedded && exercise && isSamePlace) {
    notice.value = { text: "Your answer is restored. A browser may clear it, so hand it in soon." };
    return entryOfDraft(earlier);
  }
  if (earlier.work.source !== source) {
    notice.value = {
      text: exercise
        ? "You have worked on this exercise before."
        : "This is the link's program. Your own are under Drafts.",
      action: { label: "Open my last draft", run: () => openDraft(earlier) },
    };
  }
  return newEntry(linked);
}

function entryInAddress(): Entry | undefined {
  try {
    const link = location.hash && decodeLink(location.hash);
    return link ? entryOfLink(workOfLink(link)) : undefined;
  } catch (error) {
    reportProblem(`${messageOf(error)} What you see is not the link's program.`);
    return undefined;
  }
}

function showCurrentEntry(visited: Entry | undefined, otherwise: () => Entry) {
  notice.value = null;
  const linked = visited ? undefined : entryInAddress();
  show(visited ?? linked ?? otherwise());
  const addressIsTrue = visited ? standingOf(visited) === "no draft" : linked;
  writeHistory("replaceState", addressIsTrue ? undefined : plainAddress());
}

/** Chromium drops the history's copy when a reload overtakes a change of address. */
function entryBeforeReload(): Entry | undefined {
  const draft = loadDraft(tabDraft(location.hash) ?? "");
  return draft && { ...entryOfDraft(draft), edited: true };
}

function entryOfPlainVisit(): Entry {
  const [last] = allDrafts();
  return last ? entryOfDraft(last) : newEntry(workOfExample(firstExample));
}

export function startNavigation() {
  showCurrentEntry(entryOfState(history.state) ?? entryBeforeReload(), entryOfPlainVisit);
  // A reload may have overtaken the news that another tab went on.
  keepOwnText();
  // Before the student begins, and again after the reload that lost an answer.
  if (embedded && entry.work.exercise && isStorageBlocked()) reportProblem(NO_STORAGE);
  addEventListener("popstate", () => {
    const visited = entries.get(history.state?.id) ?? entryOfState(history.state);
    showCurrentEntry(visited, () => entry);
  });
  addEventListener("storage", keepOwnText);
  addEventListener("beforeunload", flushHistory);
  addEventListener("pagehide", flushHistory);
}

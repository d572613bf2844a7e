// Local storage that never throws. What it cannot keep lasts in memory while the page is open.

const PREFIX = "tickbound.";
const unsaved = new Map<string, string>();

function orElse<T>(use: () => T, fallback: T): T {
  try {
    return use();
  } catch {
    return fallback;
  }
}

export function load(key: string): unknown {
  return orElse(
    () => JSON.parse(unsaved.get(key) ?? localStorage.getItem(PREFIX + key) ?? "null"),
    null,
  );
}

/** Says whether the value will outlast the page. */
export function store(key: string, value: unknown): boolean {
  const json = JSON.stringify(value);
  unsaved.set(key, json);
  return orElse(() => {
    localStorage.setItem(PREFIX + key, json);
    return unsaved.delete(key);
  }, false);
}

export function remove(key: string) {
  unsaved.delete(key);
  orElse(() => localStorage.removeItem(PREFIX + key), undefined);
}

export function storedKeys(): string[] {
  const ours = orElse(() => Object.keys(localStorage), []).filter((key) => key.startsWith(PREFIX));
  return [...new Set([...ours.map((key) => key.slice(PREFIX.length)), ...unsaved.keys()])];
}

export const isStorageBlocked = () => orElse(() => !localStorage, true);

let askedToPersist = false;

/** Asks the browser not to clear this site's storage when it runs short of room. It may refuse. */
export function askToPersist() {
  if (askedToPersist) return;
  askedToPersist = true;
  // Plain http has no such request.
  orElse(() => navigator.storage.persist().catch(console.warn), undefined);
}

/** Frames share their tab's storage, so each would find another's draft there. */
const ownsTab = window === window.top;
const TAB_PREFIX = `${PREFIX}tab-`;

/** A note lasts through a reload of this tab, and no longer. */
export function noteForTab(key: string, value: unknown) {
  if (!ownsTab) return;
  orElse(() => sessionStorage.setItem(TAB_PREFIX + key, JSON.stringify(value)), undefined);
}

export function tabNote(key: string): unknown {
  return ownsTab && orElse(() => JSON.parse(sessionStorage.getItem(TAB_PREFIX + key) ?? ""), null);
}

/** `link` is the last fragment that was in the address bar. */
export const noteTabDraft = (id: string, link: string) => noteForTab("draft", { id, link });

/** The draft that this tab showed before it was reloaded, unless `link` is a new one. */
export function tabDraft(link: string): string | undefined {
  const noted = Object(tabNote("draft"));
  return link === "" || link === noted.link ? noted.id : undefined;
}

/** Must run before anything slow, since a reload may come while the page is still loading. */
export function forgetTabNotesUnlessReloaded() {
  const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (!ownsTab || arrival?.type === "reload") return;
  const notes = orElse(() => Object.keys(sessionStorage), []);
  for (const key of notes) if (key.startsWith(TAB_PREFIX)) sessionStorage.removeItem(key);
}

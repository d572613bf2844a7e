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

/** Frames share their tab's storage, so each would find another's draft there. */
const ownsTab = window === window.top;
const TAB_DRAFT = `${PREFIX}tab-draft`;

export function noteTabDraft(id: string) {
  if (ownsTab) orElse(() => sessionStorage.setItem(TAB_DRAFT, id), undefined);
}

/** The draft that this tab last showed. */
export function tabDraft(): string | null {
  return ownsTab ? orElse(() => sessionStorage.getItem(TAB_DRAFT), null) : null;
}

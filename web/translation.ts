// Keeps the page live under a browser's translation.
//
// A translator rewrites or replaces text nodes, while Preact goes on writing to those that it made,
// so a figure would go stale. Here, an element loses its translation as soon as Preact changes its
// children, and the translator starts on it afresh.

import { options } from "preact";

/** Translators are told to leave these alone. */
const VERBATIM = "code, kbd, dd, .maths, .picture, .editor, .input-row > label";

/** What Preact put into an element that has been translated since. */
interface Original {
  children: Node[];
  /** Of the text nodes that now hold something else. */
  texts: Map<Text, string>;
}

const originals = new WeakMap<Element, Original>();
const observer = new MutationObserver(noteTranslations);

/** By the element whose children changed. The editor draws itself, and is passed over. */
function byElement(records: MutationRecord[]): Map<Element, MutationRecord[]> {
  const removedFrom = new Map<Node, Node>();
  for (const { target, removedNodes } of records) {
    for (const node of removedNodes) removedFrom.set(node, target);
  }
  const groups = new Map<Element, MutationRecord[]>();
  for (const record of records) {
    const { target } = record;
    const element =
      target instanceof Text ? (removedFrom.get(target) ?? target.parentNode) : target;
    if (!(element instanceof Element) || !element.isConnected) continue;
    if (element.closest(".editor")) continue;
    groups.set(element, [...(groups.get(element) ?? []), record]);
  }
  return groups;
}

function childrenBefore(element: Element, records: MutationRecord[]): Node[] {
  let children: Node[] = [...element.childNodes];
  for (const { addedNodes, removedNodes, previousSibling } of records.toReversed()) {
    const added = new Set(addedNodes);
    children = children.filter((node) => !added.has(node));
    children.splice(
      previousSibling ? children.indexOf(previousSibling) + 1 : 0,
      0,
      ...removedNodes,
    );
  }
  return children;
}

/** Takes the translation out of an element, and moves only the nodes that are out of place. */
function restore(element: Element, { children, texts }: Original) {
  originals.delete(element);
  for (const [node, text] of texts) node.data = text;
  for (const node of [...element.childNodes]) if (!children.includes(node)) node.remove();
  children.forEach((node, index) => {
    const present = element.childNodes[index] ?? null;
    if (present !== node) element.insertBefore(node, present);
  });
}

const digitsOf = (texts: (string | null)[]) => texts.join("").match(/\d/g)?.sort().join("");

/** A translation may arrive after its text has changed, or may drop a part of the sentence. */
function isFaithful(element: Element, { children, texts }: Original): boolean {
  const parts = new Set(children.filter((node) => node instanceof Element));
  const words = children.filter((node) => node instanceof Text);
  const translated = [...element.childNodes].filter((node) => !parts.has(node as Element));
  const digits = digitsOf(words.map((node) => texts.get(node) ?? node.data));
  const keepsDigits = !digits || digits === digitsOf(translated.map((node) => node.textContent));
  return keepsDigits && [...parts].every((part) => element.contains(part));
}

/** Preact inserts beside its own text nodes, so those that were taken out return, empty. */
function keepPlaces(element: Element, { children, texts }: Original) {
  children.forEach((node, index) => {
    if (!(node instanceof Text) || node.parentNode === element) return;
    if (!texts.has(node)) texts.set(node, node.data);
    node.data = "";
    const next = children.slice(index + 1).find((later) => later.parentNode === element);
    element.insertBefore(node, next ?? null);
  });
}

/** Whatever changes the page between two renderings is taken for a translator. */
function noteTranslations(records: MutationRecord[]) {
  for (const [element, changes] of byElement(records)) {
    const original = originals.get(element) ?? {
      children: childrenBefore(element, changes),
      texts: new Map(),
    };
    originals.set(element, original);
    const { children, texts } = original;
    for (const { target, oldValue } of changes) {
      const isFirstRewrite = target instanceof Text && !texts.has(target);
      if (isFirstRewrite && children.includes(target)) texts.set(target, oldValue ?? "");
    }
    // The reader asked for the original, and the translator put back the nodes that are now empty.
    const hasNoText = [...element.childNodes].every(
      (node) => children.includes(node) && !(node instanceof Text && node.data),
    );
    if (hasNoText) restore(element, original);
    else if (isFaithful(element, original)) keepPlaces(element, original);
    else {
      restore(element, original);
      element.setAttribute("translate", "no");
    }
  }
  observer.takeRecords();
}

/** Restores each translated element that Preact has just changed, with those changes. */
function dropStaleTranslations(records: MutationRecord[]) {
  for (const [element, changes] of byElement(records)) {
    const original = originals.get(element);
    if (!original) continue;
    const added = new Set(changes.flatMap(({ addedNodes }) => [...addedNodes]));
    for (const { target } of changes) original.texts.delete(target as Text);
    const children = original.children.filter((node) => element.contains(node) && !added.has(node));
    let previous = -1;
    for (const node of element.childNodes) {
      if (added.has(node)) children.splice(++previous, 0, node);
      else if (children.includes(node)) previous = children.indexOf(node);
    }
    restore(element, { children, texts: original.texts });
  }
  observer.takeRecords();
}

/** `page` must be rendered already, and change from now on only through Preact. */
export function stayLiveUnderTranslation(page: Element) {
  const markVerbatim = () => {
    for (const part of page.querySelectorAll(`:is(${VERBATIM}):not([translate])`)) {
      part.setAttribute("translate", "no");
    }
  };
  markVerbatim();
  observer.observe(page, { subtree: true, childList: true, characterDataOldValue: true });
  options.debounceRendering = (render) =>
    queueMicrotask(() => {
      noteTranslations(observer.takeRecords());
      render();
      dropStaleTranslations(observer.takeRecords());
      markVerbatim();
    });
}

// What a teacher has collected for one sheet. A class's answers outgrow local storage, so it is kept
// in IndexedDB, under the sheet's JSON.

import { createStore, entries, get, set, update } from "idb-keyval";
import type { Credit, HandIn, Sheet } from "#types";
import { isSheet } from "../state/work.ts";

const VERSION = 1;

export interface Book {
  version: number;
  sheet: Sheet;
  handIns: HandIn[];
  /** Sentences on what was no hand-in. */
  passedOver: string[];
  /** The points that the teacher gave, by `cellOf`. */
  overrides: Record<string, number>;
}

/** By `answerKey`. */
export type Credits = Map<string, Credit>;

export const cellOf = (rowId: number, position: number) => `${rowId} ${position}`;
export const answerKey = (position: number, answer: string) => `${position} ${answer}`;

export function emptyBook(sheet: Sheet): Book {
  return { version: VERSION, sheet, handIns: [], passedOver: [], overrides: {} };
}

const isBook = (value: unknown): value is Book =>
  Object(value).version === VERSION && isSheet(Object(value).sheet);

const store = createStore("tickbound", "marking");
const bookKey = (sheet: Sheet) => `book ${JSON.stringify(sheet)}`;
const creditsKey = (sheet: Sheet) => `credits ${JSON.stringify(sheet)}`;

export async function storedBooks(): Promise<Book[]> {
  return (await entries(store)).map(([, value]) => value).filter(isBook);
}

/** In one transaction, so that it keeps what another tab has added. */
export async function changeStoredBook(sheet: Sheet, change: (book: Book) => Book): Promise<Book> {
  let changed = emptyBook(sheet);
  const apply = (stored: unknown) => {
    if (stored !== undefined && !isBook(stored)) throw new Error("It is from a newer release.");
    changed = change(stored ?? changed);
    return changed;
  };
  await update(bookKey(sheet), apply, store);
  return changed;
}

/** Each build has another address. Its checker may mark otherwise, so it marks afresh. */
const BUILD = import.meta.url;

export async function storedCredits(sheet: Sheet): Promise<Credits> {
  const { build, credits } = Object(await get(creditsKey(sheet), store));
  return new Map(build === BUILD ? credits : []);
}

export async function storeCredits(sheet: Sheet, credits: Credits) {
  await set(creditsKey(sheet), { build: BUILD, credits }, store);
}

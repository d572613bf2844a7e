// Marks the hand-ins for one sheet, on workers, and keeps the table.

import { computed, signal } from "@preact/signals";
import type { Credit, HandIn, MarkedRow, Problem, Sheet } from "#types";
import { type Findings, rowsOfHandIns } from "#wasm";
import { pathOf } from "../dropped-files.ts";
import { Cancelled } from "../engine/channel.ts";
import { messageOf } from "../state/notice.ts";
import { askToPersist } from "../state/storage.ts";
import {
  answerKey,
  type Book,
  type Credits,
  cellOf,
  changeStoredBook,
  emptyBook,
  storeCredits,
  storedCredits,
} from "./book.ts";
import { Marker } from "./marker.ts";

/** As `FILE_BYTES` in Rust. A larger file is not even read. */
const MOST_BYTES = 256_000_000;
const PUBLISHING_MS = 250;
/** At least two, so that an endless answer holds up no other. */
const N_WORKERS = Math.min(Math.max(navigator.hardwareConcurrency || 2, 2), 4);

const BLANK: Credit = { standing: "blank", share: 0, message: "Not answered." };

export interface Activity {
  doing: "Reading" | "Marking";
  done: number;
  total: number;
}

export class Desk {
  readonly sheet: Sheet;
  readonly book;
  readonly activity = signal<Activity | null>(null);
  readonly isUnsaved = signal(false);
  readonly #credits = signal<Credits>(new Map());
  readonly #markers = Array.from({ length: N_WORKERS }, () => new Marker());
  /** Each job waits for the one before it. */
  #jobs = Promise.resolve();
  /** A job goes on only while this is as it was when the job was asked for. */
  #nStops = 0;

  readonly #handIns = computed(() => this.book.value.handIns);
  readonly #rows = computed(() => rowsOfHandIns(this.#handIns.value));

  readonly table = computed((): MarkedRow[] =>
    this.#rows.value.map((row) => ({
      row,
      credits: row.answers.map((answer, position) =>
        answer === "" ? BLANK : (this.#credits.value.get(answerKey(position, answer)) ?? null),
      ),
      overrides: row.answers.map(
        (_, position) => this.book.value.overrides[cellOf(row.id, position)] ?? null,
      ),
    })),
  );

  constructor(sheet: Sheet) {
    this.sheet = sheet;
    this.book = signal(emptyBook(sheet));
    this.#jobs = this.#load();
    this.resume();
  }

  async #load() {
    await this.#change((book) => book);
    this.#credits.value = await storedCredits(this.sheet).catch(() => new Map());
  }

  async #change(change: (book: Book) => Book) {
    try {
      if (this.isUnsaved.peek()) throw new Error("The stored table is behind.");
      this.book.value = await changeStoredBook(this.sheet, change);
    } catch {
      this.isUnsaved.value = true;
      this.book.value = change(this.book.peek());
    }
  }

  #enqueue(job: (isStopped: () => boolean) => Promise<void>) {
    const nStops = this.#nStops;
    this.#jobs = this.#jobs.then(async () => {
      await job(() => nStops !== this.#nStops).catch(console.error);
      this.activity.value = null;
    });
  }

  add(files: File[]) {
    askToPersist();
    this.#enqueue((isStopped) => this.#read(files, isStopped));
    this.resume();
  }

  resume() {
    this.#enqueue((isStopped) => this.#mark(isStopped));
  }

  /** It also gives back the workers' memory. */
  stop() {
    this.#nStops++;
    for (const marker of this.#markers) marker.replaceWorker();
  }

  /** Without points, the cell has its credit again. */
  override(rowId: number, position: number, points?: number) {
    const cell = cellOf(rowId, position);
    return this.#change((book) => {
      const { [cell]: _, ...others } = book.overrides;
      return { ...book, overrides: points === undefined ? others : { ...others, [cell]: points } };
    });
  }

  /** Returns what takes it back. */
  clear(): () => void {
    const before = this.book.peek();
    this.stop();
    this.#enqueue(async () => {
      await this.#change(() => emptyBook(this.sheet));
      await this.#publish(new Map());
    });
    return () => {
      this.#enqueue(() => this.#change(() => before));
      this.resume();
    };
  }

  async #findingsIn(file: File): Promise<Findings> {
    if (file.size > MOST_BYTES) throw new Error("It is over the limit of 256 MB.");
    const bytes = new Uint8Array(await file.arrayBuffer());
    return (this.#markers[0] as Marker).read(this.sheet, pathOf(file), bytes);
  }

  #unread(file: File, why: string): Findings {
    const handIn: HandIn = {
      submission: pathOf(file),
      student: null,
      context: null,
      answers: this.sheet.exercises.map(() => ""),
      remarks: [`It was not read. ${why}`],
    };
    return { handIns: [handIn], passedOver: [] };
  }

  async #read(files: File[], isStopped: () => boolean) {
    const found: Findings[] = [];
    const byPath = (a: File, b: File) =>
      pathOf(a).localeCompare(pathOf(b), "en", { numeric: true });
    for (const file of files.toSorted(byPath)) {
      this.activity.value = { doing: "Reading", done: found.length, total: files.length };
      try {
        if (isStopped()) throw new Cancelled();
        found.push(await this.#findingsIn(file));
      } catch (error) {
        const stopped = {
          handIns: [],
          passedOver: [`${pathOf(file)}: stopped before it was read`],
        };
        found.push(error instanceof Cancelled ? stopped : this.#unread(file, messageOf(error)));
      }
    }
    await this.#change((book) => ({
      ...book,
      handIns: [...book.handIns, ...found.flatMap(({ handIns }) => handIns)],
      passedOver: [...book.passedOver, ...found.flatMap(({ passedOver }) => passedOver)],
    }));
  }

  /** Answers that are the same are marked once. */
  #unmarked() {
    const answers = new Map<string, [Problem, string]>();
    for (const { row, credits } of this.table.peek()) {
      this.sheet.exercises.forEach((problem, position) => {
        const answer = row.answers[position] as string;
        if (!credits[position]) answers.set(answerKey(position, answer), [problem, answer]);
      });
    }
    return answers;
  }

  async #publish(credits: Credits) {
    this.#credits.value = new Map(credits);
    // What is not kept is marked again at the next visit.
    await storeCredits(this.sheet, credits).catch(console.warn);
  }

  async #mark(isStopped: () => boolean) {
    const [unmarked, credits] = [this.#unmarked(), new Map(this.#credits.peek())];
    if (unmarked.size === 0 || isStopped()) return;
    const [queue, nBefore] = [unmarked.entries(), credits.size];
    const publish = () => {
      this.activity.value = {
        doing: "Marking",
        done: credits.size - nBefore,
        total: unmarked.size,
      };
      return this.#publish(credits);
    };
    async function work(marker: Marker) {
      for (const [key, [problem, answer]] of queue) {
        if (isStopped()) return;
        credits.set(key, await marker.credit(problem, answer));
      }
    }
    publish();
    const timer = setInterval(publish, PUBLISHING_MS);
    await Promise.allSettled(this.#markers.map(work));
    clearInterval(timer);
    await publish();
  }
}

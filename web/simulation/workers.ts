// Shares workers among streams of tasks, and gives each stream its results in order.

import type { Reply, Request, Results, Setup, Task } from "./protocol.ts";

/** A worker's next task waits in its queue, so that it never idles while the page is busy. */
const TASKS_PER_WORKER = 2;
/** Wasm cannot be interrupted. A worker that stays this long on unwanted work is replaced. */
const PATIENCE_MS = 50;

export interface Stream<K extends keyof Results = keyof Results> {
  source: string;
  tasks: Iterator<Task<K>>;
  onResult(result: Results[K]): void;
  /** Called once, unless the stream is closed first. */
  onEnd(error?: Error): void;
}

interface Assignment {
  stream: Stream;
  task: Task;
  result?: Results[keyof Results];
}

interface Hand {
  worker: Worker;
  /** The program that it was last told. */
  source?: string;
  queue: Assignment[];
}

export class Workers {
  readonly #setup: Setup;
  readonly #size: number;
  #hands: Hand[] = [];
  /** Each open stream, with the tasks whose results it has yet to get. The next to serve is first. */
  readonly #open = new Map<Stream, Assignment[]>();
  /** Tasks that were queued on a worker which has been replaced. */
  #orphans: Assignment[] = [];

  constructor(setup: Setup, size: number) {
    this.#setup = setup;
    this.#size = size;
  }

  open<K extends keyof Results>(stream: Stream<K>) {
    this.#open.set(stream, []);
    this.#dispatch();
  }

  close<K extends keyof Results>(stream: Stream<K>) {
    if (!this.#open.delete(stream)) return;
    for (const hand of this.#hands) this.#watch(hand);
  }

  /** Ends every worker. Later work starts new ones. */
  release() {
    for (const hand of this.#hands) this.#retire(hand);
    this.#dispatch();
  }

  #dispatch() {
    for (let depth = 0; depth < TASKS_PER_WORKER; depth++) {
      for (let index = 0; index < this.#size; index++) {
        if ((this.#hands[index]?.queue.length ?? 0) > depth) continue;
        const assignment = this.#nextAssignment();
        if (!assignment) return;
        this.#assign(this.#hands[index] ?? this.#hire(), assignment);
      }
    }
  }

  #nextAssignment(): Assignment | undefined {
    this.#orphans = this.#orphans.filter(({ stream }) => this.#open.has(stream));
    if (this.#orphans.length > 0) return this.#orphans.shift();
    for (const [stream, pending] of this.#open) {
      const { done, value: task } = stream.tasks.next();
      if (done) {
        if (pending.length === 0) this.#end(stream);
        continue;
      }
      const assignment = { stream, task };
      this.#open.delete(stream);
      this.#open.set(stream, [...pending, assignment]);
      return assignment;
    }
  }

  #assign(hand: Hand, assignment: Assignment) {
    const { source } = assignment.stream;
    const request: Request = { ...assignment.task, ...(source !== hand.source && { source }) };
    hand.source = source;
    hand.queue.push(assignment);
    hand.worker.postMessage(request);
  }

  #hire(): Hand {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), {
      type: "module",
      name: "simulation",
    });
    const hand: Hand = { worker, queue: [] };
    worker.postMessage(this.#setup);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#receive(hand, data);
    worker.onerror = ({ message }) =>
      this.#receive(hand, { error: message ?? "its worker could not be loaded", trapped: true });
    this.#hands.push(hand);
    return hand;
  }

  #receive(hand: Hand, reply: Reply) {
    const assignment = hand.queue.shift();
    const trapped = "error" in reply && reply.trapped;
    if (trapped) this.#retire(hand);
    else this.#watch(hand);

    if (assignment && "value" in reply) {
      assignment.result = reply.value;
      this.#deliver(assignment.stream);
    } else if (assignment && "error" in reply) {
      const message = trapped ? `The simulator broke down: ${reply.error}` : reply.error;
      this.#end(assignment.stream, new Error(message));
    }
    this.#dispatch();
  }

  #deliver(stream: Stream) {
    for (;;) {
      const pending = this.#open.get(stream);
      const result = pending?.[0]?.result;
      if (!result) return;
      pending.shift();
      stream.onResult(result);
    }
  }

  #end(stream: Stream, error?: Error) {
    if (!this.#open.has(stream)) return;
    this.close(stream);
    stream.onEnd(error);
  }

  #watch(hand: Hand) {
    const [current] = hand.queue;
    if (!current || this.#open.has(current.stream)) return;
    setTimeout(() => {
      if (hand.queue[0] !== current) return;
      this.#retire(hand);
      this.#dispatch();
    }, PATIENCE_MS);
  }

  #retire(hand: Hand) {
    hand.worker.terminate();
    this.#hands = this.#hands.filter((other) => other !== hand);
    this.#orphans.push(...hand.queue.splice(0));
  }
}

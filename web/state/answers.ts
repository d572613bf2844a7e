// Hooks that bring the results of workers into components. An outdated result stays at hand,
// marked as such, so that panels dim instead of blinking.

import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Cancelled, Crashed } from "../engine/channel.ts";
import type { Questions } from "../engine/protocol.ts";
import type { Job } from "../simulation/pool.ts";
import { analyser, boundedMean, finishedReport, result } from "./analysis.ts";
import { messageOf } from "./notice.ts";
import { question as chosenQuery } from "./question.ts";

export interface Outcome<T> {
  value?: T;
  error?: string;
  /** It is about what the page shows now. */
  fresh: boolean;
}

export interface Answer<T> extends Outcome<T> {
  /** The text that it is about. */
  about?: string;
  /** It will be asked again once the analysis has finished. */
  isProvisional?: boolean;
}

/** These need not wait for the variance. It changes no proof, but gives the plots a tail. */
const EARLY: Partial<Record<keyof Questions, "once" | "twice">> = {
  proof: "once",
  plotBounds: "twice",
};

/** Asks the analysis a question, again whenever either changes. Null asks nothing. */
export function useAnswer<Q extends keyof Questions>(
  question: Q,
  args: Parameters<Questions[Q]> | null,
): Answer<ReturnType<Questions[Q]>> {
  type Reply = Omit<Answer<ReturnType<Questions[Q]>>, "fresh"> & { asked: object; query?: number };
  const basis = EARLY[question] ? boundedMean : finishedReport;
  const analysis = basis.value;
  const isProvisional = EARLY[question] === "twice" && !finishedReport.value;
  const asked = useMemo(() => ({}), [analysis, JSON.stringify(args)]);
  const [answer, setAnswer] = useState<Reply>();
  const previous = useRef(Promise.resolve());

  // Before the next frame, and so before the analysis goes on.
  useLayoutEffect(() => {
    if (!analysis || !args) return;
    let wanted = true;
    // One question at a time, so that dragging a slider builds up no queue.
    previous.current = previous.current.then(async () => {
      if (!wanted || basis.peek() !== analysis) return;
      const about = result.peek()?.text;
      const query = chosenQuery.peek();
      try {
        const value = await analyser.ask(question, ...args);
        setAnswer({ asked, about, query, isProvisional, value });
      } catch (error) {
        if (error instanceof Cancelled || error instanceof Crashed) return;
        setAnswer({ asked, about, query, error: messageOf(error) });
      }
    });
    return () => {
      wanted = false;
    };
  }, [asked, isProvisional]);

  if (answer?.query !== chosenQuery.value) return { fresh: false };
  return { ...answer, fresh: answer?.asked === asked };
}

export interface RunningJob<T> extends Outcome<T> {
  state: "running" | "stopped" | "done";
  stop(): void;
  restart(): void;
}

/** Runs a job of the simulation pool, anew whenever `key` changes. Null runs nothing. */
export function useJob<T>(
  key: string | null,
  start: (onProgress: (value: T) => void) => Job<T>,
): RunningJob<T> {
  const [attempt, setAttempt] = useState(0);
  const started = useMemo(() => ({}), [key, attempt]);
  const [latest, setLatest] = useState<{ started: object; value?: T; error?: string }>();
  const [ended, setEnded] = useState<{ started: object; state: "stopped" | "done" }>();
  const job = useRef<Job<T> | null>(null);

  useEffect(() => {
    if (key === null) return;
    let wanted = true;
    const running = start((value) => wanted && setLatest({ started, value }));
    job.current = running;
    running.done.then(
      (value) => wanted && setEnded({ started, state: value === null ? "stopped" : "done" }),
      (error) => {
        if (!wanted) return;
        setLatest({ started, error: messageOf(error) });
        setEnded({ started, state: "stopped" });
      },
    );
    return () => {
      wanted = false;
      running.stop();
    };
  }, [started]);

  const idle = key === null ? "done" : "running";
  return {
    value: latest?.value,
    error: latest?.error,
    fresh: latest?.started === started,
    state: ended?.started === started ? ended.state : idle,
    stop: () => job.current?.stop(),
    restart: () => setAttempt(attempt + 1),
  };
}

// Questions to one marking worker, from components whose text may change at each key.

import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../state/notice.ts";
import { Marker } from "./marker.ts";

const PAUSE_MS = 300;

const marker = new Marker();
let previous = Promise.resolve();

interface Reply<T> {
  value?: T;
  error?: string;
}

/** Asks anew once `key` has changed and rested. Null asks nothing. It is empty until the reply. */
export function useMarker<T>(key: string | null, ask: (marker: Marker) => Promise<T>): Reply<T> {
  const [reply, setReply] = useState<Reply<T> & { key: string }>();
  useEffect(() => {
    if (key === null) return;
    let wanted = true;
    async function askInTurn() {
      if (!wanted || key === null) return;
      try {
        setReply({ key, value: await ask(marker) });
      } catch (error) {
        setReply({ key, error: messageOf(error) });
      }
    }
    const timer = setTimeout(() => {
      previous = previous.then(askInTurn);
    }, PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key]);
  return reply?.key === key ? reply : {};
}

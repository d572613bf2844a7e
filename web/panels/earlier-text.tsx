// Marks a result that the editor's text has moved on from.

import { useEffect, useState } from "preact/hooks";
import { text } from "../state/work.ts";

/** Most results are replaced sooner, and a label would blink at each key. */
const PATIENCE_MS = 400;

interface Props {
  /** The text that the result is about. */
  about: string | undefined;
}

function useIsEarlier(about: Props["about"]): boolean {
  const isEarlier = about !== undefined && about !== text.value;
  const [lingers, setLingers] = useState(false);
  useEffect(() => {
    setLingers(false);
    if (!isEarlier) return;
    const timer = setTimeout(() => setLingers(true), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, [isEarlier]);
  return isEarlier && lingers;
}

const TAG = <span class="tag">of an earlier text</span>;

export function EarlierTag({ about }: Props) {
  return useIsEarlier(about) ? TAG : null;
}

/** On a line of its own, after the result's name. */
export function EarlierLine({ about, name }: Props & { name: string }) {
  if (!useIsEarlier(about)) return null;
  return (
    <p class="caption">
      {name} {TAG}
    </p>
  );
}

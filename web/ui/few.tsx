import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";

interface FewProps<T> {
  of: T[];
  atATime: number;
  children(item: T, index: number): ComponentChildren;
}

/** The start of a list that may be long enough to stall the page, and a button for more. */
export function Few<T>({ of: items, atATime, children }: FewProps<T>) {
  const [count, setCount] = useState(atATime);
  return (
    <>
      {items.slice(0, count).map(children)}
      {items.length > count && (
        <button type="button" class="more" onClick={() => setCount(count + atATime)}>
          Show more ({items.length - count} left)
        </button>
      )}
    </>
  );
}

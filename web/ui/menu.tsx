import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";

interface MenuProps {
  label: string;
  /** For screen readers, where several menus share a label. */
  fullLabel?: string;
  children: ComponentChildren;
}

/** A button that unfolds a few controls, until one of its buttons or anything else is pressed. */
export function Menu({ label, fullLabel, children }: MenuProps) {
  const [unfolded, setUnfolded] = useState(false);
  const opener = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLDivElement>(null);

  useEffect(() => {
    if (!unfolded) return;
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true };
    const holds = (event: Event) => opener.current?.parentNode?.contains(event.target as Node);
    const foldIfOutside = (event: Event) => holds(event) || setUnfolded(false);
    const foldAndReturn = () => {
      opener.current?.focus();
      // Later, so that a pressed button still gets its click.
      setTimeout(() => setUnfolded(false));
    };
    addEventListener("pointerdown", foldIfOutside, options);
    addEventListener("focusin", foldIfOutside, options);
    addEventListener("keydown", (event) => event.key === "Escape" && foldAndReturn(), options);
    list.current?.addEventListener(
      "click",
      (event) => (event.target as Element).closest("button") && foldAndReturn(),
      options,
    );
    return () => listening.abort();
  }, [unfolded]);

  return (
    <div class="menu">
      <button
        type="button"
        class="quiet"
        ref={opener}
        aria-label={fullLabel}
        aria-expanded={unfolded}
        onClick={() => setUnfolded(!unfolded)}
      >
        {label}
      </button>
      <div class="menu-list" ref={list} hidden={!unfolded}>
        {children}
      </div>
    </div>
  );
}

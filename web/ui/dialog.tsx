import { signal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Scrollable } from "./scrollable.tsx";

/** The dialog that is open, if any. */
export const dialog = signal<VNode | null>(null);

export function showDialog(next: VNode) {
  dialog.value = next;
}

/** Through the browser, which then returns the focus to where it was. */
export function closeDialog() {
  document.querySelector("dialog")?.close();
}

interface DialogProps {
  title: string;
  wide?: boolean;
  children: ComponentChildren;
}

export function Dialog({ title, wide, children }: DialogProps) {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => element.current?.showModal(), []);
  return (
    <dialog
      ref={element}
      class={wide ? "wide" : undefined}
      aria-labelledby="dialog-title"
      onClose={() => {
        dialog.value = null;
      }}
      onPointerDown={(event) => event.target === element.current && closeDialog()}
    >
      <div class="bar">
        <h2 id="dialog-title">{title}</h2>
        <button type="button" class="quiet" onClick={closeDialog}>
          Close
        </button>
      </div>
      <Scrollable>{children}</Scrollable>
    </dialog>
  );
}

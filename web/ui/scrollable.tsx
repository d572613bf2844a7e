import type { ComponentProps } from "preact";

/** The part of a pane or dialog that scrolls. It takes the focus, so that keys can scroll it too. */
export function Scrollable({ prose, ...props }: ComponentProps<"div"> & { prose?: boolean }) {
  // biome-ignore lint/a11y/noNoninteractiveTabindex: see above
  return <div class={prose ? "body prose" : "body"} tabIndex={0} {...props} />;
}

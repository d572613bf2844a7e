// A plot, drawn by Rust at the size that it has on the screen.

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Plot, PlotLook } from "#types";
import { drawPlot } from "#wasm";
import { messageOf } from "../state/notice.ts";
import { dark, projector } from "../state/preferences.ts";
import type { Drawable } from "../state/simulation.ts";

/** Light, and of one size on every screen, as suits a handout. */
export function svgForExport({ data, subject, tally }: Drawable, caption: string): string {
  const look = { width: 720, height: 480, fontSize: 14, dark: false };
  return drawPlot(data, subject, look, tally, caption).svg;
}

function draw({ data, subject, tally }: Drawable, look: PlotLook): Plot {
  try {
    return drawPlot(data, subject, look, tally);
  } catch (error) {
    return { svg: "", sentence: `The plot could not be drawn: ${messageOf(error)}` };
  }
}

/** While there is nothing to draw, the last picture stays, dimmed. */
export function Figure({ drawable, isSolving }: { drawable: Drawable | null; isSolving: boolean }) {
  const frame = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const element = frame.current as HTMLElement;
    const observer = new ResizeObserver(() =>
      // In the next frame, since a new picture resizes the element again.
      requestAnimationFrame(() => setWidth(element.clientWidth)),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  const fontSize = projector.value ? 16 : 13;
  const height = Math.round(Math.min(Math.max(0.62 * width, 20 * fontSize), 30 * fontSize));
  const last = useRef<Plot | null>(null);
  const plot = useMemo(() => {
    const look = { width, height, fontSize, dark: dark.value };
    if (drawable && width > 0) last.current = draw(drawable, look);
    return last.current;
  }, [drawable, width, fontSize, dark.value]);

  return (
    <figure
      class={drawable ? undefined : "stale"}
      data-testid="plot"
      aria-busy={!drawable || isSolving}
    >
      <div
        class="picture"
        ref={frame}
        style={{ minHeight: height }}
        role="img"
        aria-label="The plot, which the caption describes"
        dangerouslySetInnerHTML={{ __html: plot?.svg ?? "" }}
      />
      <figcaption>{plot?.sentence}</figcaption>
    </figure>
  );
}

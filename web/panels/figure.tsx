// A plot, drawn by Rust at the size that it has on the screen.

import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Plot, PlotLook } from "#types";
import { drawPlot } from "#wasm";
import { fullPanel } from "../state/lectern.ts";
import { messageOf } from "../state/notice.ts";
import { dark, projector } from "../state/preferences.ts";
import type { Drawable } from "../state/simulation.ts";

const USUAL_FONT_SIZE = 13;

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

/** The frame's width, the height left for it in its panel, and the size of the text around it. */
function useRoom(frame: RefObject<HTMLElement | null>) {
  const [room, setRoom] = useState({ width: 0, height: 0, textSize: 0 });
  useLayoutEffect(() => {
    const element = frame.current as HTMLElement;
    const panel = element.closest(".body") as HTMLElement;
    function measure() {
      const [width, height] = [element.clientWidth, panel.clientHeight - element.offsetTop];
      const now = { width, height, textSize: Number.parseFloat(getComputedStyle(panel).fontSize) };
      setRoom((last) => (JSON.stringify(last) === JSON.stringify(now) ? last : now));
    }
    // In the next frame, since a new picture resizes the element again.
    const resizes = new ResizeObserver(() => requestAnimationFrame(measure));
    const controls = new MutationObserver(() => requestAnimationFrame(measure));
    resizes.observe(element);
    resizes.observe(panel);
    controls.observe(panel, { childList: true });
    return () => {
      resizes.disconnect();
      controls.disconnect();
    };
  }, []);
  return room;
}

/** Before a class, a plot has labels as large as the text, and fits without scrolling. */
function sizeIn({ width, height, textSize }: ReturnType<typeof useRoom>) {
  const isForClass = projector.value || fullPanel.value;
  const fontSize = isForClass ? textSize : USUAL_FONT_SIZE;
  const usual = Math.min(Math.max(0.62 * width, 20 * fontSize), 30 * fontSize);
  // Three lines are left for the caption.
  const fitting = Math.min(height - 4.5 * fontSize, 1.2 * width);
  const hasWholeColumn = fullPanel.value || (projector.value && innerWidth >= 46 * textSize);
  return { width, fontSize, height: Math.round(hasWholeColumn ? fitting : usual) };
}

/** While there is nothing to draw, the last picture stays, dimmed. */
export function Figure({ drawable, isSolving }: { drawable: Drawable | null; isSolving: boolean }) {
  const frame = useRef<HTMLDivElement>(null);
  const { width, height, fontSize } = sizeIn(useRoom(frame));
  const last = useRef<Plot | null>(null);
  const plot = useMemo(() => {
    const look = { width, height, fontSize, dark: dark.value };
    if (drawable && width > 0) last.current = draw(drawable, look);
    return last.current;
  }, [drawable, width, height, fontSize, dark.value]);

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

// A chain as boxes and arrows.

import { useEffect, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Diagram } from "../solving/diagram.ts";
import type { Area, Layout, Request } from "../solving/layout.ts";
import { projector } from "../state/preferences.ts";
import { withMinus } from "../ui/number.tsx";

/** More could not be followed. */
const MOST_ARROWS = 200;
/** A wider picture is shrunk to fit a phone, and so can be enlarged. */
const NARROW_WIDTH = 380;
const LINE_SPACING = 1.25;

/** Undefined while it is made. A text says why there is none. */
function useLayout(diagram: Diagram, fontSize: number): Layout | string | undefined {
  const [made, setMade] = useState<{ diagram: Diagram; layout: Layout | string }>();
  useEffect(() => {
    const finish = (layout: Layout | string) => setMade({ diagram, layout });
    if (diagram.arrows.length > MOST_ARROWS) return finish("It has too many arrows to draw.");
    const worker = new Worker(new URL("../solving/layout.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => finish(data);
    worker.onerror = (event) => {
      event.preventDefault();
      finish(`It could not be drawn: ${event.message ?? "the worker could not be loaded"}.`);
    };
    const font = `600 ${fontSize}px ${getComputedStyle(document.body).fontFamily}`;
    worker.postMessage({ ...diagram, font, lineHeight: LINE_SPACING * fontSize } satisfies Request);
    return () => worker.terminate();
  }, [diagram, fontSize]);
  return made?.diagram === diagram ? made.layout : undefined;
}

function Label({ x, y, width, height, lines, value }: Area & { lines: string[]; value?: string }) {
  const all = value ? [...lines, value] : lines;
  return (
    <>
      <rect x={x - width / 2} y={y - height / 2} width={width} height={height} rx={5} />
      {all.map((line, index) => (
        <text
          key={index}
          class={index === lines.length ? "value" : undefined}
          x={x}
          y={y}
          dy={`${(index - (all.length - 1) / 2) * LINE_SPACING}em`}
        >
          {withMinus(line)}
        </text>
      ))}
    </>
  );
}

interface DrawingProps {
  layout: Layout;
  fontSize: number;
  isEnlarged: boolean;
  /** Called with the state that is clicked. */
  onChoose?: (position: number) => void;
}

function Drawing({ layout, fontSize, isEnlarged, onChoose }: DrawingProps) {
  const { width, height, boxes, arrows } = layout;
  const head = useId();
  return (
    <svg
      viewBox={`0 0 ${width} ${height}`}
      style={{ maxWidth: width, minWidth: isEnlarged ? width : 0, fontSize }}
      role="img"
      aria-label="The chain, which the table under it lists"
    >
      <marker id={head} markerWidth={7} markerHeight={6} refX={7} refY={3} orient="auto">
        <path d="M0,0L7,3L0,6z" />
      </marker>
      {arrows.map(({ kind, path }, index) => (
        <path key={index} class={`arrow ${kind}`} d={path} marker-end={`url(#${head})`} />
      ))}
      {arrows
        .filter(({ lines }) => lines.length > 0)
        .map((arrow, index) => (
          <g key={index} class="label">
            <Label {...arrow} />
          </g>
        ))}
      {boxes.map(({ position, ...box }) => {
        const choose = position !== undefined && onChoose ? () => onChoose(position) : undefined;
        return (
          // biome-ignore lint/a11y/noStaticElementInteractions: the list of states does the same
          <g key={box.id} class={`box ${box.kind}${choose ? " choosable" : ""}`} onClick={choose}>
            <Label {...box} />
          </g>
        );
      })}
    </svg>
  );
}

/** It shows the whole picture at first. Enlarged, it scrolls, and starts at the first state. */
function Frame({ layout, fontSize, onChoose }: Omit<DrawingProps, "isEnlarged">) {
  const [wantsLarge, setWantsLarge] = useState(false);
  const isWide = layout.width > NARROW_WIDTH;
  const isEnlarged = wantsLarge && isWide;
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [element, start] = [frame.current as HTMLElement, layout.boxes[0] as Area];
    element.scrollTo(start.x - element.clientWidth / 2, start.y - start.height);
  }, [layout, isEnlarged]);
  return (
    <>
      {isWide && (
        <button type="button" class="link" onClick={() => setWantsLarge(!wantsLarge)}>
          {isEnlarged ? "Fit the picture" : "Show at full size"}
        </button>
      )}
      <div
        class={isEnlarged ? "chain-picture enlarged" : "chain-picture"}
        ref={frame}
        translate={false}
        tabIndex={isEnlarged ? 0 : undefined}
      >
        <Drawing layout={layout} fontSize={fontSize} isEnlarged={isEnlarged} onChoose={onChoose} />
      </div>
    </>
  );
}

export function ChainPicture({
  diagram,
  onChoose,
}: { diagram: Diagram } & Pick<DrawingProps, "onChoose">) {
  const fontSize = projector.value ? 16 : 12.5;
  const layout = useLayout(diagram, fontSize);
  if (typeof layout === "object")
    return <Frame layout={layout} fontSize={fontSize} onChoose={onChoose} />;
  return (
    <p class="empty" aria-busy={!layout}>
      {layout ?? "Drawing…"}
    </p>
  );
}

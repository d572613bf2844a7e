// A worker that places one diagram, which can take too long for the page's own thread. It is loaded,
// and with it the library, only when a chain is drawn.

import { Graph, layout, type Point } from "@dagrejs/dagre";
import type { Arrow, Box, Diagram } from "./diagram.ts";

/** By its centre. */
export interface Area extends Point {
  width: number;
  height: number;
}

export interface Layout {
  width: number;
  height: number;
  boxes: (Box & Area)[];
  /** The area is that of the label. */
  arrows: (Arrow & Area & { path: string })[];
}

export interface Request extends Diagram {
  /** As in CSS. */
  font: string;
  lineHeight: number;
}

const PADDING = 6;
/** Leaves room for a loop between a box and its label. */
const GAP = 22;

/** A curve from the first point to the last, which rounds the corners between. */
function smoothPath(points: Point[]): string {
  const at = ({ x, y }: Point) => `${x.toFixed(1)},${y.toFixed(1)}`;
  const pieces = points.map((point, index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    if (!before || !after) return `${before ? "L" : "M"}${at(point)}`;
    const towards = ({ x, y }: Point) => at({ x: (x + point.x) / 2, y: (y + point.y) / 2 });
    return `L${towards(before)}Q${at(point)} ${towards(after)}`;
  });
  return pieces.join("");
}

/** The library leaves room for a loop and places its label, but its points miss the box. */
function loopPath(box: Area, kind: Arrow["kind"]): string {
  const [side, rise] = [box.x + box.width / 2, kind === "call" ? 15 : 9];
  const [top, bottom, far] = [box.y - rise, box.y + rise, side + 1.3 * GAP];
  return `M${side},${top}C${far},${top - 5} ${far},${bottom + 5} ${side},${bottom}`;
}

function layOut({ boxes, arrows, direction, font, lineHeight }: Request): Layout {
  const context = new OffscreenCanvas(1, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;
  context.font = font;
  // The page shows a minus sign, which is wider than a hyphen.
  const widthOf = (line: string) => context.measureText(line.replaceAll("-", "−")).width;
  const sizeOf = (lines: string[], padding: number) => ({
    width: Math.max(0, ...lines.map(widthOf)) + 2 * padding,
    height: lines.length * lineHeight + padding,
  });
  const graph = new Graph({ multigraph: true });
  // Side by side, no state has a loop.
  const gap = direction === "TB" ? GAP : PADDING;
  graph.setGraph({
    rankdir: direction,
    nodesep: gap,
    edgesep: gap,
    ranksep: 26,
    marginx: 8,
    marginy: 8,
  });
  for (const { id, lines, value } of boxes) {
    graph.setNode(id, sizeOf(value ? [...lines, value] : lines, PADDING));
  }
  for (const { from, to, kind, lines } of arrows) {
    graph.setEdge(from, to, lines.length > 0 ? { ...sizeOf(lines, 2), labelpos: "c" } : {}, kind);
  }
  layout(graph);
  return {
    width: graph.graph().width ?? 0,
    height: graph.graph().height ?? 0,
    boxes: boxes.map((box) => ({ ...graph.node(box.id), ...box })),
    arrows: arrows.map((arrow) => {
      const placed = graph.edge(arrow.from, arrow.to, arrow.kind);
      const isLoop = arrow.from === arrow.to;
      const path = isLoop ? loopPath(graph.node(arrow.to), arrow.kind) : smoothPath(placed.points);
      return { ...placed, ...arrow, path };
    }),
  };
}

self.onmessage = ({ data }: MessageEvent<Request>) => postMessage(layOut(data));

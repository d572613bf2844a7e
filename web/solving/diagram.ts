// Turns a chain into boxes and arrows, with their words. `layout.ts` then places them.

import type { ChainView, StateView, Transition } from "#types";

export interface Box {
  id: string;
  kind: StateView["sequel"] | "choice" | "end";
  lines: string[];
  /** Its last line, which stands out. */
  value?: string;
  /** Among the states, if it is one. */
  position?: number;
}

export interface Arrow {
  from: string;
  to: string;
  kind: "step" | "call" | "choice";
  lines: string[];
}

export interface Diagram {
  boxes: Box[];
  arrows: Arrow[];
  /** From top to bottom, or from left to right. */
  direction: "TB" | "LR";
}

/** The table has what these leave out. */
const MOST_LINES = 4;
const MOST_LINES_OF_ONE_STATE = 12;
const LONGEST_LINE = 34;
/** Past both of these, the arrows of a whole chain cross too often to be followed. */
const FEW_ARROWS = 16;
const ARROWS_PER_BOX = 2.5;

export const CHOICES = ["* is true", "* is false"];

export const SEQUELS = {
  shown: undefined,
  not_shown: "steps not shown",
  unexplored: "not explored",
  fails: "run-time error",
};

export const nameOf = (position: number) => `s${position}`;

export function targetOf(state: StateView, { target }: Transition): string {
  if (target !== null) return nameOf(target);
  return state.is_in_call ? "return" : "end";
}

/** A chance, what is paid, and whom it calls. */
export function stepInWords({ chance, cost, calls }: Transition): string {
  const paid = cost === "0" ? [] : [`pay ${cost}`];
  return [chance, ...paid, ...calls.map((call) => `call ${nameOf(call)}`)].join(", ");
}

export function valuesOf({ values, pending_calls: pending }: StateView): string[] {
  if (pending === 0) return values;
  return [...values, pending === 1 ? "1 call pending" : `${pending} calls pending`];
}

function shortened(lines: string[], most = MOST_LINES): string[] {
  const kept =
    lines.length > most
      ? [...lines.slice(0, most - 1), `and ${lines.length - most + 1} more`]
      : lines;
  // Only at a space, so that no number turns into another.
  const cut = (line: string) => `${line.slice(0, line.lastIndexOf(" ", LONGEST_LINE) + 1)}…`;
  return kept.map((line) => (line.length > LONGEST_LINE ? cut(line) : line));
}

function boxOf(state: StateView, position: number): Box {
  const title = `${nameOf(position)}, line ${state.line}`;
  const lines = [title, ...shortened(valuesOf(state)), SEQUELS[state.sequel] ?? []].flat();
  return {
    id: nameOf(position),
    kind: state.sequel,
    lines,
    value: state.value ?? undefined,
    position,
  };
}

/** Steps to one state share an arrow, on which each has a line. */
function arrowsOf(from: string, state: StateView, steps: Transition[], mostLines: number): Arrow[] {
  const targets = new Set(steps.map((step) => targetOf(state, step)));
  const called = new Set(steps.flatMap((step) => step.calls));
  const linesTo = (to: string) =>
    shortened(steps.filter((step) => targetOf(state, step) === to).map(stepInWords), mostLines);
  return [
    ...[...targets].map((to): Arrow => ({ from, to, kind: "step", lines: linesTo(to) })),
    ...[...called].map((call): Arrow => ({ from, to: nameOf(call), kind: "call", lines: [] })),
  ];
}

/** Adds the steps of a state, whose box is named `from`. */
function addSteps({ boxes, arrows }: Diagram, from: string, state: StateView, mostLines: number) {
  for (const [choice, steps] of state.choices.entries()) {
    const id = state.choices.length === 1 ? from : `${from} ${choice}`;
    if (id !== from) {
      boxes.push({ id, kind: "choice", lines: [CHOICES[choice] as string] });
      arrows.push({ from, to: id, kind: "choice", lines: [] });
    }
    arrows.push(...arrowsOf(id, state, steps, mostLines));
  }
}

const ENDS = ["end", "return"].map((id): Box => ({ id, kind: "end", lines: [id] }));

const reached = (boxes: Box[], { arrows }: Diagram) =>
  boxes.filter(({ id }) => arrows.some(({ to }) => to === id));

export function diagramOf({ states }: ChainView): Diagram {
  const diagram: Diagram = { boxes: states.map(boxOf), arrows: [], direction: "TB" };
  for (const [position, state] of states.entries()) {
    addSteps(diagram, nameOf(position), state, MOST_LINES);
  }
  diagram.boxes.push(...reached(ENDS, diagram));
  return diagram;
}

/** One state, and beside it all that it leads to, which may be itself again. */
export function diagramOfState({ states }: ChainView, position: number): Diagram {
  const state = states[position] as StateView;
  const own = { ...boxOf(state, position), id: "own", position: undefined };
  const diagram: Diagram = { boxes: [own], arrows: [], direction: "LR" };
  addSteps(diagram, own.id, state, MOST_LINES_OF_ONE_STATE);
  diagram.boxes.push(...reached([...states.map(boxOf), ...ENDS], diagram));
  // From left to right, the layout stacks them upwards.
  diagram.arrows.reverse();
  return diagram;
}

export const isDense = ({ boxes, arrows }: Diagram) =>
  arrows.length > Math.max(FEW_ARROWS, ARROWS_PER_BOX * boxes.length);

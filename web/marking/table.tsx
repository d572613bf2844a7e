// The marks: a row for each student, and a cell for each exercise.

import { useState } from "preact/hooks";
import type { MarkedRow, Problem, Sheet } from "#types";
import { STANDINGS } from "../sheets/standing.ts";
import { mostPoints, shownPoints } from "../sheets/wording.ts";
import { Words } from "../ui/words.tsx";

const ROWS_AT_A_TIME = 500;

export interface Cell {
  rowId: number;
  position: number;
}

export const nameOf = ({ row }: MarkedRow) => row.student ?? "No name";

/** Undefined while it is not marked. */
export function pointsOf({ credits, overrides }: MarkedRow, problem: Problem, position: number) {
  const credit = credits[position];
  return overrides[position] ?? (credit ? credit.share * problem.points : undefined);
}

interface Props {
  sheet: Sheet;
  opened: Cell | undefined;
  onOpen(cell: Cell): void;
}

function Row({ sheet, marked, opened, onOpen }: Props & { marked: MarkedRow }) {
  const { id, submission, context, remarks } = marked.row;
  const all = sheet.exercises.map((problem, position) => pointsOf(marked, problem, position));
  const cells = all.map((points, position) => {
    const { tone, sign, words } =
      marked.overrides[position] === null
        ? STANDINGS[marked.credits[position]?.standing ?? "checking"]
        : { tone: undefined, sign: "✎", words: "Your mark" };
    const shown = points === undefined ? "" : shownPoints(points);
    return (
      <td key={position}>
        <button
          type="button"
          class={tone}
          title={words}
          aria-label={`${nameOf(marked)}, exercise ${position + 1}: ${shown} (${words})`}
          aria-current={opened?.rowId === id && opened.position === position}
          onClick={() => onOpen({ rowId: id, position })}
        >
          {shown} {sign}
        </button>
      </td>
    );
  });
  return (
    <tr>
      <th scope="row">
        {nameOf(marked)}
        <span class="hint">{context ? `${submission}: ${context}` : submission}</span>
      </th>
      {cells}
      <td class="total">{shownPoints(all.reduce((sum: number, points = 0) => sum + points, 0))}</td>
      <td class="detail">
        <Words text={remarks.join(" ")} />
      </td>
    </tr>
  );
}

export function Table({ rows, ...props }: Props & { rows: MarkedRow[] }) {
  const [count, setCount] = useState(ROWS_AT_A_TIME);
  return (
    <div class="marks">
      <table data-testid="marks">
        <thead>
          <tr>
            <th scope="col">Student</th>
            {props.sheet.exercises.map(({ title, points }, position) => (
              <th key={position} scope="col" title={title}>
                {position + 1} <span class="hint">of {points}</span>
              </th>
            ))}
            <th scope="col">
              Total <span class="hint">of {mostPoints(props.sheet)}</span>
            </th>
            <th scope="col">Remarks</th>
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, count).map((marked) => (
            <Row key={marked.row.id} marked={marked} {...props} />
          ))}
        </tbody>
      </table>
      {rows.length > count && (
        <button type="button" class="more" onClick={() => setCount(count + ROWS_AT_A_TIME)}>
          Show more ({rows.length - count} left)
        </button>
      )}
    </div>
  );
}

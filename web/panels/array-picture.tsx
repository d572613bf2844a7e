// An array in the stepper: a strip of cells for one index, and a table for two.

import type { ArrayView, CellView } from "#types";
import { counted } from "../ui/number.tsx";
import { Scrollable } from "../ui/scrollable.tsx";

function Cell({ cell }: { cell: CellView | null | undefined }) {
  if (!cell) return <code>…</code>;
  const { value, changed } = cell;
  return (
    <code class={changed ? "cell changed" : "cell"} title={changed ? "Just set" : undefined}>
      {value}
    </code>
  );
}

const Index = ({ index }: { index: string | null }) => <small>{index ?? "…"}</small>;

function Strip({ name, columns, cells }: ArrayView) {
  return (
    <ol aria-label={`The elements of ${name}, each under its index`}>
      {columns.map((index, column) => (
        <li key={column}>
          <Index index={index} />
          <Cell cell={cells[0]?.[column]} />
        </li>
      ))}
    </ol>
  );
}

function Grid({ name, columns, rows, cells }: ArrayView) {
  return (
    <Scrollable class="grid">
      <table aria-label={`The elements of ${name}, in a row for each first index`}>
        <tr>
          <td />
          {columns.map((index, column) => (
            <th key={column} scope="col">
              <Index index={index} />
            </th>
          ))}
        </tr>
        {rows?.map((index, row) => (
          <tr key={row}>
            <th scope="row">
              <Index index={index} />
            </th>
            {columns.map((_, column) => (
              <td key={column}>
                <Cell cell={cells[row]?.[column]} />
              </td>
            ))}
          </tr>
        ))}
      </table>
    </Scrollable>
  );
}

export function ArrayPicture(array: ArrayView) {
  const { name, nSet, rows } = array;
  const set = `${counted(nSet)} ${nSet === 1 ? "element" : "elements"} set`;
  return (
    <div class="array" data-testid={`array-${name}`}>
      <p>
        <code>{rows ? `${name}[row, column]` : name}</code>:{" "}
        <small>{nSet === 0 ? "all elements are 0" : `${set}; any that is not set is 0`}</small>
      </p>
      {nSet > 0 && (rows ? <Grid {...array} /> : <Strip {...array} />)}
    </div>
  );
}

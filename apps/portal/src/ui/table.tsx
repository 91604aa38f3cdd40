import {
  type ColumnDef,
  getCoreRowModel,
  getSortedRowModel,
  type Header,
  useReactTable,
} from '@tanstack/react-table';
import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useRef } from 'react';

export interface Column<Row> {
  name: string;
  /** What it is sorted by, and shows unless it has a `cell`. */
  value?: (row: Row) => string | number | null | undefined;
  cell?: (row: Row) => ReactNode;
  /** In place of its name. */
  head?: ReactNode;
  kind?: 'number' | 'prose' | 'action';
  /** In pixels. If any column has one, the table's layout does not depend on its rows. */
  width?: number;
}

interface TableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: Column<Row>[];
  /** Shown in place of a table with no rows. */
  empty?: ReactNode;
  keyOf?: (row: Row) => string;
}

const ROW_HEIGHT = 33;
/** Of a longer table, only the rows in sight are in the page. */
const MOST_ROWS_DRAWN = 60;

export function Table<Row>({ label, rows, columns, empty, keyOf }: TableProps<Row>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const table = useReactTable({
    data: rows as Row[],
    columns: columns.map(definitionOf),
    getCoreRowModel: getCoreRowModel(),
    getSortedRowModel: getSortedRowModel(),
    getRowId: keyOf,
    autoResetAll: false,
  });
  const sorted = table.getRowModel().rows;
  const long = rows.length > MOST_ROWS_DRAWN && !columns.some(({ kind }) => kind === 'prose');
  const window = useVirtualizer({
    enabled: long,
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });
  if (rows.length === 0 && empty) return empty;

  const drawn = long ? window.getVirtualItems().map(({ index }) => index) : [...sorted.keys()];
  const [first, last] = [drawn.at(0) ?? 0, drawn.at(-1) ?? -1];
  const fixed = columns.some(({ width }) => width);
  return (
    <div
      ref={scroller}
      className={long ? 'table long' : 'table'}
      role="group"
      aria-label={label}
      tabIndex={0}
    >
      <table
        className={fixed ? 'fixed' : undefined}
        aria-label={label}
        aria-rowcount={rows.length + 1}
      >
        <thead>
          <tr aria-rowindex={1}>
            {table.getFlatHeaders().map((header, k) => (
              <Heading key={header.id} header={header} column={columns[k]} />
            ))}
          </tr>
        </thead>
        <tbody>
          <Gap rows={first} />
          {drawn.map((index) => (
            <tr key={sorted[index].id} aria-rowindex={index + 2}>
              {columns.map(({ cell, value, kind }, k) => (
                <td key={k} className={kind}>
                  {(cell ?? value)?.(sorted[index].original)}
                </td>
              ))}
            </tr>
          ))}
          <Gap rows={rows.length - 1 - last} />
        </tbody>
      </table>
    </div>
  );
}

function definitionOf<Row>({ value }: Column<Row>, index: number): ColumnDef<Row> {
  const id = String(index);
  return value
    ? { id, accessorFn: (row) => value(row) ?? undefined, sortUndefined: 'last' }
    : { id };
}

function Gap({ rows }: { rows: number }): ReactNode {
  return rows > 0 && <tr aria-hidden style={{ height: rows * ROW_HEIGHT }} />;
}

function Heading<Row>({
  header,
  column,
}: {
  header: Header<Row, unknown>;
  column: Column<Row>;
}): ReactNode {
  const { name, head, value, kind, width } = column;
  const order = header.column.getIsSorted();
  return (
    <th
      scope="col"
      className={kind}
      style={{ width }}
      aria-sort={order ? (order === 'asc' ? 'ascending' : 'descending') : undefined}
    >
      {head ??
        (value ? (
          <button type="button" onClick={header.column.getToggleSortingHandler()}>
            {name}
          </button>
        ) : (
          <span className={kind === 'action' ? 'unseen' : undefined}>{name}</span>
        ))}
    </th>
  );
}

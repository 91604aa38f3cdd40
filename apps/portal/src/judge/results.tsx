import type { Plot, ResultTable } from 'pinchoff/methods';
import type { ReactNode } from 'react';
import { saveRows } from '../plots/export.js';
import { Figures } from '../plots/figure.js';
import { useAddress } from '../ui/address.js';
import { Select } from '../ui/form.js';
import { Section } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { type Column, Table } from '../ui/table.js';
import { quantity } from '../ui/words.js';

const LONGEST_IN_LINE = 60;

/** The items of the section that the address names, and the control that changes it. */
function useSection<Item extends { section?: string }>(
  items: readonly Item[],
): [Item[], ReactNode] {
  const [query, change] = useAddress();
  const nameOf = ({ section = 'General' }: Item): string => section;
  const names = [...new Set(items.map(nameOf))];
  const name = names.find((one) => one === query.get('section')) ?? names[0];
  const control = names.length > 1 && (
    <div className="filters">
      <Select
        label={`Section (of ${names.length})`}
        options={names}
        value={name}
        onChange={({ target }) => change({ section: target.value })}
      />
    </div>
  );
  return [items.filter((item) => nameOf(item) === name), control];
}

export function ResultPlots({ plots }: { plots: readonly Plot[] }): ReactNode {
  const [shown, control] = useSection(plots);
  if (plots.length === 0) return <Empty title="There are no plots" />;
  return (
    <>
      {control}
      <Figures charts={shown} />
    </>
  );
}

export function ResultTables({ tables }: { tables: readonly ResultTable[] }): ReactNode {
  const [shown, control] = useSection(tables);
  if (tables.length === 0) return <Empty title="There are no tables" />;
  return (
    <>
      {control}
      {shown.map((table, index) => (
        <ResultSheet key={`${index} ${table.title}`} table={table} />
      ))}
    </>
  );
}

function ResultSheet({ table: { title, columns, rows } }: { table: ResultTable }): ReactNode {
  const shown = columns.map(({ label, unit = '' }, k): Column<ResultTable['rows'][number]> => {
    const cells = rows.map((row) => row[k]);
    const wordy = cells.some((cell) => typeof cell === 'string' && cell.length > LONGEST_IN_LINE);
    return {
      name: label || 'Item',
      kind: wordy ? 'prose' : cells.some((cell) => typeof cell === 'number') ? 'number' : undefined,
      value: (row) => row[k],
      cell: ({ [k]: cell }) =>
        typeof cell === 'string' ? cell : quantity(cell ?? undefined, unit),
    };
  });
  const save = (): void =>
    saveRows(title, [
      columns.map(({ label, unit }) => (unit ? `${label} (${unit})` : label)),
      ...rows.map((row) => row.map((cell) => cell ?? undefined)),
    ]);
  return (
    <Section
      title={title}
      actions={
        <button aria-label={`Save ${title} as CSV`} onClick={save}>
          CSV
        </button>
      }
    >
      <Table label={title} rows={rows} columns={shown} />
    </Section>
  );
}

import type { Schemas } from 'pinchoff/client';
import type { ReactNode } from 'react';
import { toggled } from './address.js';
import { Status } from './badges.js';
import { Hash } from './copyable.js';
import { type Column, Table } from './table.js';
import { capitalised, fileSize, when } from './words.js';

export function timeColumn<Key extends string>(
  name: string,
  key: Key,
  absent?: string,
): Column<Record<NoInfer<Key>, string | null>> {
  return { name, value: (row) => row[key], cell: (row) => when(row[key], absent) };
}

/** Tick boxes that choose rows by their ids. */
export function tickColumn<Row extends { id: string; name: string }>(
  rows: readonly Row[],
  chosen: readonly string[],
  choose: (ids: string[]) => void,
): Column<Row> {
  const ticked = new Set(chosen);
  const all = rows.length > 0 && rows.every(({ id }) => ticked.has(id));
  return {
    name: 'Select',
    head: (
      <input
        type="checkbox"
        aria-label="Select all"
        checked={all}
        onChange={() => choose(all ? [] : rows.map(({ id }) => id))}
      />
    ),
    cell: ({ id, name }) => (
      <input
        type="checkbox"
        aria-label={`Select ${name}`}
        checked={ticked.has(id)}
        onChange={() => choose(toggled(chosen, id))}
      />
    ),
  };
}

interface FileTableProps<File> {
  label: string;
  files: readonly File[];
  urlOf?: (file: File) => string;
}

export function FileTable<File extends Schemas['File']>({
  label,
  files,
  urlOf,
}: FileTableProps<File>): ReactNode {
  return (
    <Table
      label={label}
      rows={files}
      columns={[
        {
          name: 'File',
          value: ({ name }) => name,
          cell: (file) =>
            urlOf ? (
              <a href={urlOf(file)} download>
                {file.name}
              </a>
            ) : (
              file.name
            ),
        },
        {
          name: 'Size',
          kind: 'number',
          value: ({ size }) => size,
          cell: ({ size }) => fileSize(size),
        },
        { name: 'SHA-256', cell: ({ sha256 }) => <Hash of={sha256} /> },
      ]}
    />
  );
}

export function CheckTable({ checks }: { checks: Schemas['Check'][] }): ReactNode {
  return (
    <Table
      label="Checks"
      rows={checks}
      columns={[
        { name: 'Check', cell: ({ name }) => capitalised(name) },
        { name: 'Verdict', cell: ({ passed }) => <Status of={passed ? 'passed' : 'failed'} /> },
        { name: 'What was found', kind: 'prose', cell: ({ detail }) => detail },
      ]}
    />
  );
}

import { groupBy } from 'pinchoff/numerics';
import { recognise } from '../columns/headings.js';
import { type Column, type Frame, selectRows } from './frame.js';
import { rowsWhere } from '../columns/rows.js';

/**
 * A long table holds many sweeps. They are told apart by a column that numbers them, or else by
 * the settings: the columns that hold still while frequency moves, as a measured current need not.
 */
export function splitSweeps(frame: Frame, frequency: Column): Frame[] {
  const numbering = frame.columns.filter(isNumbering);
  const columns = frame.columns.filter((column) => !numbering.includes(column));
  const keys = numbering.length > 0 ? numbering : settings(columns, frequency);
  const rest = { ...frame, columns };
  if (keys.length === 0) return [rest];
  const rows = rowsWhere(frequency.values.length);
  const groups = groupBy(rows, (row) => keys.map(({ values }) => values[row]).join());
  return groups.size > 1 ? [...groups.values()].map((group) => selectRows(rest, group)) : [rest];
}

export function isNumbering({ name }: Column): boolean {
  return /^sweep$/i.test(name);
}

function settings(columns: Column[], frequency: Column): Column[] {
  const hertz = frequency.values;
  const points = new Set(hertz).size;
  const sweeps = hertz.length / points;
  // One point that two bands share does not make two sweeps.
  if (sweeps < 1.2) return [];
  const candidates = columns.filter(
    (column) =>
      column !== frequency &&
      !column.imaginary &&
      !/^(nf|rn)/.test(recognise(column.name)?.meaning ?? ''),
  );
  const isOuter = hertz.every((value, row) => row === 0 || value >= hertz[row - 1]);
  if (isOuter) return candidates.filter(({ values }) => new Set(values).size <= Math.ceil(sweeps));
  return candidates.filter(({ values }) =>
    values.every(
      (value, row) =>
        row === 0 || !(hertz[row] > hertz[row - 1]) || Object.is(value, values[row - 1]),
    ),
  );
}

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
  const keys =
    numbering.length > 0 ? numbering.map(({ values }) => values) : keysIn(columns, frequency);
  const rest = { ...frame, columns };
  if (keys.length === 0) return [rest];
  const rows = rowsWhere(frequency.values.length);
  const groups = groupBy(rows, (row) => keys.map((values) => values[row]).join());
  return groups.size > 1 ? [...groups.values()].map((group) => selectRows(rest, group)) : [rest];
}

export function isNumbering({ name }: Column): boolean {
  return /^sweep$/i.test(name);
}

function keysIn(columns: Column[], frequency: Column): Float64Array[] {
  const sweeps = frequency.values.length / new Set(frequency.values).size;
  // One point that two bands share does not make two sweeps.
  if (sweeps < 1.2) return [];
  const steady = settings(columns, frequency, sweeps);
  const given = (among: Column[], meaning: string): boolean =>
    among.some(({ name }) => recognise(name)?.meaning === meaning);
  const readBack = ['vgs', 'vds'].some((volts) => given(columns, volts) && !given(steady, volts));
  return [...steady.map(({ values }) => values), ...(readBack ? [passes(frequency.values)] : [])];
}

/** A voltage that is read back never holds still, so each pass over the frequencies is a sweep. */
function passes(hertz: Float64Array): Float64Array {
  const isOuter = rises(hertz);
  const seen = new Set<number>();
  let pass = 0;
  return hertz.map((value) => {
    if (seen.has(value)) {
      pass++;
      if (!isOuter) seen.clear();
    } else if (isOuter) pass = 0;
    seen.add(value);
    return pass;
  });
}

function rises(hertz: Float64Array): boolean {
  return hertz.every((value, row) => row === 0 || value >= hertz[row - 1]);
}

function settings(columns: Column[], frequency: Column, sweeps: number): Column[] {
  const hertz = frequency.values;
  const candidates = columns.filter(
    (column) =>
      column !== frequency &&
      !column.imaginary &&
      !/^(nf|rn)/.test(recognise(column.name)?.meaning ?? ''),
  );
  if (rises(hertz))
    return candidates.filter(({ values }) => new Set(values).size <= Math.ceil(sweeps));
  return candidates.filter(({ values }) =>
    values.every(
      (value, row) =>
        row === 0 || !(hertz[row] > hertz[row - 1]) || Object.is(value, values[row - 1]),
    ),
  );
}

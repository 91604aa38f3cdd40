import { InputError, LimitError, type ProgressListener, stage, type Warning } from 'pinchoff/core';
import { type Measurement, writeCsv } from 'pinchoff/formats';
import { type Complex, groupBy, spread } from 'pinchoff/numerics';
import { type Bias, describeBias } from 'pinchoff/rf';
import type { OutputFile } from '../method.js';
import { type Axis, type Plot, series } from '../plot.js';
import type { ResultTable } from '../result.js';
import { outputStems } from './names.js';

/** A result keeps this many rows of a table and points of a curve; the files have them all. */
const MOST_ROWS = 201;
const MOST_POINTS = 1001;
/** How many sweeps of an upload get plots of their own. */
export const MOST_PLOTTED = 6;

export function about(file: string, messages: readonly string[]): Warning[] {
  return messages.map((message) => ({ file, message }));
}

/** Names the file in any `InputError` that some work throws. */
export function withinFile<Value>(file: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error.inFile(file) : error;
  }
}

/** Works on each file. One that is at fault is passed over with a warning, unless all of them are. */
export function eachFile<Item extends Pick<Measurement, 'file'>, Value>(
  items: readonly Item[],
  progress: ProgressListener,
  work: (item: Item, progress: ProgressListener) => Value,
): { done: Value[]; warnings: Warning[] } {
  const faults: InputError[] = [];
  const done = items.flatMap((item, index) => {
    const share = stage(progress, index / items.length, (index + 1) / items.length, item.file);
    share({ fraction: 0, message: 'starting' });
    try {
      return [work(item, share)];
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof LimitError) throw error;
      faults.push(error.inFile(item.file));
      return [];
    }
  });
  if (done.length === 0 && faults.length > 0) throw faults[0];
  return {
    done,
    warnings: faults.map(({ location, reason }) => ({
      ...location,
      message: `passed over: ${reason}`,
    })),
  };
}

/** 'amp.mdm, Vgs = 0 V, Vds = 2 V'. */
export function placeName(file: string, bias: Bias): string {
  return Object.keys(bias).length > 0 ? `${file}, ${describeBias(bias)}` : file;
}

type Cell = number | string | undefined;

export interface Column<Value extends Cell = number | undefined> {
  label: string;
  unit?: string;
  /** Undefined, or not finite, where there is no value. */
  values: ArrayLike<Value>;
}

type Reader<Row, Value> = readonly [label: string, unit: string, read: (row: Row) => Value];

/** Columns from a list of rows: each is a label, a unit, and how to read it from a row. */
export function columnsOf<Row>(
  rows: readonly Row[],
  readers: readonly Reader<Row, number | undefined>[],
): Column[];
export function columnsOf<Row, Value extends Cell = Cell>(
  rows: readonly Row[],
  readers: readonly Reader<Row, NoInfer<Value>>[],
): Column<Value>[];
export function columnsOf<Row>(
  rows: readonly Row[],
  readers: readonly Reader<Row, Cell>[],
): Column<Cell>[] {
  return readers.map(([label, unit, read]) => ({ label, unit, values: rows.map(read) }));
}

export function complexColumns(
  label: string,
  unit: string,
  values: readonly (Complex | undefined)[],
): Column[] {
  return [
    { label: `Re ${label}`, unit, values: values.map((value) => value?.re) },
    { label: `Im ${label}`, unit, values: values.map((value) => value?.im) },
  ];
}

function cellOf(value: Cell): number | string | null {
  return typeof value === 'string' || Number.isFinite(value) ? (value ?? null) : null;
}

/** Every row. Columns that hold nothing are left out. */
export function fullTable(
  title: string,
  section: string,
  columns: readonly Column<Cell>[],
): ResultTable {
  const filled = columns
    .map((column) => ({ ...column, cells: Array.from(column.values, cellOf) }))
    .filter(({ cells }) => cells.some((cell) => cell !== null));
  return {
    title,
    section,
    columns: filled.map(({ label, unit }) => (unit ? { label, unit } : { label })),
    rows: (filled.at(0)?.cells ?? []).map((_, row) => filled.map(({ cells }) => cells[row])),
  };
}

/** Thinned, if it is too long to read. */
export function shortTable(table: ResultTable): ResultTable {
  if (table.rows.length <= MOST_ROWS) return table;
  const title = `${table.title} (${MOST_ROWS} of ${table.rows.length} rows)`;
  return { ...table, title, rows: spread(table.rows, MOST_ROWS) };
}

/** Several tables follow each other, and a first column holds the section of each. */
export function csvOf(...tables: ResultTable[]): string {
  const headings = tables.map(({ columns }) =>
    columns.map(({ label, unit }) => (unit ? `${label} (${unit})` : label)),
  );
  const header = [...new Set(headings.flat())];
  const rows = tables.flatMap(({ section, rows: own }, table) => {
    const places = header.map((heading) => headings[table].indexOf(heading));
    const lead = tables.length > 1 ? [section] : [];
    return own.map((row) => [...lead, ...places.map((place) => row[place] ?? undefined)]);
  });
  return writeCsv([[...(tables.length > 1 ? ['Sweep'] : []), ...header], ...rows]);
}

/** `<input>_<suffix>.csv` for each input file, with all its tables. */
export function csvFiles(
  tables: readonly { file: string; full: ResultTable }[],
  suffix: string,
): OutputFile[] {
  const byFile = groupBy(tables, ({ file }) => file);
  const stems = outputStems([...byFile.keys()]);
  return Array.from(byFile, ([file, own]) => ({
    name: `${stems.get(file) ?? ''}_${suffix}.csv`,
    text: csvOf(...own.map(({ full }) => full)),
  }));
}

/** The points of a long sweep that are drawn. */
export function drawnPoints(count: number): number[] {
  return spread(
    Array.from({ length: count }, (_, point) => point),
    MOST_POINTS,
  );
}

/** A curve for each column that holds anything; no plot if none does. */
export function curves(
  title: string,
  section: string,
  x: Column,
  y: Axis,
  columns: readonly Column[],
  logX: boolean = false,
): Plot[] {
  const points = drawnPoints(x.values.length);
  const pick = ({ values }: Column): number[] => points.map((point) => values[point] ?? NaN);
  const lines = columns
    .map((column) => series(column.label, 'line', pick(x), pick(column)))
    .filter((line) => line.x.length > 0);
  const across = { label: x.label, unit: x.unit ?? '', ...(logX && { log: true }) };
  return lines.length > 0 ? [{ kind: 'xy', title, section, x: across, y, series: lines }] : [];
}

export function frequencyColumn(values: ArrayLike<number>): Column {
  return { label: 'Frequency', unit: 'Hz', values };
}

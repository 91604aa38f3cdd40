import type { Variables } from '../network/bias.js';
import type { NoiseRow } from '../network/noise.js';
import { parseAmount } from '../text/numbers.js';
import { unquote } from '../text/attributes.js';
import { withoutPrefix } from '../columns/units.js';
import { recognise, SAMPLE_NAME } from '../columns/headings.js';
import { pick } from '../columns/rows.js';

/** NaN stands for an empty cell. */
export interface Column {
  /** The heading, with its unit if it has one. */
  name: string;
  values: Float64Array;
  imaginary?: Float64Array;
  /** The unit that the cells gave, which outranks the heading's. */
  unit?: string;
}

/** One block of a file, whatever its format: named columns, and what was constant over them. */
export interface Frame {
  variables: Variables;
  columns: Column[];
  line?: number;
  /** The line of each row, where the reader keeps them. */
  rowLines?: number[];
  /** Noise parameters that the file keeps apart from the columns. */
  noise?: NoiseRow[];
}

/** A variable's value: a number where it is one. Known quantities keep their unit for later. */
export function variableValue(name: string, written: string): number | string {
  const text = unquote(written);
  const amount = parseAmount(text);
  if (recognise(name)) return amount?.unit === '' ? amount.value : text;
  // '007' is the name of a wafer, not a number.
  if (!amount || text !== written || SAMPLE_NAME.test(name) || /^0\d+$/.test(text)) return text;
  return withoutPrefix(amount) ?? text;
}

export function selectRows(frame: Frame, rows: readonly number[]): Frame {
  const { rowLines } = frame;
  return {
    variables: frame.variables,
    line: rowLines?.[rows[0]] ?? frame.line,
    rowLines: rowLines && rows.map((row) => rowLines[row]),
    columns: frame.columns.map((column) => ({
      ...column,
      values: pick(column.values, rows),
      imaginary: column.imaginary && pick(column.imaginary, rows),
    })),
  };
}

/** The columns of values that were stored row by row. */
export function columnsOf(values: Float64Array, width: number): Float64Array[] {
  return Array.from({ length: width }, (_, column) =>
    new Float64Array(values.length / width).map((__, row) => values[row * width + column]),
  );
}

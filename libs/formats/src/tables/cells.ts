import { InputError, quote } from 'pinchoff/core';
import { type Heading, recognise, UNITS } from '../columns/headings.js';
import { conversion, withoutPrefix } from '../columns/units.js';
import type { Column } from '../frames/frame.js';
import { type Amount, parseAmount, parseNumber } from '../text/numbers.js';
import type { Row } from './rows.js';

const MISSING = /^(|-+|—|[-+]?(nan|inf)|n\/?a|null|none|#[a-z/0]+[!?]?|overflow)$/i;
const DIGITS = /^[-+−–]?[.,]?\d(?:[\d.,'’]| (?=\d{3}(?!\d)))*/;
/** Instruments write 9.9e37 and the like for a reading that is out of range. */
const OVERFLOW = 1e21;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Whether a cell is a number under either decimal mark, perhaps with a unit. */
export function isNumeric(cell: string): boolean {
  return parseNumber(cell) !== undefined || parseAmount(cell.replace(DIGITS, '0')) !== undefined;
}

type Mark = '.' | ',';

/** Reads the cells of one file, whose other cells settle what '1,234' means. */
export class CellReader {
  private readonly mark: Mark;

  constructor(rows: readonly Row[]) {
    this.mark = decimalMark(rows);
  }

  private amount(cell: string): Amount | undefined {
    const plain = parseNumber(cell);
    if (plain !== undefined) return { value: plain, unit: '' };
    const digits = DIGITS.exec(cell)?.[0];
    if (digits === undefined) return undefined;
    const [whole, ...fractions] = digits.split(evidentMark(cell) ?? this.mark);
    const isGrouped = /^[-+−–]?([1-9]\d{0,2}(\D\d{3})+|\d*)$/.test(whole);
    if (!isGrouped || fractions.length > 1 || /[.,]/.test(fractions.join())) return undefined;
    const sign = /^[-−–]/.test(whole) ? '-' : '';
    const number = [whole, ...fractions].map((part) => part.replace(/\D/g, '')).join('.');
    return parseAmount(sign + number + cell.slice(digits.length));
  }

  /** One column of some rows. Units in the cells are applied. */
  column(name: string, rows: readonly Row[], index: number): Column {
    const units = new Map<number, string>();
    const values = new Float64Array(rows.length).map((_, row) => {
      const cell = rows[row].cells.at(index) ?? '';
      const amount = this.amount(cell);
      if (amount?.unit) units.set(row, amount.unit);
      if (amount) return Math.abs(amount.value) < OVERFLOW ? amount.value : NaN;
      if (isMissing(cell)) return NaN;
      throw new InputError(`expected a number under ${quote(name)}, but found ${quote(cell)}`, {
        line: rows[row].line,
      });
    });
    if (units.size === 0) return { name, values };
    const heading = recognise(name);
    const converted = values.map((value, row) => {
      const { cells, line } = rows[row];
      const inBaseUnit = applyUnit({ value, unit: units.get(row) ?? '' }, heading);
      if (inBaseUnit !== undefined) return inBaseUnit;
      throw new InputError(
        `the unit of ${quote(cells[index])} is unknown or ambiguous under ${quote(name)}`,
        { line },
      );
    });
    return { name, values: converted, unit: heading && UNITS[heading.meaning] };
  }
}

function applyUnit(amount: Amount, heading: Heading | undefined): number | undefined {
  if (!heading) return /^(dBm?|deg|°|%)$/i.test(amount.unit) ? amount.value : withoutPrefix(amount);
  const base = UNITS[heading.meaning];
  // '5u' under 'Id (mA)' could be microamperes or nanoamperes.
  if (/^[fpnuµμmkg]$/i.test(amount.unit) && conversion(heading.unit, base)?.(1) !== 1)
    return undefined;
  return conversion(amount.unit || heading.unit, base)?.(amount.value);
}

/** The decimal mark, if the cell alone leaves no doubt of it. '1,234' could be either of two numbers. */
function evidentMark(cell: string): Mark | undefined {
  const digits = DIGITS.exec(cell)?.[0] ?? '';
  const at = Math.max(digits.lastIndexOf('.'), digits.lastIndexOf(','));
  if (at < 0 || (/^[-+−–]?[1-9]\d{0,2}[.,]\d{3}$/.test(digits) && !/\de[-+]?\d/i.test(cell)))
    return undefined;
  // A mark that is repeated separates thousands.
  return (digits[at] === '.') === (digits.indexOf(digits[at]) === at) ? '.' : ',';
}

/** The mark of the doubtful cells. They are refused unless every other cell agrees on it. */
function decimalMark(rows: readonly Row[]): Mark {
  if (!rows.some(({ cells }) => cells.some((cell) => cell.includes(',')))) return '.';
  const evident = new Set<Mark>();
  const doubtful: { cell: string; line: number }[] = [];
  for (const { cells, line } of rows) {
    // Dates have points too.
    for (const cell of cells.filter(
      (text) => /[.,]/.test(text) && !/^\d+\.\d\d?\.\d+$/.test(text) && isNumeric(text),
    )) {
      const mark = evidentMark(cell);
      if (mark) evident.add(mark);
      else doubtful.push({ cell, line });
    }
  }
  const mark = evident.has(',') ? ',' : '.';
  const doubt = doubtful.find(({ cell }) => evident.size > 1 || !cell.includes(mark));
  if (!doubt) return mark;
  throw new InputError(
    `${quote(doubt.cell)} is ambiguous: its ${doubt.cell.includes(',') ? 'comma' : 'point'} could be a decimal ` +
      'mark or separate thousands. Save the file with one decimal mark and no grouping',
    { line: doubt.line },
  );
}

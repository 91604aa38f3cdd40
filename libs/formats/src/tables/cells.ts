import { InputError, quote } from 'pinchoff/core';
import { recognise, UNITS } from '../columns/headings.js';
import { conversion, withoutPrefix } from '../columns/units.js';
import type { Column } from '../frames/frame.js';
import { type Amount, parseAmount, parseNumber } from '../text/numbers.js';
import type { Row } from './rows.js';

const MISSING = /^(|-+|—|[-+]?(nan|inf)|n\/?a|null|none|#[a-z/0]+[!?]?|overflow)$/i;
const DIGITS = /^[-+−–]?[.,]?\d(?:[\d.,'’\u00a0\u202f]| (?=\d{3}(?!\d)))*/;
/** Instruments write 9.9e37 and the like for a reading that is out of range. */
const OVERFLOW = 1e21;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Whether a cell is a number under either decimal mark, perhaps with a unit. */
export function isNumeric(cell: string): boolean {
  return parseNumber(cell) !== undefined || parseAmount(cell.replace(DIGITS, '0')) !== undefined;
}

/** Reads the cells of one file, which has one decimal mark throughout. */
export class CellReader {
  private readonly mark: '.' | ',';

  constructor(rows: readonly Row[]) {
    this.mark = decimalMark(rows);
  }

  amount(cell: string, line: number): Amount | undefined {
    const plain = this.mark === '.' ? parseNumber(cell) : undefined;
    if (plain !== undefined) return { value: plain, unit: '' };
    const digits = DIGITS.exec(cell)?.[0];
    if (digits === undefined || !isNumeric(cell)) return undefined;
    const [whole, ...fractions] = digits.split(this.mark);
    const grouped = /^\D?([1-9]\d{0,2}(\D\d{3})+|\d*)$/.test(whole) && !/^[.,]/.test(whole);
    if (!grouped || fractions.length > 1 || /[.,]/.test(fractions.join())) {
      const mark = this.mark === '.' ? 'point' : 'comma';
      throw new InputError(`${quote(cell)} is no number in a file with a decimal ${mark}`, {
        line,
      });
    }
    const sign = /^[-−–]/.test(whole) ? '-' : '';
    const number = [whole, ...fractions].map((part) => part.replace(/\D/g, '')).join('.');
    return parseAmount(sign + number + cell.slice(digits.length));
  }

  /** One column of some rows. Units in the cells are applied. */
  column(name: string, rows: readonly Row[], index: number): Column {
    const heading = recognise(name);
    const target = heading && UNITS[heading.meaning];
    const amounts = rows.map(({ cells, line }): Amount => {
      const cell = cells.at(index) ?? '';
      const amount = this.amount(cell, line);
      if (amount) return Math.abs(amount.value) < OVERFLOW ? amount : { value: NaN, unit: '' };
      if (isMissing(cell)) return { value: NaN, unit: '' };
      throw new InputError(`expected a number under ${quote(name)}, but found ${quote(cell)}`, {
        line,
      });
    });
    if (amounts.every(({ unit }) => unit === '')) {
      return { name, values: Float64Array.from(amounts, ({ value }) => value) };
    }
    const values = Float64Array.from(amounts, (amount, row) => {
      const { cells, line } = rows[row];
      const given = `${quote(cells[index])} under ${quote(name)}`;
      const value = heading
        ? conversion(amount.unit || heading.unit, target ?? '')?.(amount.value)
        : (withoutPrefix(amount) ??
          (/^(dBm?|deg|°|%)$/i.test(amount.unit) ? amount.value : undefined));
      if (value === undefined)
        throw new InputError(`the unit of ${given} is not understood`, { line });
      const scaled = heading && conversion(heading.unit, target ?? '')?.(1) !== 1;
      if (scaled && /^[fpnuµμmkg]$/i.test(amount.unit)) {
        throw new InputError(`${given} is ambiguous: cell and heading both have a prefix`, {
          line,
        });
      }
      return value;
    });
    return { name, values, unit: target };
  }
}

/** The mark that some cell leaves no doubt of. '1,234' alone could be either of two numbers. */
function decimalMark(rows: readonly Row[]): '.' | ',' {
  const votes = { '.': 0, ',': 0 };
  const doubtful = new Map<string, { cell: string; line: number }>();
  for (const { cells, line } of rows) {
    for (const cell of cells) {
      const digits = DIGITS.exec(cell)?.[0] ?? '';
      const at = Math.max(digits.lastIndexOf('.'), digits.lastIndexOf(','));
      if (at < 0 || !isNumeric(cell) || /^\d\d?\.\d\d?\.\d\d(\d\d)?$/.test(cell)) continue;
      const mark = digits[at] === '.' ? '.' : ',';
      const exponent = /^e[-+]?\d/i.test(cell.slice(digits.length));
      if (digits.indexOf(mark) < at) votes[mark === '.' ? ',' : '.']++;
      else if (exponent || !/^[-+−–]?[1-9]\d{0,2}[.,]\d{3}$/.test(digits)) votes[mark]++;
      else if (!doubtful.has(mark)) doubtful.set(mark, { cell, line });
    }
  }
  const mark = votes[','] > votes['.'] ? ',' : '.';
  const doubt = doubtful.get(mark === '.' ? ',' : '.');
  if (!doubt) return mark;
  throw new InputError(
    `${quote(doubt.cell)} is ambiguous: its ${mark === '.' ? 'comma' : 'point'} could be a decimal ` +
      'mark or separate thousands. Save the file with one decimal mark and no grouping',
    { line: doubt.line },
  );
}

import { InputError, quote } from 'pinchoff/core';
import { type Heading, type Meaning, recognise, UNITS } from '../columns/headings.js';
import { conversion, isAmbiguousTemperature, ZERO_CELSIUS } from '../columns/units.js';
import type { Reading } from '../reading.js';
import type { Column } from './frame.js';
import { perWidth } from '../columns/per-width.js';

export const MAPPING_ADVICE = 'in the manifest, under "columns", as in "I3=Id (mA); V5=Vgs (V)"';

/** A column whose meaning is known, with its values in that meaning's unit. */
export interface QuantityColumn extends Heading {
  source: Column;
  values: Float64Array;
}

const COMPLEX: readonly Meaning[] = [
  'gammaOpt',
  'sourceGamma',
  'loadGamma',
  'sourceImpedance',
  'loadImpedance',
];

/** Those of the columns that are understood, best name first. */
export function quantityColumns(
  columns: readonly Column[],
  reading: Reading,
  line?: number,
): QuantityColumn[] {
  const found = columns.flatMap((source): QuantityColumn[] => {
    const heading = recognise(source.name);
    if (!heading || !fitsKind(heading.meaning, source)) return [];
    const unit = source.unit ?? heading.unit;
    // Relative levels wait for the fundamental.
    if (/^dbc$/i.test(unit) && /^(pout[23]|im3)/.test(heading.meaning)) {
      return [{ ...heading, unit: 'dBc', source, values: source.values }];
    }
    const convert = conversion(unit, UNITS[heading.meaning]);
    if (convert) return [{ ...heading, unit, source, values: source.values.map(convert) }];
    // A current for each millimetre waits for the size of the device.
    if (perWidth(source.name)) return [];
    const expected = UNITS[heading.meaning] || 'a ratio';
    reading.warn(
      `the column ${quote(source.name)} is not used as ${heading.meaning}: ` +
        `${quote(unit)} cannot be converted to ${expected}`,
      line,
    );
    return [];
  });
  return found
    .map((column) => (column.unit === '' ? withGuessedUnit(column, reading, line) : column))
    .sort((a, b) => b.rank - a.rank || Number(isReadBack(a)) - Number(isReadBack(b)));
}

/** A supply's setting is the same all along a curve, which its read-back is not. */
function isReadBack({ meaning, source }: QuantityColumn): boolean {
  return UNITS[meaning] === 'V' && /meas/i.test(source.name);
}

/** The one column of each meaning. Two with equal claims and different values are refused. */
export function byMeaning(columns: QuantityColumn[], line?: number): Map<Meaning, QuantityColumn> {
  const chosen = new Map<Meaning, QuantityColumn>();
  for (const column of columns) {
    const rival = chosen.get(column.meaning);
    if (!rival) chosen.set(column.meaning, column);
    else if (rival.rank === column.rank && !agree(rival, column)) {
      throw new InputError(
        `the columns ${quote(rival.source.name)} and ${quote(column.source.name)} are ambiguous: ` +
          `both could be ${column.meaning}. Rename one, or say what each is ${MAPPING_ADVICE}`,
        { line },
      );
    }
  }
  return chosen;
}

/** A supply's setting and its read-back are one quantity. */
function agree(a: QuantityColumn, b: QuantityColumn): boolean {
  const size = a.values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  const tolerance = UNITS[a.meaning] === 'V' ? 0.01 * size + 1e-3 : 1e-9 * size;
  return a.values.every((value, row) => !(Math.abs(value - b.values[row]) > tolerance));
}

/** Simulators write real quantities as complex ones, too. */
function fitsKind(meaning: Meaning, { imaginary }: Column): boolean {
  if (COMPLEX.includes(meaning)) return imaginary !== undefined;
  return !imaginary?.some((value) => Math.abs(value) > 0);
}

function withGuessedUnit(column: QuantityColumn, reading: Reading, line?: number): QuantityColumn {
  const { meaning, values, source } = column;
  const warn = (unit: string): void =>
    reading.warn(`the column ${quote(source.name)} has no unit, and was read as ${unit}`, line);
  if (meaning === 'temperature') {
    const kelvin = values.every((value) => !(value <= 200));
    if (!kelvin && values.some(isAmbiguousTemperature)) warn('degrees Celsius');
    return { ...column, values: kelvin ? values : values.map((value) => value + ZERO_CELSIUS) };
  }
  if ((meaning === 'pae' || meaning === 'drainEfficiency') && values.some((value) => value > 1)) {
    return { ...column, values: values.map((value) => value / 100) };
  }
  if ((meaning === 'id' || meaning === 'ig') && values.some((value) => Math.abs(value) > 20)) {
    warn('amperes, though its values look like mA');
  }
  return column;
}

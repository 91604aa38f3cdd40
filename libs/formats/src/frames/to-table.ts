import { count, InputError, quote, uniqueNamer } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { type Meaning, recognise, UNITS } from '../columns/headings.js';
import { guessKelvin } from '../columns/units.js';
import type { Table } from '../contents.js';
import { valueOf } from '../network/bias.js';
import { listsStages, QUANTITIES } from '../quantities.js';
import type { Reading } from '../reading.js';
import { parseAmount } from '../text/numbers.js';
import type { Column, Frame } from './frame.js';
import {
  byMeaning,
  MAPPING_ADVICE,
  type QuantityColumn,
  quantityColumns,
} from './quantity-columns.js';
import { pick, rowsWhere } from '../columns/rows.js';

type Known = Map<Meaning, QuantityColumn>;
type Named = [name: string, values: Float64Array];

/** A table in the names and units of `QUANTITIES`, with the frame's variables as columns. */
export function toTable(frame: Frame, reading: Reading): Table {
  const { line } = frame;
  const constants = constantColumns(frame);
  const known = byMeaning(quantityColumns(frame.columns, reading, line), line);
  const constantsKnown = quantityColumns(constants, reading, line);
  for (const column of constantsKnown) {
    if (!known.has(column.meaning)) known.set(column.meaning, column);
  }
  const byPort = [...known.values()].filter(({ rank }) => rank === 0);
  if (byPort.length > 0) {
    const readings = byPort.map(({ source, meaning }) => `${quote(source.name)} as ${meaning}`);
    reading.warn(`read ${readings.join(', ')}; if that is wrong, map them ${MAPPING_ADVICE}`, line);
  }
  const bySource = new Map([...known.values()].map((column) => [column.source, column]));
  // A variable that a column repeats says nothing new.
  const kept = constants.filter(
    (column) => bySource.has(column) || !constantsKnown.some(({ source }) => source === column),
  );
  const [quantities, others]: Named[][] = [[], []];
  for (const column of [...kept, ...frame.columns]) {
    const quantity = bySource.get(column);
    const named = quantity && quantityEntries(quantity, known, line);
    if (named) quantities.push(...named);
    else others.push(...ownEntries(column));
  }
  return withoutGaps(quantities, others, frame, reading);
}

function constantColumns({ variables, columns }: Frame): Column[] {
  return Object.entries(variables).flatMap(([name, written]): Column[] => {
    const filled = (value: number): Float64Array => columns[0].values.map(() => value);
    const heading = recognise(name);
    if (!heading) return typeof written === 'number' ? [{ name, values: filled(written) }] : [];
    const value = valueOf(heading, written);
    if (value === undefined) return [];
    const bare = !heading.unit && !parseAmount(String(written))?.unit;
    const guessed = bare && heading.meaning === 'temperature' ? guessKelvin(value) : value;
    return [{ name, values: filled(guessed), unit: UNITS[heading.meaning] }];
  });
}

function quantityEntries(column: QuantityColumn, known: Known, line?: number): Named[] | undefined {
  const { meaning, values, source } = column;
  if (/^(source|load)(Gamma|Impedance)$/.test(meaning)) return gammaEntries(column, known);
  if (!(meaning in QUANTITIES)) return undefined;
  if (column.unit === 'dBc') {
    const fundamental = known.get('poutDbm')?.values;
    if (!fundamental) {
      throw new InputError(`${quote(source.name)} is in dBc, but there is no Pout`, { line });
    }
    // Some write the suppression, which is the same level with the other sign.
    const sign = values.some((value) => value < 0) ? 1 : -1;
    return [[meaning, values.map((value, row) => fundamental[row] + sign * value)]];
  }
  const sourceVoltage = /^v.s$/.test(meaning) && column.toGround && known.get('vs')?.values;
  return [[meaning, sourceVoltage ? values.map((v, row) => v - sourceVoltage[row]) : values]];
}

function gammaEntries({ meaning, source }: QuantityColumn, known: Known): Named[] | undefined {
  const side = meaning.startsWith('source') ? 'source' : 'load';
  const isImpedance = meaning.endsWith('Impedance');
  if (isImpedance && known.has(`${side}Gamma`)) return undefined;
  const gammas = Array.from(source.values, (re, row) => {
    const given = new Complex(re, source.imaginary?.[row] ?? 0);
    return isImpedance ? given.sub(STANDARD_IMPEDANCE).div(given.add(STANDARD_IMPEDANCE)) : given;
  });
  return [
    [`${side}GammaRe`, Float64Array.from(gammas, ({ re }) => re)],
    [`${side}GammaIm`, Float64Array.from(gammas, ({ im }) => im)],
  ];
}

function ownEntries({ name, values, imaginary }: Column): Named[] {
  if (!imaginary) return [[name, values]];
  return [
    [`${name} re`, values],
    [`${name} im`, imaginary],
  ];
}

/** Leaves out the rows that lack a quantity, and then the other columns that still have gaps. */
function withoutGaps(quantities: Named[], others: Named[], frame: Frame, reading: Reading): Table {
  const filled = ([, values]: Named): boolean => values.some(Number.isFinite);
  const needed = (quantities.length > 0 ? quantities : others).filter(filled);
  const all = rowsWhere(frame.columns[0].values.length);
  const gapIn = (row: number): Named | undefined =>
    needed.find(([, values]) => !Number.isFinite(values[row]));
  const rows = all.filter((row) => !gapIn(row));
  const firstGap = all.find(gapIn);
  if (needed.length === 0) throw new InputError('the table has no values', { line: frame.line });
  if (firstGap !== undefined) {
    const line = frame.rowLines?.[firstGap] ?? frame.line;
    const gaps = count(all.length - rows.length, 'row');
    const cause = `a missing value (the first lacks ${quote(gapIn(firstGap)?.[0] ?? '')})`;
    if (listsStages(needed.map(([name]) => name))) {
      const advice = "a passive stage's noise figure is its loss, and its intercept is very high";
      throw new InputError(`${gaps} with ${cause}: a chain needs every stage; ${advice}`, { line });
    }
    if (rows.length < all.length / 2) throw new InputError(`${gaps} with ${cause}`, { line });
    reading.warn(`left out ${gaps} with ${cause}`, line);
  }
  const unique = uniqueNamer();
  // No other column may pass for a quantity.
  const ownName = (name: string): string => (Object.hasOwn(QUANTITIES, name) ? `${name}_2` : name);
  const entries = [...quantities, ...others.map(([name, v]): Named => [ownName(name), v])]
    .map(([name, values]): Named => [name, pick(values, rows)])
    .filter(([name, values]) => {
      if (values.every(Number.isFinite)) return true;
      reading.warn(`left out the column ${quote(name)}, which has missing values`, frame.line);
      return false;
    });
  return { columns: Object.fromEntries(entries.map(([name, values]) => [unique(name), values])) };
}

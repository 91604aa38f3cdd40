import { InputError, quote } from 'pinchoff/core';
import { Complex, mean } from 'pinchoff/numerics';
import { BIAS_NAMES, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { type Meaning, wordsOf } from '../columns/headings.js';
import type { Sweep } from '../contents.js';
import { splitBias, type Variables } from '../network/bias.js';
import { type NoiseRow, toNoise } from '../network/noise.js';
import { toNetwork } from '../network/raw-network.js';
import type { Reading } from '../reading.js';
import type { Column, Frame } from './frame.js';
import { entryOf, type Matrix } from './matrices.js';
import { type QuantityColumn, quantityColumns } from './quantity-columns.js';
import { pick, rowsWhere } from '../columns/rows.js';

const SWEPT: readonly Meaning[] = ['frequency', 'nfminDb', 'gammaOpt', 'rn'];
const PORT_IMPEDANCE = /^(?:.*_)?(?:portz|port_z|z0|zref)(?:_?(\d+))?(?:_ohms?)?$/;

/** One sweep, from a frame that has a frequency column and a matrix. */
export function toSweep(frame: Frame, matrix: Matrix, reading: Reading): Sweep {
  const { line } = frame;
  const known = quantityColumns(frame.columns, reading, line);
  const [frequency, nfmin, gammaOpt, rn] = SWEPT.map((wanted) =>
    known.find(({ meaning }) => meaning === wanted),
  );
  if (!frequency) throw new InputError('the network data have no frequency column', { line });
  const referencesAt = portImpedances(frame, matrix.ports);
  const noiseRows = noiseRowsOf(frame, frequency, [nfmin, gammaOpt, rn], referencesAt);
  const byName = new Map(frame.columns.map((column) => [column.name, column]));
  const entries = matrix.entries.flatMap((name) => byName.get(name) ?? []);
  // Noise parameters on a grid of their own have rows of their own.
  const rows = rowsWhere(
    frequency.values.length,
    (row) => !noiseRows.has(row) || entries.some(({ values }) => !Number.isNaN(values[row])),
  );
  if (rows.length === 0) throw new InputError('the sweep has no network data', { line });
  const network = toNetwork(
    {
      form: matrix.form,
      frequency: pick(frequency.values, rows),
      values: interleave(entries, rows),
      references: rows.map(referencesAt),
      line,
    },
    reading,
  );
  const noise = frame.noise ?? [...noiseRows.values()];
  if (noise.length > 0 && matrix.ports === 2) {
    network.noise = toNoise(noise, network.z0[0], reading);
  }
  const used = [frequency, ...(network.noise ? [nfmin, gammaOpt, rn] : [])];
  const taken = new Set([...entries, ...used.map((quantity) => quantity?.source)]);
  const rest = frame.columns.filter((column) => !taken.has(column) && !describesNetwork(column));
  return { ...network, ...splitBias(withConstants(frame, rest, known, reading)) };
}

function describesNetwork({ name, imaginary }: Column): boolean {
  return PORT_IMPEDANCE.test(wordsOf(name).join('_')) || Boolean(imaginary && entryOf(name));
}

function complexAt({ values, imaginary }: Column, row: number): Complex {
  return new Complex(values[row], imaginary?.[row] ?? 0);
}

function interleave(entries: Column[], rows: number[]): Float64Array {
  const values = new Float64Array(2 * entries.length * rows.length);
  let index = 0;
  for (const row of rows) {
    for (const entry of entries) {
      values[index++] = entry.values[row];
      values[index++] = entry.imaginary?.[row] ?? 0;
    }
  }
  return values;
}

function portImpedances(frame: Frame, ports: number): (row: number) => Complex[] {
  const columns = frame.columns
    .flatMap((column) => {
      const match = PORT_IMPEDANCE.exec(wordsOf(column.name).join('_'));
      return match ? [{ column, port: Number(match.at(1) ?? 0) }] : [];
    })
    .sort((a, b) => a.port - b.port);
  if (columns.length === 0) {
    const standard = Array.from({ length: ports }, () => Complex.from(STANDARD_IMPEDANCE));
    return () => standard;
  }
  const byPort = Array.from({ length: ports }, (_, index) => {
    const found = columns.find(({ port }) => port === index + 1 || port === 0);
    if (found ?? columns.length === ports) return (found ?? columns[index]).column;
    throw new InputError(`the impedance of port ${index + 1} is missing`, { line: frame.line });
  });
  return (row) => byPort.map((column) => complexAt(column, row));
}

function noiseRowsOf(
  frame: Frame,
  frequency: QuantityColumn,
  [nfmin, gammaOpt, rn]: (QuantityColumn | undefined)[],
  referencesAt: (row: number) => Complex[],
): Map<number, NoiseRow> {
  const rows = new Map<number, NoiseRow>();
  if (!nfmin || !gammaOpt || !rn) return rows;
  // Simulators fill these columns with zeros when no noise analysis was run.
  if (!nfmin.values.some(Boolean) && !rn.values.some(Boolean)) return rows;
  nfmin.values.forEach((nfminDb, row) => {
    if (Number.isNaN(nfminDb) && Number.isNaN(rn.values[row])) return;
    rows.set(row, {
      frequency: frequency.values[row],
      nfminDb,
      gammaOpt: complexAt(gammaOpt.source, row),
      rn: rn.values[row],
      reference: referencesAt(row)[0],
      line: frame.rowLines?.[row] ?? frame.line,
    });
  });
  return rows;
}

/** The frame's variables, and after them the columns that hold one value for the whole sweep. */
function withConstants(
  frame: Frame,
  columns: Column[],
  known: QuantityColumn[],
  reading: Reading,
): Variables {
  const variables = new Map(Object.entries(frame.variables));
  const unused: string[] = [];
  for (const column of columns) {
    const values = column.values.filter(Number.isFinite);
    if (values.length === 0 || variables.has(column.name)) continue;
    const meaning = known.find(({ source }) => source === column)?.meaning;
    const constant = values.every((value) => value === values[0]);
    // A supply may be read again at every frequency.
    if (BIAS_NAMES.some((name) => name === meaning) || (constant && !column.imaginary)) {
      const value = constant ? values[0] : mean(values);
      variables.set(column.name, column.unit ? `${value} ${column.unit}` : value);
    } else unused.push(quote(column.name));
  }
  if (unused.length > 0) {
    const more = unused.length > 8 ? ` and ${unused.length - 8} more` : '';
    reading.warn(`columns that are not used: ${unused.slice(0, 8).join(', ')}${more}`, frame.line);
  }
  return Object.fromEntries(variables);
}

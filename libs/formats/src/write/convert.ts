import { fileStem, InputError } from 'pinchoff/core';
import { EXTRA_PREFIX } from '../labels/from-file.js';
import { writeMdif, writeTableMdif } from '../mdif/write.js';
import { type LabelledTable, type Measurement, type Role } from '../measurement.js';
import { shift } from '../text/numbers.js';
import { writeTouchstone } from '../touchstone/write.js';
import { type Cell, sweepRows, tableRows, writeCsv } from './csv.js';
import { quoted } from './variables.js';

export const CONVERSION_FORMATS = ['touchstone', 'mdif', 'csv'] as const;
export type ConversionFormat = (typeof CONVERSION_FORMATS)[number];

export interface ConvertedFile {
  name: string;
  text: string;
}

/**
 * A measurement in another format, with its labels, bias and noise data. Touchstone takes a file
 * for each sweep, and every table takes a file of its own: as CSV, where Touchstone was asked for.
 */
export function convert(measurement: Measurement, format: ConversionFormat): ConvertedFile[] {
  const { file, sweeps, tables } = measurement;
  if (format === 'touchstone' && sweeps.length === 0) {
    throw new InputError(
      'it holds no network data, which is all that Touchstone can hold: use CSV or MDIF',
      { file },
    );
  }
  const parts = [
    ...sweepFiles(measurement, format),
    ...tables.map((table) => tableFile(measurement, table, format)),
  ];
  const stem = fileStem(file.slice(file.lastIndexOf('/') + 1).replace(/(?<=.)\.[^.]*$/, ''));
  const digits = String(parts.length).length;
  return parts.map(({ extension, text }, index) => {
    const number = parts.length > 1 ? `_${String(index + 1).padStart(digits, '0')}` : '';
    return { name: `${stem}${number}.${extension}`, text };
  });
}

interface Part {
  extension: string;
  text: string;
}

function sweepFiles(measurement: Measurement, format: ConversionFormat): Part[] {
  const { sweeps, labels } = measurement;
  if (format === 'touchstone') {
    return sweeps.map((sweep) => ({
      extension: `s${sweep.z0.length}p`,
      text: writeTouchstone(sweep, labelComments(measurement, sweep.role)),
    }));
  }
  const comments = labelComments(measurement, labels.role);
  return [...new Set(sweeps.map(({ z0 }) => z0.length))].map((ports) => {
    const alike = sweeps.filter(({ z0 }) => z0.length === ports);
    return format === 'mdif'
      ? { extension: 'mdf', text: writeMdif(alike, comments) }
      : csvFile(comments, sweepRows(alike));
  });
}

function tableFile(measurement: Measurement, table: LabelledTable, format: ConversionFormat): Part {
  const comments = labelComments(measurement, table.role);
  const bias = Object.fromEntries(
    Object.entries(table.bias).filter(([name]) => !(name in table.columns)),
  );
  if (format === 'mdif') return { extension: 'mdf', text: writeTableMdif(table, bias, comments) };
  const settings = Object.entries(bias).map(([name, value]) => `${name} = ${value}`);
  return csvFile([...comments, ...settings], tableRows(table));
}

function csvFile(comments: string[], rows: Cell[][]): Part {
  return { extension: 'csv', text: writeCsv([...comments.map((text) => [`# ${text}`]), ...rows]) };
}

/** Under the manifest's names, which the readers know. */
function labelComments(
  { labels, extras }: Pick<Measurement, 'labels' | 'extras'>,
  role: Role,
): string[] {
  const { device, fingers, fingerWidth, temperature, lot, wafer, die } = labels;
  const named: [string, Cell][] = [
    ['device', device],
    ['role', role],
    ['fingers', fingers],
    ['finger_width_um', fingerWidth && Number(shift(fingerWidth, 6).toPrecision(14))],
    ['temperature_k', temperature],
    ['lot', lot],
    ['wafer', wafer],
    ['die', die],
    // The hints on how to read the original do not apply to the copy.
    ...Object.entries(extras)
      .filter(([name]) => name !== 'columns' && name !== 'matrix')
      .map(([name, text]): [string, Cell] => [
        EXTRA_PREFIX + name.replace(/[^\p{L}\p{N}_.]+/gu, '_'),
        text,
      ]),
  ];
  return named.flatMap(([name, value]) =>
    value === undefined ? [] : [`${name} = ${typeof value === 'number' ? value : quoted(value)}`],
  );
}

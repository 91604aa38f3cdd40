import { oneLine } from 'pinchoff/core';
import { type Bias, type NoiseParameters, renormalise, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { Sweep, Table } from '../contents.js';
import { noiseRows } from '../touchstone/write.js';
import { tableRows } from '../write/csv.js';
import { variableLines } from '../write/variables.js';
import { UNKNOWN } from './blocks.js';

/** MDIF in the S2PMDIF style, which ADS and AWR both read. */
export function writeMdif(sweeps: readonly Sweep[], comments: readonly string[] = []): string {
  const names = new Set(
    sweeps.flatMap(({ bias, variables }) => Object.keys({ ...bias, ...variables })),
  );
  const unknown = Object.fromEntries([...names].map((name) => [name, UNKNOWN]));
  return file(
    comments,
    sweeps.map((sweep) => block({ ...sweep, variables: { ...unknown, ...sweep.variables } })),
  );
}

/** A table as one block of generic MDIF. */
export function writeTableMdif(table: Table, bias: Bias, comments: readonly string[]): string {
  const [header, ...rows] = tableRows(table);
  const names = header.map((name) =>
    oneLine(String(name))
      .replace(/ (?=\()/, '')
      .replace(/[\s!"]+/g, '_'),
  );
  return file(comments, [
    ...variableLines({ bias, variables: {} }),
    'BEGIN table',
    `% ${names.map((name) => `${name.replace(/\((.*)\)$/, '[$1]')}(real)`).join(' ')}`,
    rows.map((row) => row.join(' ')).join('\n'),
    'END',
  ]);
}

function file(comments: readonly string[], parts: string[]): string {
  const header = comments.map((comment) => `! ${oneLine(comment)}`);
  return `${[...header, ...parts].join('\n')}\n`;
}

function block(sweep: Sweep): string {
  const uniform = sweep.z0.every((z0) => z0 === sweep.z0[0]);
  const { frequency, z0, s, noise } = uniform ? sweep : renormalise(sweep, STANDARD_IMPEDANCE);
  const ports = z0.length;
  const pairs = z0.flatMap((_, row) => z0.map((__, column) => [row, column]));
  // A two-port goes by columns, as in Touchstone.
  const order = ports === 2 ? pairs.map(([row, column]) => [column, row]) : pairs;
  const names = order.map(([row, column]) => `n${row + 1}${ports > 9 ? '_' : ''}${column + 1}`);
  const rows = Array.from(frequency, (hertz, point) => {
    const values = order.flatMap(([row, column]) => {
      const index = 2 * ((point * ports + row) * ports + column);
      return [s[index], s[index + 1]];
    });
    return [hertz, ...values].join(' ');
  });
  return [
    '',
    ...variableLines(sweep),
    'BEGIN ACDATA',
    `# Hz S RI R ${z0[0]}`,
    `% F ${names.map((name) => `${name}x ${name}y`).join(' ')}`,
    rows.join('\n'),
    'END',
    ...(noise ? noiseBlock(noise, z0[0]) : []),
  ].join('\n');
}

function noiseBlock(noise: NoiseParameters, z0: number): string[] {
  return [
    'BEGIN NDATA',
    `# Hz S MA R ${z0}`,
    '% F nfmin n11x n11y rn',
    noiseRows(noise, z0),
    'END',
  ];
}

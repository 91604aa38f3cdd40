import { oneLine } from 'pinchoff/core';
import { type NoiseParameters, renormalise, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { Sweep } from '../contents.js';

/** MDIF in the S2PMDIF style, which ADS and AWR both read. */
export function writeMdif(sweeps: readonly Sweep[], comments: readonly string[] = []): string {
  const header = comments.map((comment) => `! ${oneLine(comment)}`);
  return `${[...header, ...sweeps.map(block)].join('\n')}\n`;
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
    ...Object.entries(sweep.bias).map(([name, value]) => `VAR ${name} = ${value}`),
    'BEGIN ACDATA',
    `# Hz S RI R ${z0[0]}`,
    `% F ${names.map((name) => `${name}x ${name}y`).join(' ')}`,
    rows.join('\n'),
    'END',
    ...(noise ? noiseBlock(noise, z0[0]) : []),
  ].join('\n');
}

function noiseBlock(noise: NoiseParameters, z0: number): string[] {
  const rows = Array.from(noise.frequency, (hertz, point) => {
    const [re, im] = noise.gammaOpt.subarray(2 * point, 2 * point + 2);
    const degrees = (Math.atan2(im, re) * 180) / Math.PI;
    return [hertz, noise.nfminDb[point], Math.hypot(re, im), degrees, noise.rn[point] / z0];
  });
  return [
    'BEGIN NDATA',
    `# Hz S MA R ${z0}`,
    '% F nfmin n11x n11y rn',
    rows.map((row) => row.join(' ')).join('\n'),
    'END',
  ];
}

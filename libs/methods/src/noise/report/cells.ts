import { spread } from 'pinchoff/numerics';
import { admittanceToGamma, type NoisePoint, toDb } from 'pinchoff/rf';
import type { ResultTable } from '../../result.js';

type Column = ResultTable['columns'][number];

const MOST_BIASES_SHOWN = 8;
const MOST_POINTS_SHOWN = 201;

export const BIAS_COLUMN: Column = { label: 'Bias' };
export const FREQUENCY_COLUMN: Column = { label: 'Frequency', unit: 'Hz' };

/** As many biases as a plot can show apart. The MDIF file has them all. */
export function shown<Item>(biases: readonly Item[]): Item[] {
  return spread(biases, MOST_BIASES_SHOWN);
}

export function thinned<Item>(points: ArrayLike<Item>): Item[] {
  return spread(Array.from(points), MOST_POINTS_SHOWN);
}

export function cell(value: number | undefined): number | null {
  return value !== undefined && Number.isFinite(value) ? value : null;
}

export function noiseColumns(kind?: string): Column[] {
  const label = (name: string): string => (kind ? `${name}, ${kind}` : name);
  return [
    { label: label('NFmin'), unit: 'dB' },
    { label: label('Rn'), unit: 'ohm' },
    { label: label('|Gamma_opt|') },
    { label: label('Angle'), unit: 'deg' },
  ];
}

/** Against 50 ohm. */
export function noiseCells({ fmin, rn, yOpt }: NoisePoint): (number | null)[] {
  const gamma = admittanceToGamma(yOpt);
  return [toDb(fmin), rn, gamma.abs(), (gamma.arg() * 180) / Math.PI].map(cell);
}

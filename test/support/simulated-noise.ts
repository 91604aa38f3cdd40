import { type Circuit, noise, noiseParameters } from 'pinchoff/circuit';
import { type ElementValues, INTRINSIC_NAMES, smallSignalCircuit } from 'pinchoff/fet';
import type { LabelledTable, Measurement } from 'pinchoff/formats';
import { Complex, linspace, type Random } from 'pinchoff/numerics';
import {
  type Bias,
  BOLTZMANN,
  ELECTRON_CHARGE,
  gammaToAdmittance,
  noiseAt,
  noiseFactor,
  type NoiseParameters,
  toDb,
} from 'pinchoff/rf';
import { measurementOf } from './simulated-fets.js';

export const NOISE_GRID = linspace(2e9, 26e9, 13);

/** The true noise of a simulated FET. Temperatures are in kelvin, and `flicker` / f in A^2/Hz. */
export interface TrueNoise {
  Tg: number;
  Td: number;
  IgL?: number;
  flicker?: number;
  ambient?: number;
}

/** By nodal analysis of a hot Ri and gds, so that none of the noise models' algebra is in it. */
export function trueNoise(
  elements: ElementValues,
  { Tg, Td, IgL = 0, flicker = 0, ambient = 290 }: TrueNoise,
  frequency: Float64Array = NOISE_GRID,
  ports?: string[],
): NoiseParameters {
  const names: readonly string[] = INTRINSIC_NAMES;
  const intrinsic = Object.fromEntries(
    Object.entries(elements).filter(([name]) => names.includes(name)),
  );
  const plain = smallSignalCircuit(elements, intrinsic);
  const { Ri = 1, gds = 0 } = elements;
  const circuit: Circuit = {
    ...plain,
    elements: [
      ...plain.elements.map((one) => (one.name === 'Ri' ? { ...one, noiseless: true } : one)),
      noise('Ngate', ['in_c', 'si'], (4 * BOLTZMANN * Tg) / Ri),
      noise('Ndrain', ['di', 'si'], 4 * BOLTZMANN * Td * Math.abs(gds)),
      noise('Nshot', ['gi', 'si'], 2 * ELECTRON_CHARGE * IgL),
      noise('Nflicker', ['di', 'si'], flicker, 1),
    ],
  };
  return noiseParameters(circuit, frequency, { temperature: ambient, ports });
}

/** Adds a good bench's scatter: 0.01 dB, 0.5% of Rn, and 0.002 in each part of Gamma_opt. */
export function scattered(
  { frequency, nfminDb, gammaOpt, rn }: NoiseParameters,
  random: Random,
): NoiseParameters {
  return {
    frequency,
    nfminDb: nfminDb.map((decibels) => decibels + 0.01 * random.normal()),
    gammaOpt: gammaOpt.map((part) => part + 0.002 * random.normal()),
    rn: rn.map((ohms) => ohms * (1 + 0.005 * random.normal())),
  };
}

/** The file with a noise block. */
export function withNoiseBlock(measurement: Measurement, block: NoiseParameters): Measurement {
  return {
    ...measurement,
    sweeps: measurement.sweeps.map((sweep) => ({ ...sweep, noise: block })),
  };
}

/** The centre of the chart, and two rings. */
export const TUNER_STATES = [
  Complex.ZERO,
  ...[0.4, 0.75].flatMap((radius) =>
    Array.from({ length: 6 }, (_, k) => Complex.polar(radius, k + radius)),
  ),
];

/** A source near 50 ohm at the end of a line. */
export const nearFifty = (hertz: number): Complex[] => [Complex.polar(0.08, -hertz * 0.9e-9)];

export interface FigureRow {
  hertz: number;
  gamma: Complex;
  nfDb: number;
}

export function figuresOf(
  exact: NoiseParameters,
  sourcesAt: (hertz: number) => Complex[],
  random?: Random,
): FigureRow[] {
  return Array.from(exact.frequency).flatMap((hertz, point) =>
    sourcesAt(hertz).map((gamma) => {
      const nfDb = toDb(noiseFactor(noiseAt(exact, point, 50), gammaToAdmittance(gamma)));
      return { hertz, gamma, nfDb: nfDb + 0.01 * (random?.normal() ?? 0) };
    }),
  );
}

export function figureFile(
  role: 'tuner' | 'f50',
  rows: readonly FigureRow[],
  bias: Bias = {},
): Measurement {
  const column = (of: (row: FigureRow) => number): Float64Array => Float64Array.from(rows, of);
  const table: LabelledTable = {
    role,
    bias,
    columns: {
      frequency: column(({ hertz }) => hertz),
      sourceGammaRe: column(({ gamma }) => gamma.re),
      sourceGammaIm: column(({ gamma }) => gamma.im),
      nfDb: column(({ nfDb }) => nfDb),
    },
  };
  return { ...measurementOf(`${role}.csv`, [], { role }), tables: [table] };
}

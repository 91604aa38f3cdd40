import type { Complex } from 'pinchoff/numerics';
import { admittanceToGamma, noiseFactor, type NoisePoint, toDb } from 'pinchoff/rf';
import type { BiasedFet } from './biased-fet.js';
import type { NoiseValues } from './coefficients.js';
import { type NoiseModel, sourcesOf } from './models.js';
import type { FigureReading, NoiseReadings } from './readings.js';

/** Misses of these sizes count alike: about what a bench repeats to, and strictest on NFmin. */
const TOLERANCES = { decibels: 0.03, rn: 0.025, gamma: 0.015 };

/** Stands for a miss that cannot be worked out, where a trial model has no noise parameters. */
const HOPELESS = 1e3;

export const RESIDUALS_IN_A_ROW = 4;

export type NoiseAt = (hertz: number) => NoisePoint;

export function modelledNoise(model: NoiseModel, values: NoiseValues, fet: BiasedFet): NoiseAt {
  return (hertz) => fet.embeddingAt(hertz).noiseWith(sourcesOf(model, values, fet, hertz));
}

/** Model less measurement: NFmin in dB, the logarithm of Rn, and Gamma_opt. */
export function missesOf(model: NoisePoint, measured: NoisePoint): [number, number, Complex] {
  return [
    toDb(model.fmin / measured.fmin),
    Math.log(model.rn / measured.rn),
    admittanceToGamma(model.yOpt).sub(admittanceToGamma(measured.yOpt)),
  ];
}

/** Model less measurement, in dB. Readings of one frequency lie together, and share the work. */
export function figureMisses(noiseAt: NoiseAt, readings: readonly FigureReading[]): number[] {
  let last: { hertz: number; noise: NoisePoint } | undefined;
  return readings.map(({ hertz, source, nfDb }) => {
    if (last?.hertz !== hertz) last = { hertz, noise: noiseAt(hertz) };
    return toDb(noiseFactor(last.noise, source)) - nfDb;
  });
}

/** Four for each row of parameters, then one for each 50 ohm figure and each tuner reading. */
export function residualsOf(
  noiseAt: NoiseAt,
  { parameters, f50, tuner }: NoiseReadings,
): Float64Array {
  const residuals = new Float64Array(
    RESIDUALS_IN_A_ROW * parameters.length + f50.length + tuner.length,
  );
  let at = 0;
  const add = (miss: number, tolerance: number): void => {
    residuals[at++] = Number.isFinite(miss) ? miss / tolerance : HOPELESS;
  };
  for (const { hertz, noise } of parameters) {
    const [nfmin, rn, gamma] = missesOf(noiseAt(hertz), noise);
    add(nfmin, TOLERANCES.decibels);
    add(rn, TOLERANCES.rn);
    add(gamma.re, TOLERANCES.gamma);
    add(gamma.im, TOLERANCES.gamma);
  }
  for (const readings of [f50, tuner]) {
    for (const miss of figureMisses(noiseAt, readings)) add(miss, TOLERANCES.decibels);
  }
  return residuals;
}

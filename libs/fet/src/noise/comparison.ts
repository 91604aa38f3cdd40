import { mean } from 'pinchoff/numerics';
import { isPhysicalNoise } from 'pinchoff/rf';
import type { NoiseFit } from './fit.js';
import type { MeasuredBias } from './gather.js';
import { gridOf, rowsOf } from './readings.js';
import { figureMisses, missesOf, modelledNoise, type NoiseAt } from './residuals.js';

/** RMS misses; each is absent where nothing was measured to compare it with. */
export type NoiseErrors = Partial<Record<'nfminDb' | 'rn' | 'gammaOpt' | 'nfDb', number>>;

/** A model's noise at a measured bias. */
export interface Modelled {
  bias: MeasuredBias;
  noiseAt: NoiseAt;
}

export function modelledBy({ recipe, biases, values }: NoiseFit): Modelled[] {
  return biases.map((bias, k) => ({
    bias,
    noiseAt: modelledNoise(recipe.model, values[k], bias.fet),
  }));
}

/** Against the four parameters, and against every noise figure. Rn's is a ratio. */
export function noiseErrors(modelled: readonly Modelled[]): NoiseErrors {
  const rows = modelled.flatMap(({ bias, noiseAt }) =>
    rowsOf(bias.readings).map(({ hertz, noise }) => missesOf(noiseAt(hertz), noise)),
  );
  const misses = {
    nfminDb: rows.map(([nfmin]) => nfmin),
    rn: rows.map(([, rn]) => rn),
    gammaOpt: rows.map(([, , gamma]) => gamma.abs()),
    nfDb: modelled.flatMap(({ bias: { readings }, noiseAt }) =>
      figureMisses(noiseAt, [...readings.tuner, ...readings.f50]),
    ),
  };
  const errors = Object.entries(misses).map(([name, values]) => {
    return [name, Math.sqrt(mean(values.map((value) => value * value)))] as const;
  });
  return Object.fromEntries(errors.filter(([, error]) => Number.isFinite(error)));
}

/** Whether the noise parameters are physical at every measured frequency. */
export function isPhysical(modelled: readonly Modelled[]): boolean {
  return modelled.every(({ bias, noiseAt }) =>
    gridOf(bias.readings).every((hertz) => isPhysicalNoise(noiseAt(hertz), 1e-6)),
  );
}

import {
  biasedFet,
  type ElementValues,
  extractNoise,
  type NoiseBench,
  type NoiseExtraction,
  noiseOfBias,
  type NoiseSettings,
} from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { type Bias, type NoiseParameters, toDb } from 'pinchoff/rf';
import { HOT, SHELL, simulate } from '../../../../test/support/simulated-fets.js';

export const ELEMENTS = { ...SHELL, ...HOT };
export const BIAS = { vgs: -0.2, vds: 3, id: 0.02 };

export function sweepFile(bias: Bias = BIAS, elements: ElementValues = HOT): Measurement {
  const [file] = simulate(SHELL, [{ role: 'hot', elements, bias }]);
  return { ...file, file: `vgs${bias.vgs}.s2p` };
}

interface Setup {
  bench?: NoiseBench;
  ambient?: number;
  elementsAt?: (bias: Bias) => ElementValues;
}

/** Extracts noise inside the true circuit, so that only the noise fit is on trial. */
export function extract(
  measurements: Measurement[],
  settings: Partial<NoiseSettings> = {},
  { bench, ambient = 290, elementsAt = () => ELEMENTS }: Setup = {},
): NoiseExtraction {
  const fets = measurements.flatMap(({ file, sweeps }) =>
    sweeps.map((sweep) =>
      biasedFet(elementsAt(sweep.bias), { bias: sweep.bias, sweep, file, ambient }),
    ),
  );
  return extractNoise({ fets, measurements, bench }, settings);
}

export function worstMiss(
  { form, biases }: NoiseExtraction,
  truth: NoiseParameters,
  bias = 0,
): number {
  const noiseAt = noiseOfBias(form, biases[bias]);
  return Math.max(
    ...truth.frequency.map((hertz, k) => Math.abs(toDb(noiseAt(hertz).fmin) - truth.nfminDb[k])),
  );
}

export const messagesOf = ({ warnings }: NoiseExtraction): string =>
  warnings.map(({ message }) => message).join('\n');

export const keptOf = ({ candidates }: NoiseExtraction): string[] =>
  candidates.filter(({ kept }) => kept).map(({ name }) => name);

import { count, InputError, type Warning } from 'pinchoff/core';
import { median, sum } from 'pinchoff/numerics';
import { fromDb, type NoiseParameters } from 'pinchoff/rf';
import { levels } from '../../large-signal/data.js';
import { deembedPrc, embedPrc } from '../../noise/prc-network.js';
import { heldOutAmong, tooFewBiases } from '../hold-out.js';
import { blueprintOf, scalingOf } from '../network/network.js';
import type { Lesson } from '../training/lesson.js';
import { split } from '../training/observations.js';
import { NOISE_OUTPUTS, type NoiseBias, noiseInputs, outputsFor, prcFrom } from './model.js';

export interface MeasuredNoise extends NoiseBias {
  file: string;
  noise: NoiseParameters;
  /** The reference of its Gamma_opt. */
  z0: number;
}

/** One frequency of one bias. Near `outputs`, its four measures miss by `misses` + `slopes` change. */
interface Sample {
  inputs: Record<string, number>;
  outputs: number[];
  misses: number[];
  /** By output, then measure. */
  slopes: number[][];
  heldOut: boolean;
}

const SIZES = [1, 2, 3, 5];
const NUDGE = 1e-6;
const LEAST_ERROR = 3e-4;
/** The outputs of a smooth device move by less than this, however its measurements scatter. */
const MOST_SPREAD = 0.5;

/** Errors in these are relative ones in Fmin and Rn, and absolute ones in Gamma_opt. */
export function noiseMeasures({ nfminDb, rn, gammaOpt }: NoiseParameters, point: number): number[] {
  const gamma = gammaOpt.subarray(2 * point, 2 * point + 2);
  return [Math.log(fromDb(nfminDb[point])), Math.log(rn[point]), ...gamma];
}

/**
 * The targets are each frequency's de-embedded P, R and C. An error in them counts as much as it
 * moves the noise parameters, since the data fix some of their mixtures far better than others.
 */
export function noiseLesson(
  device: string,
  biases: readonly MeasuredNoise[],
  ambient: number,
  warnings: Warning[],
): { lesson: Lesson; heldOut: boolean[] } {
  const isHeld = heldOutAmong(biases.map(({ id }) => Math.log(id)));
  if (!isHeld)
    throw tooFewBiases(device, 'measure noise parameters at three or more drain currents');
  const heldOut = biases.map(({ id }) => isHeld(Math.log(id)));
  const samples = biases.flatMap((bias, k) => samplesOf(bias, ambient, heldOut[k], warnings));
  if (new Set(samples.map((sample) => sample.heldOut)).size < 2) {
    throw new InputError(
      `the noise of ${device} is less than its own resistors must make: check its units`,
    );
  }
  const inputs = Object.fromEntries(
    Object.keys(samples[0].inputs)
      .map((name) => [name, samples.map((sample) => sample.inputs[name])] as const)
      .filter(([, values]) => levels(values).length > 1),
  );
  const blueprints = NOISE_OUTPUTS.map((name, k) => {
    const values = samples.map(({ outputs }) => outputs[k]);
    const spread = Math.min(scalingOf(values).spread, MOST_SPREAD);
    return blueprintOf(name, { kind: 'plain' }, inputs, { centre: median(values), spread });
  });
  const kinds = samples[0].misses.map((_, measure) => {
    const terms = NOISE_OUTPUTS.map((network, k) => {
      const factors = samples.map(({ slopes }) => slopes[k][measure]);
      return { network, at: Object.values(inputs), factors };
    });
    const target = samples.map(
      ({ outputs, slopes, misses }) =>
        sum(outputs.map((output, k) => output * slopes[k][measure])) - misses[measure],
    );
    const observations = { terms, target, weight: target.map(() => 1), floor: LEAST_ERROR };
    return { observations, heldOut: samples.map((sample) => sample.heldOut) };
  });
  return {
    lesson: { name: 'P, R and C', blueprints, ...split(kinds), guards: [], sizes: SIZES },
    heldOut,
  };
}

function samplesOf(
  bias: MeasuredNoise,
  ambient: number,
  heldOut: boolean,
  warnings: Warning[],
): Sample[] {
  const { elements, noise, z0, file } = bias;
  const inputs = Object.entries(noiseInputs(bias, noise.frequency));
  const samples = deembedPrc(elements, noise, { ambient, z0 }).flatMap((prc, point) => {
    const outputs = outputsFor(prc);
    const frequency = noise.frequency.subarray(point, point + 1);
    const measuresAt = (values: number[]): number[] =>
      noiseMeasures(
        embedPrc(elements, frequency, () => prcFrom(values), { ambient, z0 }),
        0,
      );
    const here = measuresAt(outputs);
    const misses = noiseMeasures(noise, point).map((measured, k) => here[k] - measured);
    const slopes = outputs.map((output, k) =>
      measuresAt(outputs.with(k, output + NUDGE)).map((moved, n) => (moved - here[n]) / NUDGE),
    );
    if (![...misses, ...slopes.flat()].every(Number.isFinite)) return [];
    const own = Object.fromEntries(inputs.map(([name, values]) => [name, values[point]]));
    return [{ inputs: own, outputs, misses, slopes, heldOut }];
  });
  const lost = noise.frequency.length - samples.length;
  if (lost > 0) {
    const message = `the noise at ${count(lost, 'frequency', 'frequencies')} is less than the resistors alone must make, and was not trained on`;
    warnings.push({ file, message });
  }
  return samples;
}

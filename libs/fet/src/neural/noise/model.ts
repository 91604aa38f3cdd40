import type { NoiseParameters } from 'pinchoff/rf';
import { embedPrc } from '../../noise/prc-network.js';
import type { Prc } from '../../noise/sources.js';
import type { ElementValues } from '../../small-signal/elements.js';
import { type NeuralNetwork, valuesOf } from '../network/network.js';

/** The networks' names. Any four numbers stand for physical noise: P, R > 0 and |C| < 1. */
export const NOISE_OUTPUTS = ['lnP', 'lnR', 'u', 'v'] as const;

/** The largest |C| that a measurement is taken to start from. */
const MOST_CORRELATION = 0.98;

/** One bias: its circuit, and what the networks are given there apart from the frequency. */
export interface NoiseBias {
  elements: ElementValues;
  id: number;
  vds: number;
}

export function prcFrom([lnP, lnR, u, v]: readonly number[]): Prc {
  const length = Math.hypot(1, u, v);
  return { P: Math.exp(lnP), R: Math.exp(lnR), C: u / length, Cim: v / length };
}

/** The inverse of `prcFrom`, for the nearest coefficients that it can give. */
export function outputsFor({ P, R, C, Cim }: Prc): number[] {
  const size = Math.hypot(C, Cim);
  const held = Math.min(size, MOST_CORRELATION);
  const stretch = size > 0 ? held / size / Math.sqrt(1 - held ** 2) : 0;
  return [Math.log(P), Math.log(R), stretch * C, stretch * Cim];
}

/** Every input that the networks may have, at one bias. */
export function noiseInputs(
  { id, vds }: NoiseBias,
  frequency: Float64Array,
): Record<'lnId' | 'lnFrequency' | 'vds', number[]> {
  const lnFrequency = Array.from(frequency, Math.log);
  return {
    lnId: lnFrequency.map(() => Math.log(id)),
    lnFrequency,
    vds: lnFrequency.map(() => vds),
  };
}

/** What the networks, in the order of `NOISE_OUTPUTS`, say at each frequency of one bias. */
export function neuralPrc(
  networks: readonly NeuralNetwork[],
  bias: NoiseBias,
  frequency: Float64Array,
): Prc[] {
  const inputs: Record<string, number[]> = noiseInputs(bias, frequency);
  const points = networks[0].inputNames.map((name) => inputs[name]);
  const outputs = networks.map((network) => valuesOf(network, points));
  return Array.from(frequency, (_, k) => prcFrom(outputs.map((values) => values[k])));
}

export function neuralNoise(
  networks: readonly NeuralNetwork[],
  bias: NoiseBias,
  frequency: Float64Array,
  conditions: { ambient: number; z0?: number },
): NoiseParameters {
  const prc = neuralPrc(networks, bias, frequency);
  return embedPrc(bias.elements, frequency, (_, point) => prc[point], conditions);
}

import type { NoiseAt, NoisyBias } from 'pinchoff/fet';
import { type Sweep, writeTouchstone } from 'pinchoff/formats';
import { extent, spread } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import type { ModelOutput } from '../method.js';
import { variantNameOf } from '../small-signal/cards.js';

/** The MDIF file holds every bias; so many have a Touchstone file as well. */
const MOST_TOUCHSTONE_FILES = 50;

/** A bias, and the noise that its card gives there. */
export interface ShippedBias extends NoisyBias {
  noiseAt: NoiseAt;
}

/** The frequencies of a bias's noise block, or else of its other noise data. */
export function noiseGridOf({ fet, measured }: NoisyBias): Float64Array | undefined {
  const own = fet.sweep?.noise?.frequency.filter((hertz) => hertz > 0);
  return own?.length ? own : measured?.frequency;
}

/** For a bias at which no noise was measured. */
export function usualGridOf(biases: readonly NoisyBias[]): Float64Array {
  return biases.map(noiseGridOf).find((grid) => grid !== undefined) ?? new Float64Array();
}

export function noiseBandOf(biases: readonly NoisyBias[]): [number, number] {
  return extent(biases.flatMap(({ measured }) => (measured ? extent(measured.frequency) : [])));
}

/** One file for each sweep that has noise, named as the card's variants are; the usual bias has no suffix. */
export function touchstoneFiles(
  sweeps: readonly Sweep[],
  usual: number,
  title: string,
): NonNullable<ModelOutput['attachments']> {
  const noisy = [...sweeps.keys()].filter((k) => sweeps[k].noise);
  return [...new Set([usual, ...spread(noisy, MOST_TOUCHSTONE_FILES)])].map((k) => ({
    suffix: `${k === usual ? '' : `_${variantNameOf(k)}`}.s2p`,
    text: writeTouchstone(sweeps[k], [title, describeBias(sweeps[k].bias)]),
  }));
}

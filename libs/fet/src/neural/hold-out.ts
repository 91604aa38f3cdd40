import { InputError } from 'pinchoff/core';
import { levels } from '../large-signal/data.js';

const ONE_IN = 5;
const FEWEST_LEVELS = 3;

export function tooFewBiases(device: string, advice: string): InputError {
  return new InputError(
    `${device} has too few biases to hold any out, so a network could be neither sized nor judged: ${advice}`,
  );
}

/** A test for every fifth of some values, or for the middle one of a few; never for the outermost. */
export function heldOutAmong(values: readonly number[]): ((value: number) => boolean) | undefined {
  const all = levels(values);
  if (all.length < FEWEST_LEVELS) return undefined;
  const first = Math.min(2, all.length - 2);
  return (value) => {
    const level = all.findLastIndex((each) => each <= value);
    return level % ONE_IN === first && level < all.length - 1;
  };
}

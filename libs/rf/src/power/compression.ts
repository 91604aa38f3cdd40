import { fitLine, median } from 'pinchoff/numerics';
import { fromDb, fromDbm } from '../decibels.js';
import { pointsWhere } from '../frequencies.js';

/** At one frequency, bias and load; the input power rises strictly. */
export interface PowerSweep {
  pinDbm: ArrayLike<number>;
  poutDbm: ArrayLike<number>;
}

export interface Compression {
  /** Extrapolated to no drive. */
  gainDb: number;
  /** How the gain leaves that value at first, in dB for each watt of drive; absent with too few points. */
  gainSlope?: number;
  /** The points at which the device is still nearly linear. */
  linear: number[];
  /** Where the gain is 1 dB down; absent if the sweep does not get there. */
  p1dB?: { inDbm: number; outDbm: number };
  mostOutDbm: number;
  /** Whether the output has stopped rising, so that `mostOutDbm` is the saturated power. */
  saturated: boolean;
}

/** The gain may stray this far, in dB, within the linear part of a sweep. */
const LINEAR_TOLERANCE = 0.3;
/** In dB of output for each dB of input. */
const SATURATED_SLOPE = 0.25;

export function compressionOf(sweep: PowerSweep): Compression {
  const [pin, pout] = [Array.from(sweep.pinDbm), Array.from(sweep.poutDbm)];
  const gain = pout.map((out, k) => out - pin[k]);
  const linear = linearPoints(gain);
  // To third order the gain falls in proportion to the drive, so a line in watts finds its start.
  const top = pin[linear[linear.length - 1]];
  const line =
    linear.length < 3
      ? undefined
      : fitLine(
          linear.map((k) => fromDb(pin[k] - top)),
          linear.map((k) => gain[k]),
        );
  const gainDb = line?.intercept ?? gain[linear[0]];
  const inDbm = lastFall(pin, gain, gainDb - 1);
  const last = pin.length - 1;
  const mostOutDbm = pout.reduce((most, out) => Math.max(most, out));
  return {
    gainDb,
    gainSlope: line && line.slope / fromDbm(top),
    linear,
    p1dB: inDbm === undefined ? undefined : { inDbm, outDbm: inDbm + gainDb - 1 },
    mostOutDbm,
    saturated:
      inDbm !== undefined &&
      (pout[last] - pout[last - 1]) / (pin[last] - pin[last - 1]) < SATURATED_SLOPE,
  };
}

/** Up to where the gain departs for good; stray points at the noise floor are passed over. */
function linearPoints(gain: readonly number[]): number[] {
  const start = gain.slice(0, gain.length < 12 ? 1 : 3);
  const level = median(start);
  const strays = (k: number): boolean => !(Math.abs(gain[k] - level) <= LINEAR_TOLERANCE);
  const end = gain.findIndex((_, k) => k >= start.length && strays(k) && strays(k + 1));
  return pointsWhere(gain, (_, k) => (end < 0 || k < end) && !strays(k));
}

/** Where y falls through a level for the last time, on the cubic through the nearest points. */
function lastFall(x: readonly number[], y: readonly number[], level: number): number | undefined {
  const before = y.findLastIndex((value) => value >= level);
  if (before < 0 || before === y.length - 1) return undefined;
  const near = [before - 1, before, before + 1, before + 2].filter((k) => k >= 0 && k < y.length);
  const curve = (at: number): number =>
    near.reduce(
      (total, i) =>
        total +
        near.reduce((term, j) => (j === i ? term : (term * (at - x[j])) / (x[i] - x[j])), y[i]),
      0,
    );
  let [low, high] = [x[before], x[before + 1]];
  for (let halving = 0; halving < 40; halving++) {
    const middle = (low + high) / 2;
    if (curve(middle) >= level) low = middle;
    else high = middle;
  }
  return low;
}

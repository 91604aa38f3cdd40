import { extent, fitLine, linspace, maxBy, mean, median } from 'pinchoff/numerics';

/** A spectrum of current noise: `flicker` / f + `white`, in A^2/Hz. */
export interface SpectrumFit {
  flicker: number;
  white: number;
  /** Where the two are equal. */
  corner: number;
  /** Which of the two the band shows. With only one, the other and the corner mean nothing. */
  shows: 'both' | 'flicker' | 'white';
  /** Of what is left without the white part, against frequency: 1 for true flicker noise. */
  exponent?: number;
  /** The RMS miss of the natural logarithm, and its standard error. */
  scatter: number;
  logError: number;
  /** The points that were left out, such as lines from the mains. */
  spurs: number[];
}

/** The corner is sought this far beyond the band, as a natural logarithm. */
const SEARCH_MARGIN = Math.log(1e4);
/** A corner is seen if it is within this factor of the band. */
const SEEN_FACTOR = 3;
/** In robust standard deviations, and at least. */
const SPUR_DEVIATIONS = 4;
const LEAST_SPUR = 0.1;

/** By least squares on the logarithm, where an analyser's scatter is even. All values are positive. */
export function fitSpectrum(frequency: readonly number[], density: readonly number[]): SpectrumFit {
  const all = frequency.map((_, k) => k);
  const levels = (corner: number, points: readonly number[]): number[] =>
    points.map((k) => Math.log(density[k] / (1 / frequency[k] + 1 / corner)));
  const misses = (values: number[], centre: number): number[] =>
    values.map((value) => Math.abs(value - centre));
  const [lowest, highest] = extent(frequency);
  const search = (cost: (corner: number) => number): number =>
    Math.exp(
      minimise(
        (log) => cost(Math.exp(log)),
        Math.log(lowest) - SEARCH_MARGIN,
        Math.log(highest) + SEARCH_MARGIN,
      ),
    );

  // Absolute misses first, which a spur cannot drag far.
  const roughMisses = (corner: number): number[] =>
    misses(levels(corner, all), median(levels(corner, all)));
  const rough = roughMisses(search((corner) => mean(roughMisses(corner))));
  const limit = Math.max(LEAST_SPUR, SPUR_DEVIATIONS * 1.4826 * median(rough));
  const kept = all.filter((k) => rough[k] <= limit);
  const variance = (corner: number): number => {
    const values = levels(corner, kept);
    return mean(misses(values, mean(values)).map((miss) => miss ** 2));
  };
  const corner = search(variance);
  const flicker = Math.exp(mean(levels(corner, kept)));
  const white = flicker / corner;
  const below = kept.filter((k) => density[k] > 3 * white && frequency[k] < corner / 2);
  const logs = [
    below.map((k) => Math.log(frequency[k])),
    below.map((k) => Math.log(density[k] - white)),
  ];
  const scatter = Math.sqrt(variance(corner));
  return {
    flicker,
    white,
    corner,
    shows:
      corner > highest * SEEN_FACTOR ? 'flicker' : corner < lowest / SEEN_FACTOR ? 'white' : 'both',
    exponent: new Set(logs[0]).size > 2 ? -fitLine(logs[0], logs[1]).slope : undefined,
    scatter,
    logError: scatter / Math.sqrt(Math.max(1, below.length)),
    spurs: all.filter((k) => rough[k] > limit),
  };
}

/** On a grid, then on ever finer ones around its best point. */
function minimise(cost: (x: number) => number, low: number, high: number): number {
  const grid = Array.from(linspace(low, high, 13));
  const best = maxBy(grid, (x) => -cost(x));
  const step = grid[1] - grid[0];
  return step < 1e-6
    ? best
    : minimise(cost, Math.max(low, best - step), Math.min(high, best + step));
}

import { describeBand, overSweep, pointsWhere } from './frequencies.js';
import type { Network } from './network.js';

/** Files round their frequencies, so two that differ by this share are the same. */
const SAME_FREQUENCY = 1e-9;

/** The points of `frequency` that lie within every one of the grids, which must rise. */
export function coveredPoints(frequency: Float64Array, ...grids: Float64Array[]): number[] {
  return pointsWhere(frequency, (hertz) => grids.every((grid) => covers(grid, hertz)));
}

function covers(grid: Float64Array, hertz: number): boolean {
  const slack = SAME_FREQUENCY * hertz;
  return hertz >= grid[0] - slack && hertz <= grid[grid.length - 1] + slack;
}

/** The points of a rising grid on either side of a frequency: the same one, if it is on the grid. */
export function bracket(
  grid: Float64Array,
  hertz: number,
): { below: number; above: number; share: number } | undefined {
  if (!covers(grid, hertz)) return undefined;
  const above = firstNotBelow(grid, hertz * (1 - SAME_FREQUENCY));
  if (above === 0 || grid[above] <= hertz * (1 + SAME_FREQUENCY))
    return { below: above, above, share: 0 };
  const below = above - 1;
  return { below, above, share: (hertz - grid[below]) / (grid[above] - grid[below]) };
}

export function isSameGrid(a: Float64Array, b: Float64Array): boolean {
  return (
    a.length === b.length && a.every((hertz, k) => Math.abs(hertz - b[k]) <= SAME_FREQUENCY * hertz)
  );
}

/**
 * Rows of `values`, one for each point of the rising `grid`, at other frequencies, along straight
 * lines. Never extrapolates: throws an `InputError` that names the frequencies outside the grid.
 */
export function interpolateRows(
  grid: Float64Array,
  values: Float64Array,
  frequency: Float64Array,
): Float64Array {
  if (isSameGrid(grid, frequency)) return values;
  const fault = `the data cover only ${describeBand(grid)}, and are needed`;
  const places = overSweep(frequency, fault, (hertz) => bracket(grid, hertz));
  const width = values.length / grid.length;
  return Float64Array.from({ length: width * frequency.length }, (_, index) => {
    const { below, above, share } = places[Math.floor(index / width)];
    const k = index % width;
    return (1 - share) * values[below * width + k] + share * values[above * width + k];
  });
}

function firstNotBelow(grid: Float64Array, hertz: number): number {
  let [low, high] = [0, grid.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (grid[middle] < hertz) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The S-parameters on another grid, without the noise parameters, which keep their own. */
export function interpolateNetwork(network: Network, frequency: Float64Array): Network {
  return { frequency, z0: network.z0, s: interpolateRows(network.frequency, network.s, frequency) };
}

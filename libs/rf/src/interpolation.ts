import { InputError } from 'pinchoff/core';
import { describeBand, describeFrequencies, pointsWhere } from './frequencies.js';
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

/**
 * Rows of `values`, one for each point of the rising `grid`, at other frequencies, along straight
 * lines. Never extrapolates: throws an `InputError` that names the frequencies outside the grid.
 */
export function interpolateRows(
  grid: Float64Array,
  values: Float64Array,
  frequency: Float64Array,
): Float64Array {
  const outside = pointsWhere(frequency, (hertz) => !covers(grid, hertz));
  if (outside.length > 0) {
    throw new InputError(
      `the data cover ${describeBand(grid)}, and are needed at ${describeFrequencies(frequency, outside)}`,
    );
  }
  const width = values.length / grid.length;
  const result = new Float64Array(width * frequency.length);
  frequency.forEach((hertz, point) => {
    const above = firstNotBelow(grid, hertz * (1 - SAME_FREQUENCY));
    const onGrid = above === 0 || grid[above] <= hertz * (1 + SAME_FREQUENCY);
    const below = onGrid ? above : above - 1;
    const share = onGrid ? 0 : (hertz - grid[below]) / (grid[above] - grid[below]);
    for (let k = 0; k < width; k++) {
      result[point * width + k] =
        (1 - share) * values[below * width + k] + share * values[above * width + k];
    }
  });
  return result;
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
  const same =
    frequency.length === network.frequency.length &&
    frequency.every((hertz, point) => hertz === network.frequency[point]);
  const s = same ? network.s : interpolateRows(network.frequency, network.s, frequency);
  return { frequency, z0: network.z0, s };
}

import { engineering, InputError, type ProgressListener } from 'pinchoff/core';
import { SingularMatrixError } from 'pinchoff/numerics';

const MOST_RANGES = 6;
const REPORT_MILLISECONDS = 200;

/** '1 GHz to 3 GHz, 7 GHz': some points of a sweep, in rising order, with neighbours joined. */
export function describeFrequencies(
  frequency: ArrayLike<number>,
  points: readonly number[],
): string {
  const runs: [number, number][] = [];
  for (const point of points) {
    const run = runs.at(-1);
    if (run?.[1] === point - 1) run[1] = point;
    else runs.push([point, point]);
  }
  const name = (point: number): string => engineering(frequency[point], 'Hz', 6);
  const named = runs
    .slice(0, MOST_RANGES)
    .map(([first, last]) => (first === last ? name(first) : `${name(first)} to ${name(last)}`));
  const more = runs.length > MOST_RANGES ? ` and ${runs.length - MOST_RANGES} more places` : '';
  return named.join(', ') + more;
}

/** '1 GHz to 40 GHz'. */
export function describeBand(frequency: ArrayLike<number>): string {
  return describeFrequencies(
    frequency,
    Array.from(frequency, (_, point) => point),
  );
}

/** The indices of the items that pass a test. */
export function pointsWhere<Item>(
  items: ArrayLike<Item>,
  test: (item: Item, point: number) => boolean,
): number[] {
  return Array.from(items, (_, point) => point).filter((point) => test(items[point], point));
}

/** The result, or undefined if a matrix on the way to it is singular. */
function unlessSingular<Value>(compute: () => Value): Value | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SingularMatrixError) return undefined;
    throw error;
  }
}

/** The `message`, then the frequencies; or nothing, if there are none. */
export function frequencyWarning(
  message: string,
  frequency: ArrayLike<number>,
  points: readonly number[],
): string[] {
  return points.length > 0 ? [`${message} at ${describeFrequencies(frequency, points)}`] : [];
}

/** Computes at every frequency, with undefined wherever that meets a singular matrix. */
export function trySweep<Value>(
  frequency: Float64Array,
  compute: (frequency: number, point: number) => Value | undefined,
  progress?: ProgressListener,
): (Value | undefined)[] {
  let reported = -Infinity;
  return Array.from(frequency, (hertz, point) => {
    if (progress && performance.now() > reported + REPORT_MILLISECONDS) {
      reported = performance.now();
      progress({ fraction: point / frequency.length, message: engineering(hertz, 'Hz') });
    }
    return unlessSingular(() => compute(hertz, point));
  });
}

/** As `trySweep`, but undefined anywhere is an `InputError`: the `fault`, then the frequencies. */
export function overSweep<Value>(
  frequency: Float64Array,
  fault: string,
  compute: (frequency: number, point: number) => Value | undefined,
  progress?: ProgressListener,
): Value[] {
  const values = trySweep(frequency, compute, progress);
  const failed = pointsWhere(values, (value) => value === undefined);
  if (failed.length > 0) throw new InputError(frequencyWarning(fault, frequency, failed)[0]);
  return values as Value[];
}

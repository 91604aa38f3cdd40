import { type Complex, median } from 'pinchoff/numerics';

const TURN = 2 * Math.PI;

/** The angle, give or take whole turns, that is nearest to `expected`. */
export function nearestTurn(angle: number, expected: number): number {
  return angle + TURN * Math.round((expected - angle) / TURN);
}

export interface ContinuousPhase {
  radians: number[];
  /** What is left at DC, within half a turn. A cable has none. */
  atDc: number;
  /** The points at which the phase moved so far that its direction is in doubt. */
  jumps: number[];
}

/** How many earlier points predict the next, so that one wild point cannot add a turn. */
const MEMORY = 5;
const DOUBTFUL_STEP = TURN / 3;

/** The phase of a transmission without its wraps, counted from zero at DC. */
export function continuousPhase(
  frequency: ArrayLike<number>,
  values: readonly Complex[],
): ContinuousPhase {
  const radians: number[] = [];
  const jumps: number[] = [];
  values.forEach((value, point) => {
    const expected =
      point === 0
        ? 0
        : extrapolate(frequency, radians, Math.max(0, point - MEMORY), point, frequency[point]);
    radians.push(nearestTurn(value.arg(), expected));
    if (point > 0 && Math.abs(radians[point] - expected) > DOUBTFUL_STEP) jumps.push(point);
  });
  // Dispersion and resonances grow with frequency, so the low end says most about DC.
  const lowEnd = Math.min(values.length, Math.max(MEMORY, Math.ceil(values.length / 3)));
  const intercept = extrapolate(frequency, radians, 0, lowEnd, 0);
  const atDc = nearestTurn(intercept, 0);
  return { radians: radians.map((angle) => angle + atDc - intercept), atDc, jumps };
}

/** Along a line through the points from `start` up to `end`, by medians. */
export function extrapolate(
  x: ArrayLike<number>,
  y: readonly number[],
  start: number,
  end: number,
  at: number,
): number {
  const points = Array.from({ length: end - start }, (_, k) => start + k);
  // Over a few points only neighbours leave a wild one outvoted; over many, long spans beat noise.
  const span = points.length > MEMORY ? points.length >> 1 : 1;
  const slopes = points
    .slice(span)
    .map((k) => (y[k] - y[k - span]) / (x[k] - x[k - span]))
    .filter(Number.isFinite);
  const slope = slopes.length > 0 ? median(slopes) : 0;
  return median(points.map((k) => y[k] + slope * (at - x[k])));
}

import { dot, extent } from 'pinchoff/numerics';
import { type Rows } from './moments.js';

export const CORNER_NAMES = ['slow', 'fast'] as const;
export type CornerName = (typeof CORNER_NAMES)[number];

export interface CornerRequest {
  factors: number;
  /** The logarithm of each figure, at a point in the space of the factors. */
  figuresAt: (point: readonly number[]) => number[];
  sigma: number;
  /** For each figure, the logarithms that the corners must take in. */
  dies: Rows;
}

export interface Corners {
  points: Record<CornerName, number[]>;
  /** For each figure: 1 if fast is high in it, -1 if low, and 0 if the corners do not bound it. */
  senses: number[];
  /** Whether a die pushed a corner beyond `sigma`. */
  widened: boolean;
}

/** Four independent figures need twice the distance of one. Beyond this, figures are at odds. */
const MOST_STRETCH = 2.2;
/** No die pushes a corner beyond this many standard deviations. */
const WIDEST = 8;
const MARGIN = 1.02;
const LEAST_SPREAD = 1e-6;
const CORRECTIONS = 12;
const PROJECTIONS = 400;

/**
 * Each corner is the likeliest die that is `sigma` out in every figure. Its parameters therefore
 * move together as those of real dies do, and not each to its own worst end.
 */
export function cornersOf({ factors, figuresAt, sigma, dies }: CornerRequest): Corners {
  const origin = new Array<number>(factors).fill(0);
  const typical = figuresAt(origin);
  const ends = origin.map((_, k) => [1, -1].map((step) => figuresAt(origin.with(k, step))));
  const slopes = typical.map((_, f) => ends.map(([up, down]) => (up[f] - down[f]) / 2));
  const spreads = slopes.map((slope) => Math.hypot(...slope));
  const normals = slopes.map((slope, f) =>
    slope.map((x) => x / Math.max(spreads[f], LEAST_SPREAD)),
  );
  const senses = sensesOf(normals, spreads);
  const bounded = [...senses.keys()].filter((f) => senses[f] !== 0 && spreads[f] > LEAST_SPREAD);

  const corner = (side: number): { point: number[]; widened: boolean } => {
    const outward = (f: number, log: number): number =>
      (side * senses[f] * (log - typical[f])) / spreads[f];
    const targets = bounded.map((f) => {
      const furthest = MARGIN * extent(dies[f].map((log) => outward(f, log)))[1];
      return Math.max(sigma, Math.min(furthest, WIDEST));
    });
    const directions = bounded.map((f) => normals[f].map((x) => side * senses[f] * x));
    let point = origin;
    // The figures are not linear in the factors, so each round allows for what the last one missed.
    for (let round = 0, bends = targets.map(() => 0); round < CORRECTIONS; round++) {
      const demands = targets.map((target, k) => Math.min(target - bends[k], 2 * target));
      point = nearestBeyond(directions, demands, origin);
      const reached = figuresAt(point);
      bends = bounded.map(
        (f, k) => (bends[k] + outward(f, reached[f]) - dot(directions[k], point)) / 2,
      );
    }
    return { point, widened: targets.some((target) => target > sigma) };
  };
  const [slow, fast] = [corner(-1), corner(1)];
  return {
    points: { slow: slow.point, fast: fast.point },
    senses,
    widened: slow.widened || fast.widened,
  };
}

/** Fast is high in each figure in turn, unless no plausible die is high in it and the earlier ones. */
function sensesOf(normals: Rows, spreads: readonly number[]): number[] {
  const taken: number[][] = [];
  return normals.map((normal, f) => {
    if (spreads[f] <= LEAST_SPREAD) return 1;
    for (const sense of [1, -1]) {
      const all = [...taken, normal.map((x) => sense * x)];
      const point = nearestBeyond(
        all,
        all.map(() => 1),
        normal.map(() => 0),
      );
      if (Math.hypot(...point) > MOST_STRETCH || all.some((one) => dot(one, point) < 0.99))
        continue;
      taken.push(all[taken.length]);
      return sense;
    }
    return 0;
  });
}

/** The nearest point that is at least so far along each unit direction, by Hildreth's projections. */
function nearestBeyond(directions: Rows, distances: readonly number[], origin: number[]): number[] {
  const pushes = distances.map(() => 0);
  let point = origin;
  for (let round = 0; round < PROJECTIONS; round++) {
    for (const [k, direction] of directions.entries()) {
      const step = Math.max(distances[k] - dot(direction, point), -pushes[k]);
      pushes[k] += step;
      point = point.map((x, i) => x + step * direction[i]);
    }
  }
  return point;
}

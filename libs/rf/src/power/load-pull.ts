import Delaunator from 'delaunator';
import { InputError } from 'pinchoff/core';
import { Complex, maxBy, sum } from 'pinchoff/numerics';
import { paraboloidAround, type PullPoint } from './paraboloid.js';

export interface PullOptimum extends PullPoint {
  /** The best point is at the rim of those given, so a better one may lie outside. */
  atEdge: boolean;
}

/** Each edge of the triangulation is cut in this many parts, unless there are more points than this. */
const PARTS = 4;
const DENSE = 1000;

interface Mesh {
  points: readonly PullPoint[];
  /** Three corners for each. */
  triangles: Uint32Array;
  /** The corners of the outline, in order. */
  rim: Uint32Array;
}

function meshOf(points: readonly PullPoint[]): Mesh {
  const mesh =
    points.length < 3
      ? undefined
      : new Delaunator(points.flatMap(({ gamma }) => [gamma.re, gamma.im]));
  if (!mesh?.triangles.length) {
    throw new InputError('contours need three reflection coefficients that are not on one line');
  }
  return { points, triangles: mesh.triangles, rim: mesh.hull };
}

/**
 * More points within each triangle. Each corner offers its value plus half its tangent's rise, and
 * their barycentric mean is exact for a paraboloid, where flat triangles would cut every bend.
 */
function refined({ points, triangles }: Mesh): Mesh {
  const slopes = points.map((point) => paraboloidAround(point, points)?.slope);
  const finer = new Map<string, PullPoint>();
  for (let first = 0; first < triangles.length; first += 3) {
    for (let i = 0; i <= PARTS; i++) {
      for (let j = 0; i + j <= PARTS; j++) {
        const shares = [i, j, PARTS - i - j]
          .map((parts, k) => ({ corner: triangles[first + k], share: parts / PARTS }))
          .filter(({ share }) => share > 0)
          .sort((a, b) => a.corner - b.corner);
        const gamma = shares.reduce(
          (total, { corner, share }) => total.add(points[corner].gamma.mul(share)),
          Complex.ZERO,
        );
        const offers = shares.map(({ corner, share }) => {
          const rise = slopes[corner]?.conj().mul(gamma.sub(points[corner].gamma)).re ?? 0;
          return share * (points[corner].value + rise / 2);
        });
        finer.set(JSON.stringify(shares), { gamma, value: sum(offers) });
      }
    }
  }
  return meshOf([...finer.values()]);
}

/** A smooth surface through scattered points. Nothing is extrapolated beyond their outline. */
export class PullSurface {
  private readonly measured: Mesh;
  private fine?: Mesh;

  constructor(points: readonly PullPoint[]) {
    this.measured = meshOf(points);
  }

  /** The peak of a paraboloid around the best point; or that point, if there is none nearby. */
  optimum(): PullOptimum {
    const { points, triangles, rim } = this.measured;
    const index = maxBy([...new Set(triangles)], (k) => points[k].value);
    const peak = paraboloidAround(points[index], points)?.peak;
    return peak && this.contains(peak.gamma)
      ? { ...peak, atEdge: false }
      : { ...points[index], atEdge: rim.includes(index) };
  }

  /** The lines along which the surface has a value. A closed one ends where it starts. */
  contour(level: number): Complex[][] {
    this.fine ??= this.measured.points.length > DENSE ? this.measured : refined(this.measured);
    const { points, triangles } = this.fine;
    const above = (corner: number): boolean => points[corner].value >= level;
    // Each crossed triangle leads from one of its edges to another, with the high side on one hand.
    const next = new Map<string, string>();
    const crossings = new Map<string, Complex>();
    const crossing = (high: number, low: number): string => {
      const [a, b] = [points[high], points[low]];
      crossings.set(
        `${high} ${low}`,
        a.gamma.add(b.gamma.sub(a.gamma).mul((a.value - level) / (a.value - b.value))),
      );
      return `${high} ${low}`;
    };
    for (let first = 0; first < triangles.length; first += 3) {
      const edges = [0, 1, 2].map((k) => [triangles[first + k], triangles[first + ((k + 1) % 3)]]);
      const falling = edges.find(([from, to]) => above(from) && !above(to));
      const rising = edges.find(([from, to]) => !above(from) && above(to));
      if (falling && rising)
        next.set(crossing(falling[0], falling[1]), crossing(rising[1], rising[0]));
    }
    return chains(next).map((chain) => chain.flatMap((edge) => crossings.get(edge) ?? []));
  }

  private contains(gamma: Complex): boolean {
    const rim = Array.from(this.measured.rim, (k) => this.measured.points[k].gamma.sub(gamma));
    const turns = rim.map((corner, k) => corner.conj().mul(rim[(k + 1) % rim.length]).im);
    return turns.every((turn) => turn > 0) || turns.every((turn) => turn < 0);
  }
}

/** Follows the links to their ends, which empties them. Open chains are taken from their starts. */
function chains(next: Map<string, string>): string[][] {
  const reached = new Set(next.values());
  const starts = [...next.keys()].sort((a, b) => Number(reached.has(a)) - Number(reached.has(b)));
  return starts.flatMap((start) => {
    const chain = [start];
    for (let link = next.get(start); link !== undefined; link = next.get(link)) {
      next.delete(chain[chain.length - 1]);
      chain.push(link);
    }
    return chain.length > 1 ? [chain] : [];
  });
}

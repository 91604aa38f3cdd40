import { extent, linspace, maxBy } from 'pinchoff/numerics';
import type { Blueprint } from '../network/network.js';
import type { Observations } from '../training/observations.js';
import type { Place } from './points.js';
import { WORTH_OF_A_SWEEP } from './sweep-objective.js';

const GRID_LINES = 17;
/** Of the ranges. A place with no measurement this near is in a gap. */
const NEAR = 0.06;
/** Of the largest gm: how strictly the slopes of the current keep their sign. */
const SLOPE_TOLERANCE = 3e-4;
/** Of a quantity's usual size: how loosely it is held in a gap. */
const GAP_TOLERANCE = 0.2;
/** Of the gate's capacitance. */
const RECIPROCITY_TOLERANCE = 3e-3;

/** Places across the ranges of a network of Vgs and Vds; closer together towards Vds = 0. */
export class Grid {
  readonly places: Place[];
  private readonly widths: number[];

  constructor({ ranges: [gates, drains] }: Blueprint) {
    this.widths = [gates, drains].map(([low, high]) => high - low);
    const root = (vds: number): number => Math.sign(vds) * Math.sqrt(Math.abs(vds));
    const lines = linspace(root(drains[0]), root(drains[1]), GRID_LINES);
    this.places = Array.from(linspace(...gates, 2 * GRID_LINES)).flatMap((vgs) =>
      Array.from(lines, (line) => ({ vgs, vds: line * Math.abs(line) })),
    );
  }

  /** The places that are far from all the measured ones, each with the index of the nearest. */
  gaps(measured: readonly Place[], among: Place[] = this.places): (Place & { nearest: number })[] {
    const indices = [...measured.keys()];
    return among.flatMap((place) => {
      const distance = (k: number): number =>
        Math.hypot(
          (place.vgs - measured[k].vgs) / this.widths[0],
          (place.vds - measured[k].vds) / this.widths[1],
        );
      const nearest = maxBy(indices, (k) => -distance(k));
      return distance(nearest) > NEAR ? [{ ...place, nearest }] : [];
    });
  }
}

function pointsOf(places: readonly Place[]): number[][] {
  return [places.map(({ vgs }) => vgs), places.map(({ vds }) => vds)];
}

function uniform(
  terms: Observations['terms'],
  target: number,
  size: number,
  floor: number,
): Observations {
  const filled = (value: number): number[] => terms[0].at[0].map(() => value);
  return { terms, target: filled(target), weight: filled(1 / size), floor };
}

/** Where nothing was measured the current rises with both voltages, and a channel that is off stays off. */
export function risingInGaps(grid: Grid, measured: readonly Place[], gm: number): Observations[] {
  const at = pointsOf(grid.gaps(measured).filter(({ vds }) => vds > 0));
  return [0, 1].map((by) => ({
    ...uniform([{ network: 'Ids', at, by }], 0, gm, SLOPE_TOLERANCE),
    atLeast: true,
  }));
}

/** The output conductance, at DC or at RF, is no more negative than any that was measured. */
export function risingWithDrain(grid: Grid, least: number, gm: number, rf: boolean): Observations {
  const at = pointsOf(grid.places);
  const terms = [{ network: 'Ids', at, by: 1 }, ...(rf ? [{ network: 'gdsRf', at }] : [])];
  return { ...uniform(terms, least, gm, SLOPE_TOLERANCE), atLeast: true };
}

/** In the gaps, a capacitance stays near the nearest that was measured. */
export function likeNearest(
  grid: Grid,
  measured: readonly Place[],
  { terms: [term], target }: Observations,
  size: number,
): Observations {
  const gaps = grid.gaps(measured);
  const near = uniform([{ ...term, at: pointsOf(gaps) }], 0, size, GAP_TOLERANCE);
  return { ...near, target: gaps.map(({ nearest }) => target[nearest]) };
}

/** A negative capacitance would make a transient run away. */
export function positive(grid: Grid, network: string, by: number, least: number): Observations {
  return {
    ...uniform([{ network, at: pointsOf(grid.places), by }], least, least, 0.1),
    atLeast: true,
  };
}

/** A correction is small unless the data say otherwise. */
export function small(grid: Grid, network: string, size: number): Observations {
  const at = pointsOf(grid.places.filter((_, k) => k % 3 === 0));
  return uniform([{ network, at }], 0, size, GAP_TOLERANCE);
}

/** With no drain bias a device is reciprocal. If its charges were not, it would give out power. */
export function reciprocalWhenCold(
  grid: Grid,
  measured: readonly Place[],
  cgg: number,
): Observations {
  const gates = [...new Set(grid.places.map(({ vgs }) => vgs))];
  const [, reach] = extent(grid.places.map(({ vds }) => vds));
  const cold = measured.filter(({ vds }) => Math.abs(vds) < 2e-3 * reach);
  const line = gates.map((vgs) => ({ vgs, vds: 0 }));
  const at = pointsOf(cold.length > 0 ? grid.gaps(cold, line) : line);
  const terms = [
    { network: 'Qgs', at, by: 1 },
    { network: 'Qds', at, by: 0, factor: -1 },
  ];
  // A law, and so worth as much as a measured sweep: the nearest ones would otherwise outweigh it.
  return { ...uniform(terms, 0, cgg, RECIPROCITY_TOLERANCE), worth: WORTH_OF_A_SWEEP };
}

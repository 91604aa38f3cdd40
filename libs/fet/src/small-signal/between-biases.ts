import { engineering, InputError } from 'pinchoff/core';
import { extent, mean } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import { byName, type IntrinsicName, type IntrinsicValues } from './elements.js';
import type { BiasFit } from './extraction.js';

/** The biases at one drain voltage, by rising gate voltage. */
export interface DrainLine {
  vds: number;
  points: { vgs: number; fit: BiasFit }[];
}

/** Voltages that were read back, not set, differ by less than this share of their span. */
const SAME_VOLTAGE = 2e-3;

/** A delay means nothing where there is no current to delay, and is weighted by that current. */
const WEIGHT_OF: Partial<Record<IntrinsicName, (values: IntrinsicValues) => number>> = {
  tau: ({ gm }) => Math.abs(gm),
  tauLow: ({ gmLow = 0, gdsLow = 0 }) => Math.abs(gmLow) + Math.abs(gdsLow),
};

/** The good biases whose voltages are known, by rising drain voltage. */
export function drainLines(biases: readonly BiasFit[]): DrainLine[] {
  const known = biases
    .flatMap((fit) => {
      const { vgs, vds } = fit.sweep.bias;
      return vgs === undefined || vds === undefined || fit.leftOut ? [] : [{ vgs, vds, fit }];
    })
    .sort((first, second) => first.vds - second.vds);
  const tolerance = toleranceOf(known.map(({ vds }) => vds));
  const groups: (typeof known)[] = [];
  for (const point of known) {
    const last = groups.at(-1);
    if (last && point.vds - last[0].vds <= tolerance) last.push(point);
    else groups.push([point]);
  }
  return groups.map((points) => ({
    vds: mean(points.map(({ vds }) => vds)),
    points: points.sort((first, second) => first.vgs - second.vgs),
  }));
}

/** The elements at any bias among the measured ones: linear in Vgs, and then in Vds. */
export function intrinsicAt(biases: readonly BiasFit[], vgs: number, vds: number): IntrinsicValues {
  const lines = drainLines(biases);
  const bracket = (name: string, grid: number[], wanted: number): Share[] => {
    const shares = sharesOf(grid, wanted);
    if (shares) return shares;
    const [low, high] = extent(grid).map((volts) => engineering(volts, 'V'));
    const measured =
      grid.length > 0 ? `${name} was measured from ${low} to ${high}` : 'no voltages are known';
    throw new InputError(
      `${describeBias({ vgs, vds })} is outside the measured biases: ${measured}`,
    );
  };
  const corners = bracket(
    'Vds',
    lines.map((line) => line.vds),
    vds,
  ).flatMap(({ index, share }) => {
    const { points } = lines[index];
    return bracket(
      'Vgs',
      points.map((point) => point.vgs),
      vgs,
    ).map((along) => ({
      values: points[along.index].fit.intrinsic,
      share: share * along.share,
    }));
  });
  return byName(Object.keys(corners[0].values) as IntrinsicName[], (name) => {
    const weights = corners.map(
      ({ values, share }) => share * ((WEIGHT_OF[name]?.(values) ?? 1) + 1e-15),
    );
    return mean(corners.map(({ values }, k) => weights[k] * (values[name] ?? 0))) / mean(weights);
  });
}

interface Share {
  index: number;
  share: number;
}

function sharesOf(grid: readonly number[], wanted: number): Share[] | undefined {
  const tolerance = toleranceOf(grid);
  const exact = grid.findIndex((value) => Math.abs(value - wanted) <= tolerance);
  if (exact >= 0) return [{ index: exact, share: 1 }];
  const above = grid.findIndex((value) => value > wanted);
  if (above < 1) return undefined;
  const share = (wanted - grid[above - 1]) / (grid[above] - grid[above - 1]);
  return [
    { index: above - 1, share: 1 - share },
    { index: above, share },
  ];
}

function toleranceOf(voltages: readonly number[]): number {
  const [low, high] = extent(voltages);
  return Math.max(SAME_VOLTAGE * (high - low), 1e-3);
}

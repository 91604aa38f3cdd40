import { engineering, InputError } from 'pinchoff/core';
import { groupBy, mean } from 'pinchoff/numerics';
import { gammaToAdmittance, type PullOptimum, type PullPoint, PullSurface } from 'pinchoff/rf';
import type { Plot } from '../../plot.js';
import type { ResultTable } from '../../result.js';
import { contourPlot } from '../../simulate/contours.js';
import { columnsOf, fullTable } from '../findings.js';
import type { PowerPoint } from './device-plane.js';

export type Side = 'load' | 'source';

/** What is mapped: its unit, the step between its contours, and how it is read from a point. */
const MAPPED: Record<string, [unit: string, step: number, read: (point: PowerPoint) => number]> = {
  'Output power': ['dBm', 0.5, ({ pout }) => pout],
  Gain: [
    'dB',
    0.5,
    ({ row, pin, pout }) => (Number.isNaN(pout - pin) ? (row.gainDb ?? NaN) : pout - pin),
  ],
  PAE: ['%', 5, ({ pae }) => 100 * pae],
  'Drain efficiency': ['%', 5, ({ drainEfficiency }) => 100 * drainEfficiency],
};

export interface PullResult {
  name: string;
  side: Side;
  maps: { quantity: string; points: PullPoint[]; optimum: PullOptimum }[];
}

/** Drives closer than this, in dB, are one level that was read back with some scatter. */
const SAME_DRIVE = 0.2;

/** One set of maps for each frequency; and for each drive, if each termination had several. */
export function analysePull(name: string, all: readonly PowerPoint[], side: Side): PullResult[] {
  const placeOf = ({ [side]: gamma }: PowerPoint): string =>
    `${gamma?.re.toFixed(3) ?? ''} ${gamma?.im.toFixed(3) ?? ''}`;
  const usable = all.filter((point) => point[side] !== undefined);
  const sets = [...groupBy(usable, ({ frequency }) => frequency)].flatMap(([hertz, points]) => {
    const label = hertz ? `${name}, ${engineering(hertz, 'Hz', 6)}` : name;
    const swept = 2 * new Set(points.map(placeOf)).size <= points.length;
    const levels = swept ? driveLevels(points) : [points];
    return levels.map((level) => ({
      name: levels.length > 1 ? `${label}, ${mean(level.map(driveOf)).toFixed(1)} dBm in` : label,
      places: [...groupBy(level, placeOf).values()],
    }));
  });
  // The highest drives are often reached at only a few terminations.
  const mappable = sets.filter(({ places }) => places.length >= 3);
  const results = mappable.map(({ name: label, places }) => ({
    name: label,
    side,
    maps: mapsOf(places, side),
  }));
  if (results.every(({ maps }) => maps.length === 0)) {
    throw new InputError(
      `a ${side}-pull needs the power, the gain or an efficiency at three ${side} reflections or more, at one drive`,
    );
  }
  return results;
}

function driveOf({ row, pin }: PowerPoint): number {
  return row.pinDbm ?? pin;
}

function driveLevels(points: readonly PowerPoint[]): PowerPoint[][] {
  const levels: PowerPoint[][] = [];
  points
    .toSorted((a, b) => driveOf(a) - driveOf(b))
    .forEach((point, k, sorted) => {
      if (k === 0 || driveOf(point) - driveOf(sorted[k - 1]) > SAME_DRIVE) levels.push([]);
      levels[levels.length - 1].push(point);
    });
  const blurred = levels.find(
    (level) => driveOf(level[level.length - 1]) - driveOf(level[0]) > 5 * SAME_DRIVE,
  );
  if (blurred)
    throw new InputError(
      'its drives do not fall into levels that the terminations share: give the set drive as Pin',
    );
  return levels;
}

function mapsOf(places: readonly PowerPoint[][], side: Side): PullResult['maps'] {
  return Object.entries(MAPPED).flatMap(([quantity, [, , read]]) => {
    const points = places.flatMap((repeats) => {
      const [gamma, value] = [repeats[0][side], mean(repeats.map(read))];
      return gamma && Number.isFinite(value) ? [{ gamma, value }] : [];
    });
    return points.length < 3
      ? []
      : [{ quantity, points, optimum: new PullSurface(points).optimum() }];
  });
}

export function pullWarnings({ name, side, maps }: PullResult): string[] {
  const edge = maps.filter(({ optimum }) => optimum.atEdge).map(({ quantity }) => quantity);
  return edge.length > 0
    ? [
        `${name}: the best ${side} is at the edge of those measured, so a better one may lie beyond, for: ${edge.join(', ')}`,
      ]
    : [];
}

export function pullTable(pulls: readonly PullResult[]): ResultTable {
  const rows = pulls.flatMap(({ name, side, maps }) =>
    maps.map(({ quantity, optimum }) => ({
      name,
      side,
      quantity,
      ...optimum,
      z: gammaToAdmittance(optimum.gamma).inverse(),
    })),
  );
  return fullTable(
    'Optimum terminations',
    'Source- and load-pull',
    columnsOf(rows, [
      ['Measurement', '', ({ name }) => name],
      ['Pulled', '', ({ side }) => side],
      ['Quantity', '', ({ quantity }) => `${quantity} (${MAPPED[quantity][0]})`],
      ['Best', '', ({ value }) => value],
      ['Gamma magnitude', '', ({ gamma }) => gamma.abs()],
      ['Gamma angle', 'deg', ({ gamma }) => (gamma.arg() * 180) / Math.PI],
      ['R', 'ohm', ({ z }) => z.re],
      ['X', 'ohm', ({ z }) => z.im],
    ]),
  );
}

export function pullPlots({ name, side, maps }: PullResult): Plot[] {
  return maps.map(({ quantity, points }) => {
    const [unit, step] = MAPPED[quantity];
    return {
      ...contourPlot(`${quantity} against the ${side}`, points, step, unit).plot,
      section: name,
    };
  });
}

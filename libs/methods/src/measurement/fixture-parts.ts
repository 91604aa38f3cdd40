import { InputError } from 'pinchoff/core';
import type { Measurement, Role } from 'pinchoff/formats';
import { extent } from 'pinchoff/numerics';
import {
  coveredPoints,
  describeBand,
  frequencyWarning,
  isSameGrid,
  type Network,
  pointsWhere,
  selectPoints,
} from 'pinchoff/rf';
import { folderOf } from './names.js';

/**
 * The dummy or fixture of a role that serves a device: its own, else that of its die, wafer, lot
 * or folder. It is an error if several are equally near.
 */
export function fixturePart(
  role: Role,
  device: Measurement,
  parts: readonly Measurement[],
): Measurement | undefined {
  const candidates = parts.filter(
    ({ labels, sweeps }) => labels.role === role && sweeps.length > 0,
  );
  const nearness = candidates.map((part) =>
    [
      ...(['device', 'lot', 'wafer', 'die'] as const).map((key) =>
        part.labels[key] === undefined ? 0 : part.labels[key] === device.labels[key] ? 1 : -1,
      ),
      Number(folderOf(part.file) === folderOf(device.file)),
    ].reduce((score, match) => 3 * score + match),
  );
  const best = extent(nearness)[1];
  const nearest = candidates.filter((_, k) => nearness[k] === best);
  if (nearest.some(({ sha256 }) => sha256 !== nearest[0].sha256)) {
    const names = nearest.map(({ file }) => file).join(', ');
    throw new InputError(
      `several files could be its ${role} (${names}): give each its device in the manifest's column "device"`,
    );
  }
  return nearest.at(0);
}

/** How far the repeats of a sweep may differ, in the parts of S. */
const REPEATABILITY = 0.01;

function isRepeat(sweep: Network, first: Network): boolean {
  return (
    isSameGrid(sweep.frequency, first.frequency) &&
    sweep.s.length === first.s.length &&
    sweep.s.every((part, k) => Math.abs(part - first.s[k]) <= REPEATABILITY)
  );
}

/** The network of a file that must hold just one, of so many ports, though it may be repeated. */
export function onlySweep({ file, sweeps, labels }: Measurement, ...ports: number[]): Network {
  if (sweeps.length === 0 || !sweeps.every((sweep) => isRepeat(sweep, sweeps[0]))) {
    throw new InputError(
      `has the role ${labels.role}, so it must hold one network, not ${sweeps.length}`,
      { file },
    );
  }
  const { length } = sweeps[0].z0;
  if (!ports.includes(length)) {
    throw new InputError(
      `is a ${length}-port, but as the ${labels.role} it must be a ${ports.join('- or ')}-port`,
      { file },
    );
  }
  return sweeps[0];
}

/** A sweep without the frequencies that some grids do not reach, since nothing is extrapolated. */
export function trimToBand(
  sweep: Network,
  grids: readonly Float64Array[],
  whose: string,
): { network: Network; warnings: string[] } {
  const points = coveredPoints(sweep.frequency, ...grids);
  if (points.length === sweep.frequency.length) return { network: sweep, warnings: [] };
  if (points.length === 0) {
    const bands = [...new Set(grids.map(describeBand))].join(' and ');
    throw new InputError(
      `none of its frequencies (${describeBand(sweep.frequency)}) is in the band of ${whose} (${bands})`,
    );
  }
  const kept = new Set(points);
  const outside = pointsWhere(sweep.frequency, (_, point) => !kept.has(point));
  return {
    network: { ...selectPoints(sweep, points), ...(sweep.noise && { noise: sweep.noise }) },
    warnings: frequencyWarning(
      `points are left out, as they are outside the band of ${whose},`,
      sweep.frequency,
      outside,
    ),
  };
}

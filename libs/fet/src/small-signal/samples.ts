import { count, engineering, InputError } from 'pinchoff/core';
import type { LabelledSweep, Measurement, Role } from 'pinchoff/formats';
import {
  describeBias,
  type Network,
  renormalise,
  selectPoints,
  STANDARD_IMPEDANCE,
  traceEnergies,
} from 'pinchoff/rf';
import { spread } from 'pinchoff/numerics';
import { angular } from './networks.js';

export const DUMMY_ROLES = ['open', 'short'] as const;
export const DEVICE_SWEEP_ROLES = ['hot', 'pinchoff', 'forward'] as const;
const SAMPLE_ROLES: readonly Role[] = [...DUMMY_ROLES, ...DEVICE_SWEEP_ROLES];

export type SampleRole = (typeof DUMMY_ROLES | typeof DEVICE_SWEEP_ROLES)[number];

/** The points of a measured sweep that the fit uses, against 50 ohm. */
export interface Sample extends Network {
  omega: Float64Array;
  /** The sum of |S|^2 over each of the four traces. */
  energies: Float64Array;
  role: SampleRole;
  /** Whether the channel is more of a resistor than a current source. */
  ohmic: boolean;
  /** Whether S21 hardly differs from S12, so that there is no current whose delay could be seen. */
  passive: boolean;
  file: string;
  /** As it was measured. */
  sweep: LabelledSweep;
}

export function isDummy({ role }: Pick<Sample, 'role'>): boolean {
  return role === 'open' || role === 'short';
}

/** Whether it plainly amplifies as a common source does, by Re S21 at its lowest frequency. */
export function inverts({ s, ohmic }: Sample): boolean {
  return !ohmic && s[4] < -0.3;
}

/** Whether the small-signal extraction can use a sweep. */
export function isSmallSignalSweep({ role, z0, frequency }: LabelledSweep): boolean {
  return SAMPLE_ROLES.includes(role) && z0.length === 2 && frequency.length > 0;
}

export function samplesOf(
  measurements: readonly Measurement[],
  band: readonly [number, number] = [0, Infinity],
): Sample[] {
  return measurements.flatMap(({ file, sweeps }) =>
    sweeps.filter(isSmallSignalSweep).map((sweep) => {
      const standard = renormalise(sweep, STANDARD_IMPEDANCE);
      const { frequency } = standard;
      const role = sweep.role as SampleRole;
      const whole = sampleOf(standard, {
        role,
        ohmic: isOhmic(standard.s),
        passive: isPassive(standard.s),
        file,
        sweep,
      });
      const sample = keepPoints(
        whole,
        (point) =>
          frequency[point] > 0 && frequency[point] >= band[0] && frequency[point] <= band[1],
      );
      checkSample(sample);
      return sample;
    }),
  );
}

export function keepPoints(sample: Sample, keep: (point: number) => boolean): Sample {
  const points: number[] = [];
  for (let point = 0; point < sample.omega.length; point++) if (keep(point)) points.push(point);
  return points.length === sample.omega.length ? sample : atPoints(sample, points);
}

/** At most `most` of the sample's points, evenly spread over those up to `topOmega`. */
export function thinned(sample: Sample, most: number, topOmega: number = Infinity): Sample {
  const { omega } = sample;
  if (omega.length <= most && omega[omega.length - 1] <= topOmega) return sample;
  const points: number[] = [];
  for (let point = 0; point < omega.length; point++) {
    if (omega[point] <= topOmega || point < 3) points.push(point);
  }
  return atPoints(sample, spread(points, most));
}

export function describeSample({ role, sweep }: Pick<Sample, 'role' | 'sweep'>): string {
  return isDummy({ role }) ? `the ${role}` : describeSweep(sweep);
}

export function describeSweep({ bias }: LabelledSweep): string {
  return Object.keys(bias).length > 0 ? `the sweep at ${describeBias(bias)}` : 'the sweep';
}

function atPoints(sample: Sample, points: readonly number[]): Sample {
  return sampleOf(selectPoints(sample, points), sample);
}

function sampleOf(
  network: Network,
  {
    role,
    ohmic,
    passive,
    file,
    sweep,
  }: Pick<Sample, 'role' | 'ohmic' | 'passive' | 'file' | 'sweep'>,
): Sample {
  const { frequency, z0, s } = network;
  const [omega, energies] = [angular(frequency), traceEnergies(network)];
  return { frequency, z0, s, omega, energies, role, ohmic, passive, file, sweep };
}

/** With the gate an open circuit, Y22 / Y21 = (1 - S22) / -S21 at the lowest frequency. */
function isOhmic(s: Float64Array): boolean {
  const output = 1 - s[6];
  return output > 0.1 && output > 0.5 * Math.hypot(s[4], s[5]);
}

const LEAST_GAIN = 0.004;

function isPassive(s: Float64Array): boolean {
  let energy = 0;
  for (let at = 0; at < s.length; at += 8)
    energy += (s[at + 4] - s[at + 2]) ** 2 + (s[at + 5] - s[at + 3]) ** 2;
  return energy < (LEAST_GAIN ** 2 * s.length) / 8;
}

const FEWEST_POINTS = 3;

function checkSample(sample: Sample): void {
  const { frequency, s, file, sweep } = sample;
  if (frequency.length < FEWEST_POINTS) {
    const [low, high] = [0, -1].map((end) => engineering(sweep.frequency.at(end) ?? 0, 'Hz'));
    throw new InputError(
      `${describeSample(sample)} (${low} to ${high}) has ${count(frequency.length, 'frequency', 'frequencies')} in the band, and a fit needs ${FEWEST_POINTS}`,
      { file },
    );
  }
  for (let at = 0; at < s.length; at++) {
    if (Number.isFinite(s[at])) continue;
    const where = engineering(frequency[at >> 3], 'Hz');
    throw new InputError(`${describeSample(sample)} is not finite at ${where}`, { file });
  }
}

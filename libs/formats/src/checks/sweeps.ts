import { engineering } from 'pinchoff/core';
import { lowBand } from '../labels/from-data.js';
import type { LabelledSweep, Role } from '../measurement.js';

/** Calibration errors leave a passive device this far above unit gain. */
const PASSIVE_MARGIN = 1.02;
/** A stable transistor reflects little more than it is sent. */
const REFLECTION_MARGIN = 1.15;
/** A point is an outlier if it leaves its neighbours' trend by this much, and by ten times the usual. */
const LEAST_JUMP = 0.05;
/** More than the bias tees of a network analyser carry. */
const MOST_AMPS = 5;
const PASSIVE_ROLES: readonly Role[] = ['open', 'short', 'pinchoff', 'forward'];

/** A fault that a sweep shows: its kind, which is the same for all sweeps, and the evidence. */
export interface Finding {
  fault: string;
  evidence: string;
}

export function checkSweep(sweep: LabelledSweep): Finding[] {
  if (sweep.z0.length > 2) return [];
  const badStart = garbageStart(sweep);
  const from = badStart ? 1 : 0;
  const findings = [
    badStart,
    implausibleCurrent(sweep),
    PASSIVE_ROLES.includes(sweep.role) ? gainIn(sweep, from) : undefined,
    ...(sweep.role === 'hot' && sweep.z0.length === 2
      ? [swapped(sweep), oscillation(sweep, from)]
      : []),
  ];
  return findings.filter((finding) => finding !== undefined);
}

function at({ frequency }: LabelledSweep, point: number): string {
  return `at ${engineering(frequency[point], 'Hz')}`;
}

function implausibleCurrent({ bias }: LabelledSweep): Finding | undefined {
  const amps = Math.max(Math.abs(bias.id ?? 0), Math.abs(bias.ig ?? 0));
  if (amps < MOST_AMPS) return undefined;
  return {
    fault: 'a bias current may be in mA, with its unit left out',
    evidence: `it was read as ${engineering(amps, 'A')}`,
  };
}

function swapped(sweep: LabelledSweep): Finding | undefined {
  const { s12, s21 } = lowBand(sweep);
  // With the drain below the source, the two do change places.
  if ((sweep.bias.vds ?? 0) < 0 || s12 < 0.2 || s12 < 3 * s21) return undefined;
  return {
    fault: 'the ports look swapped: the gain is in S12',
    evidence: `|S12| is ${engineering(s12, '', 2)} and |S21| ${engineering(s21, '', 2)}`,
  };
}

/** The largest singular value of S, from the trace and the determinant of S^H S. */
function largestGain({ s, z0 }: LabelledSweep, point: number): number {
  if (z0.length === 1) return Math.hypot(s[2 * point], s[2 * point + 1]);
  const k = 8 * point;
  let trace = 0;
  for (let index = k; index < k + 8; index++) trace += s[index] ** 2;
  const re = s[k] * s[k + 6] - s[k + 1] * s[k + 7] - s[k + 2] * s[k + 4] + s[k + 3] * s[k + 5];
  const im = s[k] * s[k + 7] + s[k + 1] * s[k + 6] - s[k + 2] * s[k + 5] - s[k + 3] * s[k + 4];
  return Math.sqrt(trace / 2 + Math.sqrt(Math.max(0, trace ** 2 / 4 - re ** 2 - im ** 2)));
}

/** The point from `from` on with the highest score. */
function worst(
  from: number,
  to: number,
  score: (point: number) => number,
): { point: number; value: number } {
  let [point, value] = [from, -Infinity];
  for (let candidate = from; candidate < to; candidate++) {
    const scored = score(candidate);
    if (scored > value) [point, value] = [candidate, scored];
  }
  return { point, value };
}

function gainIn(sweep: LabelledSweep, from: number): Finding | undefined {
  const { point, value } = worst(from, sweep.frequency.length, (k) => largestGain(sweep, k));
  if (value <= PASSIVE_MARGIN) return undefined;
  return {
    fault: 'not passive, as a dummy or a cold FET must be unless the data are uncalibrated',
    evidence: `it returns ${engineering(value, '', 3)} times the incident wave ${at(sweep, point)}`,
  };
}

/**
 * How far a point lies from the line through two others, in the entry where that is most. An entry
 * larger than one is measured against its own size.
 */
function departure(
  { frequency, s, z0 }: LabelledSweep,
  point: number,
  a: number,
  b: number,
): number {
  const stride = 2 * z0.length ** 2;
  const share = (frequency[point] - frequency[a]) / (frequency[b] - frequency[a]) || 0;
  let most = 0;
  for (let entry = 0; entry < stride; entry += 2) {
    const here = point * stride + entry;
    const from = a * stride + entry;
    const to = b * stride + entry;
    const re = s[here] - s[from] - share * (s[to] - s[from]);
    const im = s[here + 1] - s[from + 1] - share * (s[to + 1] - s[from + 1]);
    most = Math.max(most, (re ** 2 + im ** 2) / Math.max(1, s[from] ** 2 + s[from + 1] ** 2));
  }
  return Math.sqrt(most);
}

function garbageStart(sweep: LabelledSweep): Finding | undefined {
  const { frequency } = sweep;
  // A first point far below the others, such as DC, is not to be judged by them.
  if (frequency.length < 6 || frequency[1] - frequency[0] > 3 * (frequency[2] - frequency[1]))
    return undefined;
  const [first, ...next] = [0, 1, 2, 3].map((point) =>
    departure(sweep, point, point + 1, point + 2),
  );
  if (first < LEAST_JUMP || first < 10 * Math.max(...next)) return undefined;
  return {
    fault: 'the first frequency point looks like garbage',
    evidence: `${at(sweep, 0)} it is ${engineering(first, '', 2)} off the trend of the next`,
  };
}

/** An oscillation shows as a reflection with gain, or as a spike where its tone meets the receiver. */
function oscillation(sweep: LabelledSweep, from: number): Finding | undefined {
  const { s, frequency } = sweep;
  const fault = 'the device may be oscillating';
  const reflection = worst(from, frequency.length, (k) =>
    Math.max(s[8 * k] ** 2 + s[8 * k + 1] ** 2, s[8 * k + 6] ** 2 + s[8 * k + 7] ** 2),
  );
  if (reflection.value > REFLECTION_MARGIN ** 2) {
    const size = engineering(Math.sqrt(reflection.value), '', 3);
    return { fault, evidence: `a reflection is ${size} ${at(sweep, reflection.point)}` };
  }
  const roughness = (k: number): number => departure(sweep, k, k - 1, k + 1);
  const last = frequency.length - 1;
  const spike = worst(from + 1, last, roughness);
  // A steep roll-off bends most at the start, so there the nearer points must be smooth too.
  const steps = spike.point - 3 > from ? [-4, -3, 3, 4] : [2, 3, 4];
  const around = steps.map((step) => spike.point + step).filter((k) => k > from && k < last);
  if (around.length < 2 || spike.value < 2 * LEAST_JUMP) return undefined;
  if (spike.value < 10 * Math.max(...around.map(roughness))) return undefined;
  return {
    fault,
    evidence: `S jumps by ${engineering(spike.value, '', 2)} ${at(sweep, spike.point)}`,
  };
}

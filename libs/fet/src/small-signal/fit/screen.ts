import { median, spread } from 'pinchoff/numerics';
import { type Network, traceEnergies } from 'pinchoff/rf';
import { MATRIX_LENGTH } from '../response/matrices.js';
import { isDummy, keepPoints, type Sample } from '../samples.js';
import type { Reweighted } from './weights.js';

/** How far a point must stand out: in steps between its neighbours, and in S. */
interface Strictness {
  steps: number;
  least: number;
}

/** In S itself only a gross glitch can be told from the curve; in the residuals a small one can. */
export const IN_MEASUREMENT: Strictness = { steps: 6, least: 0.05 };
const IN_RESIDUALS: Strictness = { steps: 8, least: 0.01 };

const REACH = 3;
const FEWEST_POINTS = 12;
/** If more of a sweep than this looks bad, the fault is not in single points. */
const MOST_SHARE = 0.2;

/** A sweep is bad if its misfit is this great, and this many times the usual one. */
const BAD_MISFIT = 0.02;
const TIMES_USUAL = 6;
const BAD_DUMMY_MISFIT = 0.05;
const LIFTED_RATIO = 30;
const MOST_COMPARED = 50;

/** The points that stand far from the median of their neighbours (Hampel's filter). */
export function spikesIn(s: Float64Array, { steps, least }: Strictness): number[] {
  const points = s.length / MATRIX_LENGTH;
  if (points < FEWEST_POINTS) return [];
  const suspects = new Set<number>();
  for (let at = MATRIX_LENGTH; at < s.length - MATRIX_LENGTH; at += 2) {
    const [inRe, inIm] = [s[at] - s[at - MATRIX_LENGTH], s[at + 1] - s[at + 1 - MATRIX_LENGTH]];
    const [outRe, outIm] = [s[at + MATRIX_LENGTH] - s[at], s[at + 1 + MATRIX_LENGTH] - s[at + 1]];
    // A curve takes like steps into and out of a point; at a spike's edge they differ.
    const bend = (outRe - inRe) ** 2 + (outIm - inIm) ** 2;
    const size = Math.max(1, s[at] ** 2 + s[at + 1] ** 2);
    if (
      bend < (size * least ** 2) / 2 ||
      2 * bend < inRe ** 2 + inIm ** 2 + outRe ** 2 + outIm ** 2
    )
      continue;
    const entry = at >> 1;
    for (const near of [entry - 4, entry, entry + 4]) suspects.add(near);
  }
  const isSpike = (entry: number): boolean => {
    const [point, at] = [entry >> 2, 2 * entry];
    const first = Math.min(Math.max(0, point - REACH), points - 2 * REACH - 1);
    const window = Array.from(
      { length: 2 * REACH + 1 },
      (_, k) => at + MATRIX_LENGTH * (first + k - point),
    );
    const [re, im] = [0, 1].map((part) => median(window.map((k) => s[k + part])));
    const step = median(
      window
        .slice(1)
        .map((k) => Math.hypot(s[k] - s[k - MATRIX_LENGTH], s[k + 1] - s[k + 1 - MATRIX_LENGTH])),
    );
    // At an end the window is to one side, where a curve that flattens takes shorter steps.
    const lopsided = 1 + Math.abs(first + REACH - point);
    const allowed = Math.max(steps * step * lopsided, least * Math.max(1, Math.hypot(re, im)));
    return Math.hypot(s[at] - re, s[at + 1] - im) > allowed;
  };
  const spikes = new Set([...suspects].filter(isSpike).map((entry) => entry >> 2));
  return spikes.size > MOST_SHARE * points ? [] : [...spikes];
}

export function withoutPoints(sample: Sample, points: readonly number[]): Sample {
  const dropped = new Set(points);
  return dropped.size === 0 ? sample : keepPoints(sample, (point) => !dropped.has(point));
}

/** Each member's sample, less the points that its residuals show to be bad. */
export function screenedSamples(joint: Reweighted): Sample[] {
  return joint.members.map((member, index) =>
    withoutPoints(member.sample, spikesIn(joint.residuals[index], IN_RESIDUALS)),
  );
}

/** Whether next to nothing passes between the ports, beside the usual energy of S12 at a point. */
export function isCutOff(network: Network, usual: number): boolean {
  const [, reverse, forward] = traceEnergies(network);
  return Math.max(reverse, forward) / network.frequency.length < usual / LIFTED_RATIO ** 2;
}

export function usualFeedback(networks: readonly Network[]): number {
  return median(
    spread(networks, MOST_COMPARED).map((one) => traceEnergies(one)[1] / one.frequency.length),
  );
}

/** Sweeps taken with a probe lifted. A circuit does fit these, but only one without the pads. */
export function liftedSamples(samples: readonly Sample[]): Sample[] {
  const own = samples.filter((sample) => !isDummy(sample));
  const usual = usualFeedback(own);
  return own.filter((sample) => sample.passive && isCutOff(sample, usual));
}

/** An open that reflects like a short at its lowest frequency, or the reverse. */
export function isWrongDummy({ role, s }: Sample): boolean {
  const reflection = (s[0] + s[6]) / 2;
  return (role === 'open' && reflection < -0.7) || (role === 'short' && reflection > 0.7);
}

export function badDummies({ members, misfits }: Reweighted): Sample[] {
  return members
    .map(({ sample }) => sample)
    .filter((sample, index) => isDummy(sample) && misfits[index] > BAD_DUMMY_MISFIT);
}

/** The sweeps that are fitted far worse than the others, in S itself and not just relative to it. */
export function badSamples(joint: Reweighted): Sample[] {
  const own = [...joint.members.keys()].filter((index) => !isDummy(joint.members[index].sample));
  const limit = Math.max(
    BAD_MISFIT,
    TIMES_USUAL * median(own.map((index) => joint.misfits[index])),
  );
  return own
    .filter((index) => joint.misfits[index] > limit)
    .filter((index) => {
      const { s } = joint.members[index].sample;
      const relative = joint.residuals[index].map((r, at) => r ** 2 / Math.max(1, s[at] ** 2));
      return (
        Math.sqrt(relative.reduce((total, square) => total + square) / s.length) > BAD_MISFIT / 2
      );
    })
    .map((index) => joint.members[index].sample);
}

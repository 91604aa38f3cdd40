import { fitLine, mean, spread, sum } from 'pinchoff/numerics';
import { traceEnergies } from 'pinchoff/rf';
import { MATRIX_LENGTH } from '../response/matrices.js';
import { scattering } from '../response/response.js';
import { isDummy, type Sample } from '../samples.js';
import type { SmallSignalSettings } from '../settings.js';
import { elementsOf, type FitContext, type Joint, type Member, SWEEPS_PER_TICK } from './joint.js';

/** How far the measurements lie from the circuit: by noise, and by what the circuit lacks. */
export interface Scatter {
  /** The noise's variance, in the real or the imaginary part, is `floor + gain |S|^2`. */
  floor: number;
  gain: number;
  /** The mean error beyond the noise, relative to a trace's size. */
  misfit: number;
}

/** Before any fit: errors in proportion to each trace, down to where noise would take over. */
export const FIRST_SCATTER: Scatter = { floor: 1e-6, gain: 0, misfit: 1e-2 };

/** No analyser is quieter, and the least resistance in a card makes errors of this size. */
const LEAST_VARIANCE = 1e-10;
/** A smooth misfit holds about this many independent errors along a trace, and over the biases. */
const INDEPENDENT_ERRORS = 4;
const MOST_SWEEPS_FOR_NOISE = 16;
const MOST_POINTS_FOR_NOISE = 2000;
/** In variances: a greater square is a glitch, and counts as no more than this. */
const GLITCH = 9;

/** The model's S less the measured. */
function residualsOf(joint: Pick<Joint, 'shell'>, member: Member): Float64Array {
  const { omega, s } = member.sample;
  const residuals = scattering(elementsOf(joint, member), omega);
  for (let at = 0; at < s.length; at++) residuals[at] -= s[at];
  return residuals;
}

/**
 * The reciprocal of each point's expected error. Where noise dominates, this makes the fit the most
 * likely one. Where misfit does, a trace's variance is its own misfit times the mean one, which
 * makes the fit minimise the S error (a sum of norms, not of squares) and resist a bad sweep.
 */
export function weightsFor(
  sample: Sample,
  { floor, gain, misfit }: Scatter,
  { weighting, weights: factors }: SmallSignalSettings,
  ownMisfits: readonly number[] = [0, 0, 0, 0].fill(isDummy(sample) ? 0 : misfit),
): Float64Array {
  const { s } = sample;
  const sizes = traceSizes(sample);
  const dummy = isDummy(sample);
  const overall = misfit ** 2 + floor + gain;
  const steady = ownMisfits.map((own, trace) => {
    if (weighting === 'absolute') return overall;
    if (weighting === 'relative') return overall * sizes[trace];
    if (dummy) return floor + own ** 2;
    return floor + sizes[trace] * Math.max(own, 0.3 * misfit) * Math.max(misfit, 0.1 * own);
  });
  const slope = weighting === 'auto' ? gain : 0;
  const weights = new Float64Array(s.length / 2);
  for (let entry = 0; entry < weights.length; entry++) {
    const variance = steady[entry & 3] + slope * (s[2 * entry] ** 2 + s[2 * entry + 1] ** 2);
    weights[entry] = factors[entry & 3] / Math.sqrt(variance);
  }
  return weights;
}

export interface Reweighted extends Joint {
  scatter: Scatter;
  /** Of each member: the model's S less the measured. */
  residuals: Float64Array[];
  /** Of each member: its mean error beyond the noise. */
  misfits: number[];
  /** The share of the weighted residuals that is smooth in frequency: 0 if they are just noise. */
  smoothShare: number;
}

/** The same fit, with weights from its own residuals. */
export function reweighted(joint: Joint, { settings, tick }: FitContext): Reweighted {
  const residuals = joint.members.map((member, index) => {
    if ((index + 1) % SWEEPS_PER_TICK === 0) tick();
    return residualsOf(joint, member);
  });
  const samples = joint.members.map(({ sample }) => sample);
  const noise = noiseOf(samples, residuals);
  const traceMisfits = samples.map((sample, index) => misfitsOf(sample, residuals[index], noise));
  const misfits = traceMisfits.map((four) => mean(four));
  const scatter = {
    ...noise,
    misfit: mean(misfits.filter((_, index) => !isDummy(samples[index]))),
  };
  // The biases repeat one misfit, and must not outvote the dummies by their number alone.
  const share = scatter.misfit ** 2 / (scatter.misfit ** 2 + noise.floor + noise.gain);
  const emphasis = errorFactor(share, samples.filter((sample) => !isDummy(sample)).length);
  const members = joint.members.map((member, index) => {
    const weights = weightsFor(member.sample, scatter, settings, traceMisfits[index]);
    return {
      ...member,
      weights: isDummy(member.sample) ? weights.map((w) => w * emphasis) : weights,
    };
  });
  return {
    shell: joint.shell,
    members,
    scatter,
    residuals,
    misfits,
    smoothShare: smoothShareOf(members, residuals),
  };
}

/** How much less `count` residuals tell than independent ones, if a share of them is smooth. */
export function errorFactor(smoothShare: number, count: number): number {
  return Math.sqrt(1 + smoothShare * Math.max(0, count / INDEPENDENT_ERRORS - 1));
}

/** The mean of |S|^2. A dummy's transmission is nearly nothing, and no measure of its errors. */
function traceSizes(sample: Sample): number[] {
  if (isDummy(sample)) return [1, 1, 1, 1];
  return [0, 1, 2, 3].map((trace) => sample.energies[trace] / sample.omega.length + 1e-8);
}

/** Second differences along frequency remove what is smooth, and leave six times the variance. */
function noiseOf(
  samples: readonly Sample[],
  residuals: readonly Float64Array[],
): Omit<Scatter, 'misfit'> {
  const chosen = spread([...samples.keys()], MOST_SWEEPS_FOR_NOISE);
  const entries = sum(chosen.map((index) => samples[index].s.length / 2));
  // An odd stride visits all four traces.
  const stride = 2 * (1 | Math.floor(entries / MOST_POINTS_FOR_NOISE));
  const powers: number[] = [];
  const squares: number[] = [];
  for (const index of chosen) {
    const [{ s }, r] = [samples[index], residuals[index]];
    const bend = (at: number): number => r[at - MATRIX_LENGTH] - 2 * r[at] + r[at + MATRIX_LENGTH];
    for (let at = MATRIX_LENGTH; at < s.length - MATRIX_LENGTH; at += stride) {
      powers.push(s[at] ** 2 + s[at + 1] ** 2);
      squares.push((bend(at) ** 2 + bend(at + 1) ** 2) / 12);
    }
  }
  const level = mean(squares.map((square, k) => square / (0.1 + powers[k]))) || LEAST_VARIANCE;
  let [floor, gain] = [0.1 * level, level];
  for (let pass = 0; pass < 3; pass++) {
    const expected = powers.map((power) => floor + gain * power);
    const { intercept, slope } = fitLine(
      powers,
      squares.map((square, k) => Math.min(square, GLITCH * expected[k])),
      expected.map((variance) => variance ** -2),
    );
    [floor, gain] = [Math.max(intercept, floor / 10, LEAST_VARIANCE), Math.max(slope, 0)];
  }
  return { floor, gain };
}

/** For each trace, the error that noise cannot explain, relative to the trace's size. */
function misfitsOf(
  sample: Sample,
  residuals: Float64Array,
  { floor, gain }: Omit<Scatter, 'misfit'>,
): number[] {
  const points = sample.omega.length;
  const chance = 1 + 4 / Math.sqrt(points);
  const { frequency, z0, energies } = sample;
  const misses = traceEnergies({ frequency, z0, s: residuals });
  return traceSizes(sample).map((size, trace) => {
    const excess = misses[trace] / 2 - chance * (floor * points + gain * energies[trace]);
    return Math.sqrt(Math.max(0, excess) / (points * size));
  });
}

/** The correlation of neighbouring residuals, less what chance would give. */
function smoothShareOf(members: readonly Member[], residuals: readonly Float64Array[]): number {
  let [together, total, terms] = [0, 0, 0];
  members.forEach(({ weights }, index) => {
    const r = residuals[index];
    for (let at = MATRIX_LENGTH; at < r.length; at++) {
      const [here, before] = [weights[at >> 1] * r[at], weights[at >> 1] * r[at - MATRIX_LENGTH]];
      together += here * before;
      total += (here * here + before * before) / 2;
    }
    terms += r.length - MATRIX_LENGTH;
  });
  // Residuals far below the least noise are rounding, however smooth.
  return Math.max(0, together / Math.max(total, terms / 4) - 3 / Math.sqrt(terms));
}

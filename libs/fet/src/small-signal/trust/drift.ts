import { mean, Random } from 'pinchoff/numerics';
import { elementsOf, type FitContext, fitJoint, type Joint, type Member } from '../fit/joint.js';
import { ROUGH } from '../fit/search.js';
import type { Reweighted } from '../fit/weights.js';
import { delayPorts, MATRIX_LENGTH } from '../response/matrices.js';
import { scattering } from '../response/response.js';
import { type Doubt, doubtFrom } from './rivals.js';

/** Of one port, at the top of the band: its share in size, and radians. Small, to act linearly. */
const TRIAL = { gain: 5e-4, phase: 1.5e-3 };
/** No sound bench drifts by more than this many times as much, which is 0.5% and 0.9 degrees. */
const MOST_DRIFT = 10;
const DRAWS = 6;
/** The expected greatest size among that many normal numbers. */
const GREATEST_OF_DRAWS = 1.65;

/**
 * A bench that drifts between sweeps looks much like other elements, and leaves only a small misfit
 * to show for it. So the model's own S is drifted and fitted again, and the moves of the elements
 * are scaled to the drift that would leave the smooth misfit that was seen.
 */
export function doubtFromDrift(joint: Reweighted, context: FitContext): Doubt {
  if (joint.smoothShare === 0) return () => 0;
  const base = fitJoint(joint, context, ROUGH);
  const random = new Random(1);
  const draws = Array.from({ length: DRAWS }, () => {
    const members = base.members.map((member) => drifted(base, member, context.topOmega, random));
    return fitJoint({ shell: base.shell, members }, context, { ...ROUGH, closeStart: true });
  });
  const seen = Math.sqrt((joint.smoothShare * base.cost) / mean(draws.map(({ cost }) => cost)));
  return doubtFrom(base, draws, GREATEST_OF_DRAWS / Math.min(seen, MOST_DRIFT));
}

function drifted(joint: Joint, member: Member, topOmega: number, random: Random): Member {
  const { omega } = member.sample;
  const s = scattering(elementsOf(joint, member), omega);
  const [first, second] = [0, 1].map(() => (TRIAL.phase * random.normal()) / topOmega);
  delayPorts(s, omega, first, second);
  const gains = [0, 1].map(() => (TRIAL.gain * random.normal()) / topOmega);
  for (let at = 0; at < s.length; at++) {
    const gain = gains[(at >> 2) & 1] + gains[(at >> 1) & 1];
    s[at] *= 1 + gain * omega[Math.floor(at / MATRIX_LENGTH)];
  }
  return { ...member, sample: { ...member.sample, s } };
}

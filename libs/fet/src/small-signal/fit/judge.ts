import { sum } from 'pinchoff/numerics';
import { MATRIX_LENGTH } from '../response/matrices.js';
import { isDummy } from '../samples.js';
import type { FittedJoint, Joint } from './joint.js';
import { type Part, PARTS } from './structure.js';
import { errorFactor, type Reweighted } from './weights.js';

export interface Verdict {
  /** How much more than chance would the part lowers the cost. */
  significance: number;
  /** Whether it also takes away enough of the misfit. */
  earned: boolean;
}

/** A part that takes away this share of the misfit's square has earned its place at any price. */
const DECISIVE_SHARE = 0.9;
/** Beyond this misfit, a part must take the same share of it, since more is to be had by luck. */
const LARGE_MISFIT = 0.04;

type Evidence = Pick<Reweighted, 'scatter' | 'smoothShare'>;

/** The share of the cost that a part must take away, if the residuals are not just noise. */
export function requiredShare(part: Part, { scatter, smoothShare }: Evidence): number {
  return (
    smoothShare *
    Math.min(DECISIVE_SHARE, (2 * PARTS[part].price) / Math.min(scatter.misfit, LARGE_MISFIT))
  );
}

/** Compares fits with and without a part. Both have the weights of `evidence`. */
export function judge(
  part: Part,
  larger: FittedJoint,
  smaller: FittedJoint,
  evidence: Evidence,
): Verdict {
  const added = unknownCount(larger) - unknownCount(smaller);
  const residuals = sum(larger.members.map(({ sample }) => sample.s.length));
  const variance = Math.max(larger.cost / Math.max(1, residuals - unknownCount(larger)), 0.1);
  // Chance exceeds this chi-square about once in ten thousand times.
  const byChance = variance * (added + 4 * Math.sqrt(2 * added) + 8);
  const gain = smaller.cost - larger.cost;

  const { elements } = PARTS[part];
  const cold = !elements.shell && !elements.hot && !elements.open;
  const concerned = smaller.costs.filter((_, index) => {
    const { sample } = smaller.members[index];
    return cold ? elements[sample.role] : !isDummy(sample);
  });
  const byMisfit = requiredShare(part, evidence) * sum(concerned);
  // Akaike's criterion, with a smooth misfit counted as the few independent errors that it is.
  const points = residuals / (MATRIX_LENGTH * larger.members.length);
  const byLuck = 2 * added * variance * errorFactor(evidence.smoothShare, points) ** 2;
  return { significance: gain - byChance, earned: gain > Math.max(byChance, byMisfit, byLuck) };
}

function unknownCount({ shell, members }: Joint): number {
  return shell.free.length + sum(members.map(({ free }) => free.length));
}

import { sum } from 'pinchoff/numerics';
import { isDummy } from '../samples.js';
import type { FittedJoint, Joint } from './joint.js';
import { type Part, PARTS } from './structure.js';
import type { Reweighted } from './weights.js';

export interface Verdict {
  /** How much more than chance would the part lowers the cost. */
  significance: number;
  /** Whether it also takes away enough of the misfit. */
  earned: boolean;
}

/** A part that takes away this share of the misfit's square has earned its place at any price. */
const DECISIVE_SHARE = 0.6;

/** Compares fits with and without a part. Both have the weights of `evidence`. */
export function judge(
  part: Part,
  larger: FittedJoint,
  smaller: FittedJoint,
  { scatter, smoothShare }: Pick<Reweighted, 'scatter' | 'smoothShare'>,
): Verdict {
  const added = unknownCount(larger) - unknownCount(smaller);
  const residuals = sum(larger.members.map(({ sample }) => sample.s.length));
  const variance = Math.max(larger.cost / Math.max(1, residuals - unknownCount(larger)), 0.1);
  // Chance exceeds this chi-square about once in ten thousand times.
  const byChance = variance * (added + 4 * Math.sqrt(2 * added) + 8);
  const gain = smaller.cost - larger.cost;

  const { elements, price } = PARTS[part];
  const cold = !elements.shell && !elements.hot && !elements.open;
  const concerned = smaller.costs.filter((_, index) => {
    const { sample } = smaller.members[index];
    return cold ? elements[sample.role] : !isDummy(sample);
  });
  const share = Math.min(DECISIVE_SHARE, (2 * price) / scatter.misfit);
  const byMisfit = share * smoothShare * sum(concerned);
  return { significance: gain - byChance, earned: gain > Math.max(byChance, byMisfit) };
}

function unknownCount({ shell, members }: Joint): number {
  return shell.free.length + sum(members.map(({ free }) => free.length));
}

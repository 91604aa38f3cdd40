import { type FitOptions, maxBy, median, sum } from 'pinchoff/numerics';
import { isDummy, type Sample } from '../samples.js';
import {
  type ElementSet,
  type FitContext,
  fitJoint,
  type FittedJoint,
  type Joint,
  type Member,
} from './joint.js';
import { type Search, worthOf } from './search.js';
import { held, ownElements, type Part, type Structure, wishFor } from './structure.js';
import { type Reweighted, reweighted, weightsFor } from './weights.js';

const ALONE: FitOptions = { maxIterations: 60, tolerance: 1e-3 };
const OWN_PARTS: readonly Part[] = [
  'gateConductance',
  'rgd',
  'coldLeakage',
  'coldLoss',
  'coldGain',
];
/** A sweep whose misfit is this many times the usual one gets a second try. */
const POOR = 2;

/** Fits each sweep by itself inside the shell that the search found. */
export function fitEach(samples: readonly Sample[], search: Search, context: FitContext): Joint {
  const { settings } = context;
  const { joint, structure } = search;
  const { shell, scatter } = joint;
  const found = new Map(joint.members.map(({ sample, values }) => [sample.sweep, values]));
  const members = samples.map((sample) => {
    const own = ownElements(sample, shell.values, structure, settings, found.get(sample.sweep));
    const member = { sample, weights: weightsFor(sample, scatter, settings), ...own };
    return fitAlone(shell, member, context).members[0];
  });
  return { shell, members };
}

export function fitAlone(shell: ElementSet, member: Member, context: FitContext): FittedJoint {
  return fitJoint({ shell: held(shell), members: [member] }, context, ALONE);
}

/** Tries other starts, and then more elements, on each sweep that is fitted worse than the rest. */
export function rescued(joint: Reweighted, search: Search, context: FitContext): Reweighted {
  const { shell, misfits } = joint;
  const usual = median(misfits);
  const members = joint.members.map((member, index) =>
    misfits[index] > POOR * usual && !isDummy(member.sample)
      ? secondTry(joint, member, search, context)
      : member,
  );
  const changed = members.some((member, index) => member !== joint.members[index]);
  return changed ? reweighted({ shell, members }, context.settings) : joint;
}

function secondTry(joint: Reweighted, member: Member, search: Search, context: FitContext): Member {
  const { settings } = context;
  const { sample, weights } = member;
  const attempt = (structure: Structure, start: ElementSet['values']): FittedJoint => {
    const own = ownElements(sample, joint.shell.values, structure, settings, start);
    return fitAlone(joint.shell, { sample, weights, ...own }, context);
  };
  const peers = search.joint.members.filter((other) => other.sample.role === sample.role);
  const starts = [member, ...peers].map(({ values }) => values);
  const plain = maxBy(
    starts.map((start) => attempt(search.structure, start)),
    ({ cost }) => -cost,
  );
  const allowed = OWN_PARTS.filter((part) => wishFor(part, settings) !== false);
  const rich = attempt(new Set([...search.structure, ...allowed]), plain.members[0].values);
  return (worthOf(rich, plain, 1, context) > 0 ? rich : plain).members[0];
}

/** The last fit: of everything together, or of each sweep alone if they share nothing. */
export function fitTogether(joint: Reweighted, context: FitContext): FittedJoint {
  const { shell, members, smoothShare } = joint;
  if (shell.free.length > 0) {
    const residuals = sum(members.map(({ sample }) => sample.s.length));
    // A hundredth of a chi-square, or far less than a misfit leaves open.
    const tolerance = Math.max(0.01 / residuals, 1e-4 * smoothShare, 1e-7);
    return fitJoint(joint, context, { maxIterations: 200, tolerance });
  }
  const fits = members.map((member) => fitAlone(shell, member, context));
  const costs = fits.map(({ cost }) => cost);
  return {
    shell,
    members: fits.map((fit) => fit.members[0]),
    status: fits.find(({ status }) => status !== 'converged')?.status ?? 'converged',
    cost: sum(costs),
    costs,
  };
}

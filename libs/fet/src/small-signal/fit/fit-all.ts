import { type FitOptions, maxBy, median, sum } from 'pinchoff/numerics';
import type { ElementValues } from '../elements.js';
import { MATRIX_LENGTH } from '../response/matrices.js';
import { isDummy, type Sample } from '../samples.js';
import {
  type ElementSet,
  type FitContext,
  fitJoint,
  type FittedJoint,
  type Member,
} from './joint.js';
import { judge } from './judge.js';
import { cheapest, type Search } from './search.js';
import { startsForPart } from './starts.js';
import {
  directStart,
  held,
  ownElements,
  type Part,
  PARTS,
  type Structure,
  wishFor,
} from './structure.js';
import { errorFactor, type Reweighted, reweighted, weightsFor } from './weights.js';

const ALONE: FitOptions = { maxIterations: 100, tolerance: 1e-3, closeStart: true };
const OWN_PARTS: readonly Part[] = [
  'gateConductance',
  'rgd',
  'dispersion',
  'coldLeakage',
  'coldLoss',
  'coldGain',
];
/** A sweep gets a second try if its misfit is this many times the usual one, and matters. */
const POOR = 2;
const NEGLIGIBLE_MISFIT = 1.5e-3;

/** A sweep's starting values inside a shell. */
export function startOf(sample: Sample, search: Search, context: FitContext): Member {
  const { settings, tick } = context;
  tick();
  const { joint, structure } = search;
  const { shell, members, scatter } = joint;
  const known = members.find((member) => member.sample.sweep === sample.sweep)?.values;
  const dispersive = maxBy(members, ({ values }) => Math.abs(values.gdsLow ?? 0));
  const start = known ?? { ...directStart(sample, shell.values), tauLow: dispersive.values.tauLow };
  const own = ownElements(sample, shell.values, structure, settings, start);
  return { sample, weights: weightsFor(sample, scatter, settings), ...own };
}

/** Fits each sweep by itself, inside a shell that is held. */
export function fitEach(
  shell: ElementSet,
  members: readonly Member[],
  context: FitContext,
): FittedJoint {
  const fits = members.map((member) => fitAlone(shell, member, context));
  const costs = fits.map(({ cost }) => cost);
  const statuses = new Set(fits.map(({ status }) => status));
  return {
    shell,
    members: fits.map((fit) => fit.members[0]),
    status: (['failed', 'out of budget'] as const).find((one) => statuses.has(one)) ?? 'converged',
    cost: sum(costs),
    costs,
  };
}

function fitAlone(shell: ElementSet, member: Member, context: FitContext): FittedJoint {
  return fitJoint({ shell: held(shell), members: [member] }, context, ALONE);
}

/** Tries other starts, and then more elements, on each sweep that is fitted worse than the rest. */
export function rescued(joint: Reweighted, search: Search, context: FitContext): Reweighted {
  const { shell, misfits } = joint;
  const poor = Math.max(POOR * median(misfits), NEGLIGIBLE_MISFIT);
  const members = joint.members.map((member, index) =>
    misfits[index] > poor && !isDummy(member.sample)
      ? secondTry(joint, index, search, context)
      : member,
  );
  const changed = members.some((member, index) => member !== joint.members[index]);
  return changed ? reweighted({ shell, members }, context) : joint;
}

function secondTry(joint: Reweighted, index: number, search: Search, context: FitContext): Member {
  const { settings } = context;
  const { sample, weights, values } = joint.members[index];
  const attempt = (structure: Structure, start: ElementValues): FittedJoint => {
    const own = ownElements(sample, joint.shell.values, structure, settings, start);
    return fitAlone(joint.shell, { sample, weights, ...own }, context);
  };
  const neighbours = [joint.members.at(index - 1), joint.members.at(index + 1)];
  const starts = [values, ...neighbours.flatMap((member) => member?.values ?? [])];
  let { structure } = search;
  let best = cheapest(starts.map((start) => attempt(structure, start)));
  const evidence = { scatter: { ...joint.scatter, misfit: joint.misfits[index] }, smoothShare: 1 };
  for (const part of OWN_PARTS) {
    if (structure.has(part) || !PARTS[part].elements[sample.role]) continue;
    if (wishFor(part, settings) === false) continue;
    const [larger, from] = [new Set([...structure, part]), best.members[0].values];
    const trial = cheapest(
      startsForPart(part, {}, context).map((start) => attempt(larger, { ...from, ...start })),
    );
    if (judge(part, trial, best, evidence).earned) [structure, best] = [larger, trial];
  }
  return best.members[0];
}

/** The last fit, of everything together. */
export function fitTogether(joint: Reweighted, context: FitContext): FittedJoint {
  const { shell, members, smoothShare } = joint;
  if (shell.free.length === 0) return fitEach(shell, members, context);
  const residuals = sum(members.map(({ sample }) => sample.s.length));
  const points = residuals / (MATRIX_LENGTH * members.length);
  // The cost rises by this much when the shell moves by one standard error.
  const oneError =
    (errorFactor(smoothShare, points) * errorFactor(smoothShare, members.length)) ** 2;
  // Each sweep's own elements must settle too, to a third of their errors.
  const tolerance = Math.min((0.1 * (oneError + members.length)) / residuals, 1e-3);
  return fitJoint(joint, context, { maxIterations: 200, tolerance, closeStart: true });
}

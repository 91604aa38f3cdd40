import { clamp, sum } from 'pinchoff/numerics';
import { closedFormIntrinsic } from '../direct/intrinsic.js';
import { byName, type ElementValues } from '../elements.js';
import { isDummy, type Sample } from '../samples.js';
import { fitEach } from './fit-all.js';
import type { DeviceFit } from './fit-device.js';
import { type ElementSet, type FitContext, problemOf, valuesOf } from './joint.js';
import { ownElements, type Part, shellFrom, wishFor } from './structure.js';
import { FIRST_SCATTER, reweighted, weightsFor } from './weights.js';

/** The closed forms as they are, within their bounds, in the shape of a fit. */
export function directFit(
  samples: readonly Sample[],
  start: ElementValues,
  context: FitContext,
): DeviceFit {
  const { settings } = context;
  const leaky = wishFor('gateConductance', settings) !== false;
  const structure = new Set<Part>(leaky ? ['gateConductance'] : []);
  const shell = shellFrom(start, structure, settings);
  const members = samples
    .filter((sample) => !isDummy(sample))
    .map((sample) => {
      context.tick();
      const { values } = closedFormIntrinsic(sample, shell.values, leaky);
      const own = ownElements(sample, shell.values, structure, settings, values);
      return { sample, weights: weightsFor(sample, FIRST_SCATTER, settings), ...own };
    });
  const { blocks } = problemOf({ shell, members }, context);
  const bounded = members.map((member, index) => {
    const inBounds: ElementSet['values'] = byName(member.free, (_, k) => {
      const { start: value, lower, upper } = blocks[index].unknowns[k];
      return clamp(value, lower, upper);
    });
    return { ...member, values: { ...member.values, ...inBounds } };
  });
  const joint = reweighted({ shell, members: bounded }, context);
  const costs = problemOf(joint, context).blocks.map((block, index) =>
    block.cost(valuesOf(shell), valuesOf(joint.members[index])),
  );
  return {
    joint: { ...joint, status: 'converged', cost: sum(costs), costs },
    smoothShare: joint.smoothShare,
    leftOut: fitEach(shell, [], context),
    search: { joint, structure, rivals: [] },
  };
}

import type { ElementValues } from '../elements.js';
import { isDummy, type Sample } from '../samples.js';
import { fitEach, fitTogether, rescued, startOf } from './fit-all.js';
import type { FitContext, FittedJoint, Member } from './joint.js';
import { badDummies, badSamples, liftedSamples, screenedSamples } from './screen.js';
import { representatives } from './representatives.js';
import { type Search, searchCircuit, SLIGHT_MISFIT } from './search.js';
import type { Stages } from './stages.js';
import { type Reweighted, reweighted, weightsFor } from './weights.js';

export interface DeviceFit {
  /** Of the sweeps that had a say in the shell. */
  joint: FittedJoint;
  smoothShare: number;
  /** The bad sweeps, each fitted by itself. */
  leftOut: FittedJoint;
  search: Search;
}

/** `subset` is the representatives of the samples. */
export function fitDevice(
  samples: readonly Sample[],
  subset: readonly Sample[],
  starts: readonly ElementValues[],
  during: Stages,
): DeviceFit {
  const context = during(0.4, 'fitting every bias');
  const { settings } = context;
  const firstPass = (
    good: readonly Sample[],
  ): { search: Search; first: FittedJoint; each: Reweighted } => {
    const search = searchCircuit(good, starts, during(0.1, 'choosing the circuit'));
    const members = samples.map((sample) => startOf(sample, search, context));
    const first = fitEach(search.joint.shell, members, context);
    return { search, first, each: rescued(reweighted(first, context), search, context) };
  };
  let { search, first, each } = firstPass(subset);
  const lifted = settings.screen ? liftedSamples(samples) : [];
  let bad = settings.screen ? [...lifted, ...badSamples(each), ...badDummies(each)] : [];
  // The search takes the sweeps that are least like the others, and so any bad one.
  const searched = new Set(search.joint.members.map(({ sample }) => sample.sweep));
  if (bad.some(({ sweep }) => searched.has(sweep))) {
    const suspect = new Set(bad);
    ({ search, first, each } = firstPass(
      representatives(samples.filter((sample) => !suspect.has(sample))),
    ));
    bad = [...lifted, ...badSamples(each), ...bad.filter(isDummy)];
  }

  const rejected = new Set(bad);
  const kept = settings.screen ? screenedSamples(each) : samples;
  const members = each.members.flatMap((member, index): Member[] => {
    if (rejected.has(member.sample)) return [];
    const sample = kept[index];
    if (sample === member.sample) return [member];
    return [{ ...member, sample, weights: weightsFor(sample, each.scatter, settings) }];
  });
  const unchanged =
    members.length === samples.length && members.every((m, k) => m === each.members[k]);
  const good = unchanged ? each : reweighted({ shell: each.shell, members }, context);
  // Inside a given shell each sweep stands alone, and new weights would hardly move a good one.
  const settled =
    each.shell.free.length === 0 &&
    unchanged &&
    each.members.every(({ values }, k) => values === first.members[k].values);
  const joint = settled ? first : fitToTheEnd(good, during(0.6, 'fitting all together'));
  const others = each.members.filter(({ sample }) => rejected.has(sample) && !isDummy(sample));
  const leftOut = fitEach({ ...joint.shell, free: [] }, others, context);
  return { joint, smoothShare: good.smoothShare, leftOut, search };
}

/** Where the misfit is large, the weights that minimise the S error take a second round to find. */
function fitToTheEnd(joint: Reweighted, context: FitContext): FittedJoint {
  const fit = fitTogether(joint, context);
  if (joint.scatter.misfit < SLIGHT_MISFIT || fit.status === 'failed') return fit;
  return fitTogether(reweighted(fit, context), context);
}

import type { ElementValues } from '../elements.js';
import type { Sample } from '../samples.js';
import { fitEach, fitTogether, rescued, startOf } from './fit-all.js';
import type { FitContext, FittedJoint, Member } from './joint.js';
import { badSamples, screenedSamples } from './screen.js';
import { representatives, type Search, searchCircuit } from './search.js';
import { type Reweighted, reweighted, weightsFor } from './weights.js';

export interface DeviceFit {
  /** Of the sweeps that had a say in the shell. */
  joint: FittedJoint;
  smoothShare: number;
  /** The bad sweeps, each fitted by itself. */
  leftOut: FittedJoint;
  search: Search;
}

/** The context of a stage, which starts at a fraction of the whole. */
export type Stages = (fraction: number, message: string) => FitContext;

export function fitDevice(
  samples: readonly Sample[],
  starts: readonly ElementValues[],
  during: Stages,
): DeviceFit {
  const context = during(0.4, 'fitting every bias');
  const { settings } = context;
  const firstPass = (good: readonly Sample[]): { search: Search; each: Reweighted } => {
    const search = searchCircuit(
      representatives(good),
      starts,
      during(0.1, 'choosing the circuit'),
    );
    const members = samples.map((sample) => startOf(sample, search, context));
    const each = reweighted(fitEach(search.joint.shell, members, context), settings);
    return { search, each: rescued(each, search, context) };
  };
  let { search, each } = firstPass(samples);
  let bad = settings.screen ? badSamples(each) : [];
  // The search takes the sweeps that are least like the others, and so any bad one.
  const searched = new Set(search.joint.members.map(({ sample }) => sample.sweep));
  if (bad.some(({ sweep }) => searched.has(sweep))) {
    const suspect = new Set(bad);
    ({ search, each } = firstPass(samples.filter((sample) => !suspect.has(sample))));
    bad = badSamples(each);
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
  const good = unchanged ? each : reweighted({ shell: each.shell, members }, settings);
  const joint = fitTogether(good, during(0.6, 'fitting all together'));
  const others = each.members.filter(({ sample }) => rejected.has(sample));
  const leftOut = fitEach({ ...joint.shell, free: [] }, others, context);
  return { joint, smoothShare: good.smoothShare, leftOut, search };
}

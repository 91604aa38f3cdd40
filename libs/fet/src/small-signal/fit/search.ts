import { degreesOfFreedom, maxBy, sum } from 'pinchoff/numerics';
import { gainOf } from '../direct/survey.js';
import type { ElementValues } from '../elements.js';
import { type Sample, type SampleRole, thinned } from '../samples.js';
import { type FitContext, fitJoint, type FittedJoint, type Joint, problemOf } from './joint.js';
import { startsForPart } from './starts.js';
import {
  ownElements,
  type Part,
  PART_NAMES,
  PARTS,
  restructured,
  shellFrom,
  type Structure,
  wishFor,
} from './structure.js';
import { FIRST_SCATTER, type Reweighted, reweighted, weightsFor } from './weights.js';

/** A fit to a few of the sweeps, which settles the circuit and starts the fit to them all. */
export interface Search {
  joint: Reweighted;
  structure: Structure;
}

const MOST_SWEEPS: Record<SampleRole, number> = {
  open: 1,
  short: 1,
  pinchoff: 2,
  forward: 2,
  hot: 8,
};
const POINTS_IN_ALL = 400;
const FEWEST_POINTS = 24;
const ROUGH = { maxIterations: 30, tolerance: 1e-3 };
/** Where a misfit is smooth, any element takes some of it up: a part must take this much. */
const LEAST_SHARE_OF_MISFIT = 0.15;
/** Residuals that are less smooth than this leave nothing for another start to find. */
const NOISE_LIKE = 0.05;

export function searchCircuit(
  samples: readonly Sample[],
  starts: Iterable<ElementValues>,
  context: FitContext,
): Search {
  const { settings } = context;
  const subset = representatives(samples);
  const wanted = PART_NAMES.filter((part) => wishFor(part, settings) === true);
  const basic = new Set(wanted.filter((part) => !PARTS[part].elements.shell));
  let search = settled(bestStart(subset, starts, basic, context), basic, context);
  for (const part of wanted.filter((one) => !basic.has(one))) {
    const structure = new Set([...search.structure, part]);
    search = settled(withPart(search, part, context), structure, context);
  }
  const open = PART_NAMES.filter((part) => wishFor(part, settings) === 'auto');
  return pruned(grown(search, open, context), open, context);
}

/** A few sweeps of each role, as unlike each other as can be, at fewer frequencies. */
export function representatives(samples: readonly Sample[]): Sample[] {
  const chosen = Object.entries(MOST_SWEEPS).flatMap(([role, most]) =>
    mostVaried(
      samples.filter((sample) => sample.role === role),
      most,
    ),
  );
  const points = Math.max(FEWEST_POINTS, Math.ceil(POINTS_IN_ALL / chosen.length));
  return chosen.map((sample) => thinned(sample, points));
}

function mostVaried(samples: readonly Sample[], most: number): Sample[] {
  if (samples.length <= most) return [...samples];
  const looks = samples.map((sample) => thinned(sample, 3).s.map(Math.asinh));
  const indices = [...samples.keys()];
  const chosen = [maxBy(indices, (index) => gainOf(samples[index]))];
  const nearest = samples.map(() => Infinity);
  while (chosen.length < most) {
    const latest = looks[chosen[chosen.length - 1]];
    looks.forEach((look, index) => {
      let distance = 0;
      for (let at = 0; at < look.length; at++) distance += (look[at] - latest[at]) ** 2;
      nearest[index] = Math.min(nearest[index], distance);
    });
    chosen.push(maxBy(indices, (index) => nearest[index]));
  }
  return [...new Set(chosen)].map((index) => samples[index]);
}

function bestStart(
  subset: readonly Sample[],
  starts: Iterable<ElementValues>,
  structure: Structure,
  context: FitContext,
): Joint {
  const { settings } = context;
  const weights = subset.map((sample) => weightsFor(sample, FIRST_SCATTER, settings));
  const fits: FittedJoint[] = [];
  for (const start of starts) {
    const shell = shellFrom(start, structure, settings);
    const members = subset.map((sample, index) => ({
      sample,
      weights: weights[index],
      ...ownElements(sample, shell.values, structure, settings),
    }));
    const fit = fitJoint({ shell, members }, context, ROUGH);
    fits.push(fit);
    if (shell.free.length === 0 || reweighted(fit, settings).smoothShare < NOISE_LIKE) break;
  }
  return cheapest(fits);
}

function cheapest(fits: readonly FittedJoint[]): FittedJoint {
  return maxBy(fits, ({ cost }) => -cost);
}

function settled(joint: Joint, structure: Structure, context: FitContext): Search {
  const { settings } = context;
  return {
    joint: reweighted(fitJoint(reweighted(joint, settings), context, ROUGH), settings),
    structure,
  };
}

function withPart({ joint, structure }: Search, part: Part, context: FitContext): FittedJoint {
  const larger = new Set([...structure, part]);
  return cheapest(
    startsForPart(part, joint.shell.values, context.topOmega).map((start) =>
      fitJoint(restructured(joint, larger, context.settings, start), context, ROUGH),
    ),
  );
}

/** Adds the part that earns its place best, until none does. */
function grown(search: Search, open: readonly Part[], context: FitContext): Search {
  const { joint, structure } = search;
  const roles = new Set<string>(joint.members.map(({ sample }) => sample.role));
  // A shell that is given is complete, and one that leaves only noise has nothing to gain.
  if (joint.shell.free.length > 0 && joint.smoothShare > 0) roles.add('shell');
  const candidates = open.filter(
    (part) => !structure.has(part) && Object.keys(PARTS[part].elements).some((r) => roles.has(r)),
  );
  if (candidates.length === 0) return search;
  const without = fitJoint(joint, context, ROUGH);
  const trials = candidates.map((part) => {
    const fit = withPart({ joint: { ...joint, ...without }, structure }, part, context);
    return { part, fit, worth: worthOf(fit, without, joint.smoothShare, context) };
  });
  const { part, fit, worth } = maxBy(trials, (trial) => trial.worth);
  if (!(worth > 0)) return search;
  return grown(settled(fit, new Set([...structure, part]), context), open, context);
}

/** Drops a part that later ones have made needless. */
function pruned(search: Search, open: readonly Part[], context: FitContext): Search {
  const { joint, structure } = search;
  const earlier = [...structure].slice(0, -1).filter((part) => open.includes(part));
  if (earlier.length === 0) return search;
  const whole = fitJoint(joint, context, ROUGH);
  for (const part of earlier) {
    const smaller = new Set([...structure].filter((other) => other !== part));
    const fit = fitJoint(restructured(whole, smaller, context.settings), context, ROUGH);
    if (worthOf(whole, fit, joint.smoothShare, context) > 0) continue;
    return pruned(settled(fit, smaller, context), open, context);
  }
  return search;
}

/** By how much more than chance and smooth misfit would allow a larger circuit lowers the cost. */
export function worthOf(
  larger: FittedJoint,
  smaller: FittedJoint,
  smoothShare: number,
  context: FitContext,
): number {
  const unknowns = ({ shell, members }: Joint): number =>
    shell.free.length + sum(members.map(({ free }) => free.length));
  const added = unknowns(larger) - unknowns(smaller);
  const spare = Math.max(1, degreesOfFreedom(problemOf(larger, context)));
  const variance = Math.max(larger.cost / spare, 0.1);
  // Chance exceeds this chi-square about once in ten thousand times.
  const byChance = variance * (added + 4 * Math.sqrt(2 * added) + 8);
  const bySmoothness = LEAST_SHARE_OF_MISFIT * smoothShare * smaller.cost;
  return smaller.cost - larger.cost - Math.max(byChance, bySmoothness);
}

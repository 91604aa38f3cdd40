import { maxBy } from 'pinchoff/numerics';
import { gainOf } from '../direct/survey.js';
import type { ElementValues } from '../elements.js';
import { type Sample, type SampleRole, thinned } from '../samples.js';
import { type FitContext, fitJoint, type FittedJoint, type Joint } from './joint.js';
import { judge } from './judge.js';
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
  /** Other circuits that the data do not rule out. */
  rivals: readonly Joint[];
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
export const ROUGH = { maxIterations: 25, tolerance: 1e-3 };
const FINE = { maxIterations: 40, tolerance: 1e-4, closeStart: true };
/** More inductance than this is a wire, which may be on either side of the pads. */
const LONGEST_FEED = 150e-12;
/** Parts that can be significant though the residuals look like noise. */
const HIDDEN_IN_NOISE: readonly Part[] = ['gateConductance', 'rgd', 'coldLeakage', 'substrate'];

export function searchCircuit(
  subset: readonly Sample[],
  starts: readonly ElementValues[],
  context: FitContext,
): Search {
  const { settings } = context;
  const wanted = PART_NAMES.filter((part) => wishFor(part, settings) === true);
  let search = settled(bestStart(subset, starts, context), new Set(), context);
  for (const part of wanted) {
    search = settled(
      withPart(search, part, context),
      new Set([...search.structure, part]),
      context,
    );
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

/** Tries starts until two have reached the same lowest cost. */
function bestStart(
  subset: readonly Sample[],
  starts: readonly ElementValues[],
  context: FitContext,
): Joint {
  const { settings } = context;
  const weights = subset.map((sample) => weightsFor(sample, FIRST_SCATTER, settings));
  const basic: Structure = new Set();
  const fits: FittedJoint[] = [];
  for (const start of starts) {
    const shell = shellFrom(start, basic, settings);
    const members = subset.map((sample, index) => ({
      sample,
      weights: weights[index],
      ...ownElements(sample, shell.values, basic, settings),
    }));
    fits.push(fitJoint({ shell, members }, context, ROUGH));
    const lowest = cheapest(fits).cost;
    const agreeing = fits.filter(({ cost }) => cost <= lowest * (1 + ROUGH.tolerance));
    if (shell.free.length === 0 || agreeing.length > 1) break;
  }
  return cheapest(fits);
}

export function cheapest(fits: readonly FittedJoint[]): FittedJoint {
  return maxBy(fits, ({ cost }) => -cost);
}

function settled(joint: Joint, structure: Structure, context: FitContext): Search {
  const { settings } = context;
  const fit = fitJoint(reweighted(joint, settings), context, FINE);
  return { joint: reweighted(fit, settings), structure, rivals: [] };
}

function withPart({ joint, structure }: Search, part: Part, context: FitContext): FittedJoint {
  const larger = new Set([...structure, part]);
  return cheapest(
    startsForPart(part, joint.shell.values, context).map((start) =>
      fitJoint(restructured(joint, larger, context.settings, start), context, ROUGH),
    ),
  );
}

/** Adds the part that earns its place best, until none does. */
function grown(search: Search, open: readonly Part[], context: FitContext): Search {
  const without = fitJoint(search.joint, context, FINE);
  const base = { ...search, joint: { ...search.joint, ...without } };
  const trials = open
    .filter((part) => !search.structure.has(part) && isWorthTrying(part, search.joint))
    .map((part) => {
      const fit = withPart(base, part, context);
      return { part, fit, ...judge(part, fit, without, search.joint) };
    });
  const earned = trials.filter((trial) => trial.earned);
  if (earned.length > 0) {
    const { part, fit } = maxBy(earned, ({ significance }) => significance);
    return grown(settled(fit, new Set([...search.structure, part]), context), open, context);
  }
  const plausible = trials.filter(
    ({ part, significance }) => significance > 0 || (part === 'bondWires' && isWired(without)),
  );
  return { ...base, rivals: plausible.map(({ fit }) => fit) };
}

function isWired({ shell: { values } }: Joint): boolean {
  return Math.max(values.Lg ?? 0, values.Ld ?? 0) > LONGEST_FEED;
}

function isWorthTrying(part: Part, joint: Reweighted): boolean {
  const { elements } = PARTS[part];
  const { shell, members, smoothShare } = joint;
  // A shell that is given is complete.
  if (elements.shell && shell.free.length === 0) return false;
  if (part === 'bondWires' && isWired(joint)) return true;
  if (!elements.shell && !members.some(({ sample }) => elements[sample.role])) return false;
  return smoothShare > 0 || HIDDEN_IN_NOISE.includes(part);
}

/** Drops a part that later ones have made needless. */
function pruned(search: Search, open: readonly Part[], context: FitContext): Search {
  const { joint, structure } = search;
  const earlier = [...structure].slice(0, -1).filter((part) => open.includes(part));
  if (earlier.length === 0) return search;
  const whole = fitJoint(joint, context, FINE);
  for (const part of earlier) {
    const smaller = new Set([...structure].filter((other) => other !== part));
    const fit = fitJoint(restructured(whole, smaller, context.settings), context, ROUGH);
    if (judge(part, whole, fit, joint).earned) continue;
    return pruned({ ...settled(fit, smaller, context), rivals: search.rivals }, open, context);
  }
  return search;
}

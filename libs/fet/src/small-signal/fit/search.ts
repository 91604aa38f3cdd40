import { maxBy } from 'pinchoff/numerics';
import { byName, type ElementValues, RESISTANCE_NAMES } from '../elements.js';
import type { SmallSignalSettings } from '../settings.js';
import { DUMMY_ROLES, type Sample } from '../samples.js';
import { type FitContext, fitJoint, type FittedJoint, type Joint, type Member } from './joint.js';
import { judge, requiredShare } from './judge.js';
import { startsForPart } from './starts.js';
import {
  isConstrained,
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

export const ROUGH = { maxIterations: 25, tolerance: 1e-3 };
const FINE = { maxIterations: 40, tolerance: 1e-4, closeStart: true };
/** More inductance than this is a wire, which may be on either side of the pads. */
const LONGEST_FEED = 150e-12;
/** The chi-square of three standard errors. */
const AS_GOOD = 9;
export const SLIGHT_MISFIT = 3e-3;
const FRAME_PARTS: readonly Part[] = ['bondWires', 'portLines', 'package'];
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
      cheapest(withPart(search, part, context)),
      new Set([...search.structure, part]),
      context,
    );
  }
  const open = PART_NAMES.filter((part) => wishFor(part, settings) === 'auto');
  return withoutIdleDelay(pruned(grown(search, open, context), open, context), context);
}

/** Tries starts until two have reached the same lowest cost. */
function bestStart(
  subset: readonly Sample[],
  starts: readonly ElementValues[],
  context: FitContext,
): Joint {
  const { settings } = context;
  const sweeps = subset.map((sample) => ({
    sample,
    weights: weightsFor(sample, FIRST_SCATTER, settings),
  }));
  const fits: FittedJoint[] = [];
  for (const start of starts) {
    const joint = jointFrom(sweeps, start, new Set(), settings);
    fits.push(fitJoint(joint, context, ROUGH));
    const lowest = cheapest(fits).cost;
    const agreeing = fits.filter(({ cost }) => cost <= lowest * (1 + ROUGH.tolerance));
    if (joint.shell.free.length === 0 || agreeing.length > 1) break;
  }
  return cheapest(fits);
}

export function cheapest(fits: readonly FittedJoint[]): FittedJoint {
  return maxBy(fits, ({ cost }) => -cost);
}

function settled(joint: Joint, structure: Structure, context: FitContext): Search {
  const fit = fitJoint(reweighted(joint, context), context, FINE);
  return { joint: reweighted(fit, context), structure, rivals: [] };
}

/** The fit with one more part, from each of that part's starts. */
function withPart({ joint, structure }: Search, part: Part, context: FitContext): FittedJoint[] {
  const { settings } = context;
  const larger = new Set([...structure, part]);
  const slight = joint.scatter.misfit < SLIGHT_MISFIT;
  // With little misfit, a fit that creeps will not reach the gain that the part needs.
  const tolerance = Math.max(ROUGH.tolerance, slight ? requiredShare(part, joint) / 30 : 0);
  const starts = startsForPart(part, joint.shell.values, context).map((start) =>
    restructured(joint, larger, settings, start),
  );
  // Without a part of its frame, a fit bends every other element: they are better found afresh.
  const afresh =
    FRAME_PARTS.includes(part) && (joint.smoothShare > 0 || isWired(joint)) ? starts : [];
  const fresh = afresh.map(({ shell: { values } }) =>
    jointFrom(
      joint.members,
      { ...values, ...byName(RESISTANCE_NAMES, (name) => (values[name] ?? 0) / 5) },
      larger,
      settings,
    ),
  );
  return [...starts, ...fresh].map((start) => fitJoint(start, context, { ...ROUGH, tolerance }));
}

/** The sweeps inside a shell, with their own elements in closed form. */
function jointFrom(
  sweeps: readonly Pick<Member, 'sample' | 'weights'>[],
  start: ElementValues,
  structure: Structure,
  settings: SmallSignalSettings,
): Joint {
  const shell = shellFrom(start, structure, settings);
  const members = sweeps.map(({ sample, weights }) => ({
    sample,
    weights,
    ...ownElements(sample, shell.values, structure, settings),
  }));
  return { shell, members };
}

/** Adds the part that earns its place best, until none does. */
function grown(search: Search, open: readonly Part[], context: FitContext): Search {
  const without = fitJoint(search.joint, context, FINE);
  const base = { ...search, joint: { ...search.joint, ...without } };
  const trials = open
    .filter((part) => !search.structure.has(part) && isWorthTrying(part, search.joint))
    .map((part) => {
      const fits = withPart(base, part, context);
      const fit = cheapest(fits);
      return { part, fit, fits, ...judge(part, fit, without, search.joint) };
    });
  const earned = trials.filter((trial) => trial.earned);
  if (earned.length > 0) {
    const { part, fit } = maxBy(earned, ({ significance }) => significance);
    return grown(settled(fit, new Set([...search.structure, part]), context), open, context);
  }
  const rivals = trials.flatMap(({ part, fit, fits, significance }) => {
    if (significance > 0) return [fit];
    const ambiguous = part === 'bondWires' && isWired(without);
    return ambiguous ? fits.filter(({ cost }) => cost < without.cost + AS_GOOD) : [];
  });
  return { ...base, rivals };
}

function isWired({ shell: { values } }: Joint): boolean {
  return Math.max(values.Lg ?? 0, values.Ld ?? 0) > LONGEST_FEED;
}

/** An open and a short that the circuit fits to their noise leave no room for more of a frame. */
function dummiesFit({ members, misfits }: Reweighted): boolean {
  return DUMMY_ROLES.every((role) =>
    members.some(({ sample }, k) => sample.role === role && misfits[k] < SLIGHT_MISFIT / 10),
  );
}

function isWorthTrying(part: Part, joint: Reweighted): boolean {
  const { elements } = PARTS[part];
  const { shell, members, smoothShare } = joint;
  // A shell that is given is complete.
  if (elements.shell && shell.free.length === 0) return false;
  if (FRAME_PARTS.includes(part) && dummiesFit(joint)) return false;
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

/** A delay and a transcapacitance differ only in second order, and blur each other if one would do. */
function withoutIdleDelay(search: Search, context: FitContext): Search {
  const { joint, structure, rivals } = search;
  const { settings } = context;
  if (!structure.has('transcapacitance') || isConstrained('tau', settings)) return search;
  const whole = fitJoint(joint, context, FINE);
  const smaller = new Set<Part>([...structure, 'noDelay']);
  const fit = fitJoint(restructured(whole, smaller, settings), context, ROUGH);
  if (judge('transcapacitance', whole, fit, joint).earned) return search;
  return { ...settled(fit, smaller, context), rivals };
}

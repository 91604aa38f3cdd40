import { extent, maxBy } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { gainOf } from '../direct/survey.js';
import {
  allElements,
  type ElementName,
  type ElementValues,
  isShellName,
  type SmallSignalElements,
} from '../elements.js';
import { elementsOf, type FitContext, fitJoint, type Joint } from '../fit/joint.js';
import { ROUGH, type Search, SLIGHT_MISFIT } from '../fit/search.js';
import { PARTS, restructured, type Structure } from '../fit/structure.js';
import { errorFactor, reweighted } from '../fit/weights.js';

/** The least standard error that an element's value can have, given the rival fits. */
export type Doubt = (name: ElementName, value: number) => number;

/** A rival that the data do not rule out lies within this many standard errors. */
const SIGMAS = 3;
const MOST_STEPS = 6;

/**
 * The Jacobian sees one circuit, near one minimum. A fit as good with other values shows that the
 * errors are greater, by what its elements differ at the bias of highest gain.
 */
export function doubtFrom(base: Joint, rivals: readonly Joint[], sigmas: number = SIGMAS): Doubt {
  const best = maxBy([...base.members.keys()], (index) => gainOf(base.members[index].sample));
  const own = lumped(elementsOf(base, base.members[best]));
  const others = rivals.map((rival) => lumped(elementsOf(rival, rival.members[best])));
  const differences = new Map<ElementName, number>();
  return (name, value) => {
    let difference = differences.get(name);
    difference ??= extent([0, ...others.map((other) => Math.abs(other[name] - own[name]))])[1];
    differences.set(name, difference);
    const scaled = isShellName(name) ? 1 : Math.min(1, Math.abs(value / own[name]) || 0);
    return (scaled * difference) / sigmas;
  };
}

/** Capacitance and inductance that have merely moved to another part of the shell are the same. */
function lumped(e: SmallSignalElements): SmallSignalElements {
  const z0 = STANDARD_IMPEDANCE;
  return allElements(e, {
    Cpg: e.Cpg + e.Ckg + e.tauG / z0,
    Cpd: e.Cpd + e.Ckd + e.tauD / z0,
    Cpgd: e.Cpgd + e.Ckgd,
    Lg: e.Lg + e.Lwg + e.tauG * z0,
    Ld: e.Ld + e.Lwd + e.tauD * z0,
    Ls: e.Ls + e.Lws,
  });
}

/** A slight disagreement may be the circuit's fault, and the overruled dummies right after all. */
export function heedingDummies(joint: Joint, structure: Structure, context: FitContext): Joint[] {
  if (!structure.has('dummyOffsets')) return [];
  const without = new Set([...structure].filter((part) => part !== 'dummyOffsets'));
  const theirs: ElementValues = {};
  // An open knows the pads better than a short does.
  for (const role of ['short', 'open'] as const) {
    const dummy = joint.members.find(({ sample }) => sample.role === role);
    for (const name of PARTS.dummyOffsets.elements[role] ?? []) {
      if (dummy) theirs[name] = dummy.values[name];
    }
  }
  const settings = { ...context.settings, fix: { ...theirs, ...context.settings.fix } };
  const fit = fitJoint(restructured(joint, without, settings), context, ROUGH);
  return reweighted(fit, context).misfits.every((misfit) => misfit < SLIGHT_MISFIT) ? [fit] : [];
}

/**
 * Fits with Rs held ever further from its value, for as long as the data allow it. Rs scales gm,
 * gds and Cgs, along a valley too curved for the Jacobian to tell its length.
 */
export function alongRs({ joint }: Search, context: FitContext): Joint[] {
  const { shell, members, smoothShare } = joint;
  if (!shell.free.includes('Rs')) return [];
  const base = fitJoint(joint, context, ROUGH);
  const allowed =
    base.cost + (SIGMAS * errorFactor(smoothShare, members[0].sample.omega.length)) ** 2;
  const start = base.shell.values.Rs ?? 0;
  const gm = extent(base.members.map(({ values }) => values.gm ?? 0))[1];
  const step = Math.max(start / 4, gm > 0 ? 0.02 / gm : 0);
  const [least, most] = context.settings.bounds.Rs ?? [0, Infinity];
  return [-1, 1].flatMap((direction) => {
    const found: Joint[] = [];
    for (let k = 0; k < MOST_STEPS; k++) {
      const from = found.at(-1) ?? base;
      const Rs = start + direction * step * 1.7 ** k;
      if (Rs < least || Rs > most) break;
      const moved = {
        values: { ...from.shell.values, Rs },
        free: shell.free.filter((name) => name !== 'Rs'),
      };
      const fit = fitJoint({ shell: moved, members: from.members }, context, ROUGH);
      if (fit.cost > allowed) break;
      found.push(fit);
    }
    return found;
  });
}

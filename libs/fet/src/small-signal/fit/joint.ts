import { LEAST_RESISTANCE, LONGEST_DELAY_PHASE } from 'pinchoff/circuit';
import {
  type BlockProblem,
  type FitOptions,
  type FitStatus,
  solveLeastSquares,
  type Unknown,
} from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import {
  allElements,
  byName,
  type ElementName,
  elementUnit,
  type ElementUnit,
  type ElementValues,
  isShellName,
  type SmallSignalElements,
} from '../elements.js';
import type { Sample } from '../samples.js';
import type { SmallSignalSettings } from '../settings.js';
import { SweepBlock } from './sweep-block.js';

/** Some elements, and which of them the fit may move. */
export interface ElementSet {
  values: ElementValues;
  free: readonly ElementName[];
}

/** One sweep of a fit. Its own elements take the place of the shell's of the same name. */
export interface Member extends ElementSet {
  sample: Sample;
  weights: Float64Array;
}

/** Sweeps that share one shell. */
export interface Joint {
  shell: ElementSet;
  members: readonly Member[];
}

export interface FittedJoint extends Joint {
  status: FitStatus;
  cost: number;
  costs: readonly number[];
}

/** What every stage of one extraction needs. */
export interface FitContext {
  settings: SmallSignalSettings;
  /** The highest angular frequency that was measured. */
  topOmega: number;
  /** Called at every iteration. It throws to cancel. */
  tick: () => void;
}

const LARGEST_RESISTANCE = 1e5;

export function elementsOf({ shell }: Pick<Joint, 'shell'>, member: Member): SmallSignalElements {
  return allElements(shell.values, member.values);
}

export function fitJoint(joint: Joint, context: FitContext, options: FitOptions): FittedJoint {
  const { status, cost, blockCosts, values } = solveLeastSquares(problemOf(joint, context), {
    ...options,
    onIteration: context.tick,
  });
  const moved = <Set extends ElementSet>(set: Set, found: Float64Array): Set => ({
    ...set,
    values: { ...set.values, ...byName(set.free, (_, index) => found[index]) },
  });
  return {
    shell: moved(joint.shell, values.shared),
    members: joint.members.map((member, index) => moved(member, values.own[index])),
    status,
    cost: Number.isFinite(cost) ? cost : Infinity,
    costs: blockCosts,
  };
}

export function problemOf(joint: Joint, context: FitContext): BlockProblem {
  const { shell, members } = joint;
  const unknowns = ({ values, free }: ElementSet, sample?: Sample): Unknown[] =>
    free.map((name) => unknownFor(name, values[name] ?? 0, context, sample));
  return {
    shared: unknowns(shell),
    blocks: members.map((member) => {
      const { sample, weights, values, free } = member;
      const shared = shell.free.map((name) => (values[name] === undefined ? name : undefined));
      return new SweepBlock(
        { omega: sample.omega, s: sample.s, weights },
        elementsOf(joint, member),
        { shared, own: free },
        unknowns(member, sample),
      );
    }),
  };
}

/** The user's bounds hold for the shell and for biased sweeps: a cold device is another circuit. */
export function unknownFor(
  name: ElementName,
  start: number,
  { settings, topOmega }: FitContext,
  sample?: Sample,
): Unknown {
  const unit = elementUnit(name);
  const applies = !sample || (sample.role === 'hot' && !isShellName(name));
  const given = applies ? settings.bounds[name] : undefined;
  const least = unit === 'ohm' ? LEAST_RESISTANCE : 0;
  const most = unit === 's' ? LONGEST_DELAY_PHASE / topOmega : Infinity;
  const scale = typicalSize(unit, topOmega);
  if (given) {
    const lower = unit === 'ohm' ? Math.max(given[0], least) : given[0];
    return { start, lower, upper: Math.max(lower, Math.min(given[1], most)), scale };
  }
  const upper = unit === 'ohm' ? LARGEST_RESISTANCE : most;
  return { start, lower: name === 'gm' ? -Infinity : least, upper, scale };
}

/** A size that changes S by a tenth or so at the top of the band. */
export function typicalSize(unit: ElementUnit, topOmega: number): number {
  switch (unit) {
    case 'F':
      return 0.2 / (STANDARD_IMPEDANCE * topOmega);
    case 'H':
      return (0.2 * STANDARD_IMPEDANCE) / topOmega;
    case 's':
      return 0.2 / topOmega;
    case 'ohm':
      return 2;
    case 'S':
      return 0.2 / STANDARD_IMPEDANCE;
  }
}

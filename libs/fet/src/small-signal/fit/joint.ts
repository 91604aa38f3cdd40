import { LEAST_RESISTANCE, LONGEST_DELAY_PHASE } from 'pinchoff/circuit';
import {
  type BlockProblem,
  clamp,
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
  type SmallSignalElements,
} from '../elements.js';
import { inverts, type Sample } from '../samples.js';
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
  /** The lowest angular frequency that is fitted, and the highest that was measured. */
  lowOmega: number;
  topOmega: number;
  /** Called at every iteration, and within long ones. It throws to cancel. */
  tick: () => void;
}

export const SWEEPS_PER_TICK = 100;
const LARGEST_RESISTANCE = 1e5;
const LARGEST_FEED_RESISTANCE = 20;
const EITHER_SIGN: readonly ElementName[] = ['gm', 'Cm', 'gds', 'gmLow', 'gdsLow'];

export function elementsOf({ shell }: Pick<Joint, 'shell'>, member: Member): SmallSignalElements {
  return allElements(shell.values, member.values);
}

/** The free elements' values, in the order of the unknowns. */
export function valuesOf({ values, free }: ElementSet): Float64Array {
  return new Float64Array(free.map((name) => values[name] ?? 0));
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
    blocks: members.map((member, index) => {
      const { sample, weights, values, free } = member;
      const shared = shell.free.map((name) => (values[name] === undefined ? name : undefined));
      return new SweepBlock(
        { omega: sample.omega, s: sample.s, weights },
        elementsOf(joint, member),
        { shared, own: free },
        unknowns(member, sample),
        (index + 1) % SWEEPS_PER_TICK === 0 ? context.tick : undefined,
      );
    }),
  };
}

/** The user's bounds hold for the shell and for biased sweeps: a cold device is another circuit. */
export function unknownFor(
  name: ElementName,
  start: number,
  context: FitContext,
  sample?: Sample,
): Unknown {
  const unit = elementUnit(name);
  const scale = typicalSize(unit, context.topOmega);
  const [least, most] = physicalBounds(name, context, sample);
  const applies = !sample || sample.role === 'hot';
  const given = applies ? context.settings.bounds[name] : undefined;
  if (!given) return { start, lower: least, upper: most, scale };
  // No card can hold a resistance or a delay beyond the physical bounds.
  const hard = unit === 'ohm' || (unit === 's' && name !== 'tauLow');
  const [lower, upper] = hard ? given.map((bound) => clamp(bound, least, most)) : given;
  return { start, lower, upper, scale };
}

export function physicalBounds(
  name: ElementName,
  { lowOmega, topOmega }: FitContext,
  sample?: Sample,
): [number, number] {
  // A corner near the top of the band would stand in for Cds and tau.
  if (name === 'tauLow') return [5 / topOmega, Math.max(5 / topOmega, 1 / lowOmega) * 2];
  // Large series resistances round a negative gm and gds can imitate an amplifier.
  if ((name === 'gm' || name === 'Cm') && sample && inverts(sample)) return [0, Infinity];
  // An open channel's current lags its voltage, which shows as a negative Cds.
  if (EITHER_SIGN.includes(name) || (name === 'Cds' && sample?.ohmic)) return [-Infinity, Infinity];
  const unit = elementUnit(name);
  const largest = sample?.role === 'short' ? LARGEST_FEED_RESISTANCE : LARGEST_RESISTANCE;
  if (unit === 'ohm') return [LEAST_RESISTANCE, largest];
  return [0, unit === 's' ? LONGEST_DELAY_PHASE / topOmega : Infinity];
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

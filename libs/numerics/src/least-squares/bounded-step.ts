import { clamp } from '../series.js';
import {
  type BlockProblem,
  type BlockVector,
  isFree,
  mapUnknowns,
  type Unknown,
} from './problem.js';
import { type BlockEquations, ReducedEquations } from './schur.js';

const MOST_PASSES = 6;
/** The longest step, in an unknown's own size: a leap can land on a plateau with no way back. */
const REACH = 3;

export interface Damping {
  shared: number;
  own: number[];
}

export interface Step extends BlockVector {
  /** Whether some unknown was stopped short of both its minimum and its bounds. */
  shortened: boolean;
}

/**
 * The damped Gauss-Newton step inside the bounds, or undefined if the equations are singular.
 * An unknown that would cross a bound is held on it and the rest are solved for again: merely
 * clipping it would leave the others compensating for a move that is not made.
 */
export function boundedStep(
  problem: BlockProblem,
  equations: readonly BlockEquations[],
  values: BlockVector,
  damping: Damping,
): Step | undefined {
  const step = mapUnknowns(problem, () => 0);
  const heldShared = pressedOnBounds(problem.shared, values.shared, (i) =>
    equations.reduce((total, { gradient }) => total + gradient[i], 0),
  );
  const heldOwn = equations.map(({ block, gradient, sharedCount }, b) =>
    pressedOnBounds(block.unknowns, values.own[b], (i) => gradient[sharedCount + i]),
  );

  for (let pass = 0, crossings = 1; crossings > 0 && pass < MOST_PASSES; pass++) {
    const reduced = new ReducedEquations(problem.shared);
    const eliminated = equations.every((block, b) =>
      block.eliminate(damping.own[b], heldOwn[b], step.own[b], reduced),
    );
    if (!eliminated || !reduced.solve(damping.shared, heldShared, step.shared)) return undefined;
    crossings = holdCrossings(problem.shared, values.shared, step.shared, heldShared);
    equations.forEach((block, b) => {
      block.backSubstitute(step.shared, step.own[b]);
      crossings += holdCrossings(block.block.unknowns, values.own[b], step.own[b], heldOwn[b]);
    });
  }
  const shortened =
    atReach(problem.shared, values.shared, step.shared) ||
    problem.blocks.some(({ unknowns }, b) => atReach(unknowns, values.own[b], step.own[b]));
  return { shared: step.shared, own: step.own, shortened };
}

export function moved(problem: BlockProblem, values: BlockVector, step: BlockVector): BlockVector {
  const add = (
    unknowns: readonly Unknown[],
    from: Float64Array,
    by: Float64Array,
  ): Float64Array => {
    const to = from.slice();
    unknowns.forEach(({ lower, upper }, i) => {
      // Land exactly on a bound, so that it is recognised as one.
      if (by[i] <= lower - from[i]) to[i] = lower;
      else to[i] = by[i] >= upper - from[i] ? upper : from[i] + by[i];
    });
    return to;
  };
  return {
    shared: add(problem.shared, values.shared, step.shared),
    own: problem.blocks.map((block, b) => add(block.unknowns, values.own[b], step.own[b])),
  };
}

function reachOf({ scale }: Unknown, value: number): number {
  return REACH * Math.max(Math.abs(value), scale);
}

function atReach(unknowns: readonly Unknown[], values: Float64Array, step: Float64Array): boolean {
  return unknowns.some((unknown, i) => Math.abs(step[i]) >= reachOf(unknown, values[i]));
}

function pressedOnBounds(
  unknowns: readonly Unknown[],
  values: Float64Array,
  slope: (index: number) => number,
): Uint8Array {
  const held = new Uint8Array(unknowns.length);
  unknowns.forEach((unknown, i) => {
    const pressed = slope(i) > 0 ? values[i] <= unknown.lower : values[i] >= unknown.upper;
    held[i] = Number(pressed || !isFree(unknown));
  });
  return held;
}

function holdCrossings(
  unknowns: readonly Unknown[],
  values: Float64Array,
  step: Float64Array,
  held: Uint8Array,
): number {
  let crossings = 0;
  unknowns.forEach((unknown, i) => {
    const { lower, upper } = unknown;
    const reach = reachOf(unknown, values[i]);
    const allowed = clamp(clamp(step[i], -reach, reach), lower - values[i], upper - values[i]);
    if (allowed === step[i]) return;
    step[i] = allowed;
    held[i] = 1;
    crossings++;
  });
  return crossings;
}

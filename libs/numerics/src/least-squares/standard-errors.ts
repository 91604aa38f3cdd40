import { solveLower } from '../cholesky.js';
import { sum } from '../series.js';
import {
  type BlockProblem,
  type BlockVector,
  type FitSummary,
  isFree,
  mapUnknowns,
  type Unknown,
} from './problem.js';
import { BlockEquations, ReducedEquations } from './schur.js';

/** The least damping that rounding allows: an undetermined unknown gets a huge, finite error. */
const RIDGES = [1e-13, 1e-11, 1e-9, 1e-7];

/**
 * The square roots of the diagonal of s^2 (J^T J)^-1, where s^2 is the residuals' variance; zero
 * for fixed unknowns. An unknown on a bound counts as free, or the others would look too certain.
 * Where the blocks' residuals are alike, and so count as fewer, `sharedFactor` widens the errors of
 * the shared unknowns and what they pass on.
 */
export function standardErrors(
  problem: BlockProblem,
  fit: Pick<FitSummary, 'cost' | 'values'>,
  sharedFactor: number = 1,
): BlockVector {
  const equations = problem.blocks.map((block) => new BlockEquations(block, problem.shared.length));
  equations.forEach((block, b) => block.linearise(fit.values.shared, fit.values.own[b]));
  const reduced = eliminateAll(problem, equations);
  const sharedCount = problem.shared.length;
  const deviation = Math.sqrt(fit.cost / Math.max(1, degreesOfFreedom(problem)));

  /** v^T S^-1 v, for the Schur complement S. */
  const sharedVariance = (direction: Float64Array): number => {
    solveLower(reduced.matrix, sharedCount, direction);
    return sharedFactor ** 2 * sumOfSquares(direction);
  };
  const errors = (
    unknowns: readonly Unknown[],
    variance: (unit: Float64Array) => number,
  ): Float64Array => {
    const unit = new Float64Array(unknowns.length);
    return new Float64Array(
      unknowns.map((unknown, i) => {
        unit.fill(0)[i] = 1;
        return isFree(unknown) ? deviation * Math.sqrt(variance(unit)) : 0;
      }),
    );
  };
  const passedOn = new Float64Array(sharedCount);

  return {
    shared: errors(problem.shared, sharedVariance),
    // A block's covariance is C^-1 + C^-1 B S^-1 B^T C^-1: its own, and what the shared ones pass on.
    own: equations.map(({ block, factor, coupling, ownCount }) =>
      errors(block.unknowns, (unit) => {
        solveLower(factor, ownCount, unit);
        problem.shared.forEach((unknown, k) => {
          passedOn[k] = 0;
          if (!isFree(unknown)) return;
          for (let i = 0; i < ownCount; i++) passedOn[k] += unit[i] * coupling[k * ownCount + i];
        });
        return sumOfSquares(unit) + sharedVariance(passedOn);
      }),
    ),
  };
}

export function degreesOfFreedom({ shared, blocks }: BlockProblem): number {
  const spare = blocks.map((block) => block.residualCount - block.unknowns.filter(isFree).length);
  return sum(spare) - shared.filter(isFree).length;
}

function eliminateAll(problem: BlockProblem, equations: BlockEquations[]): ReducedEquations {
  const fixed = (unknowns: readonly Unknown[]): Uint8Array =>
    Uint8Array.from(unknowns, (unknown) => Number(!isFree(unknown)));
  for (const ridge of RIDGES) {
    const reduced = new ReducedEquations(problem.shared);
    const still = mapUnknowns(problem, () => 0);
    const eliminated = equations.every((block, b) =>
      block.eliminate(ridge, fixed(block.block.unknowns), still.own[b], reduced),
    );
    if (eliminated && reduced.solve(ridge, fixed(problem.shared), still.shared)) return reduced;
  }
  throw new Error('the Jacobian of the fit is not finite');
}

function sumOfSquares(values: Float64Array): number {
  return values.reduce((total, value) => total + value * value, 0);
}

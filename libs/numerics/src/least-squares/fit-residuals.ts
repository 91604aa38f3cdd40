import { differenceBlock } from './difference-block.js';
import type { FitOptions, FitStatus, Unknown } from './problem.js';
import { solveLeastSquares } from './solve.js';

/** A small least-squares fit, with a Jacobian by forward differences. */
export function fitResiduals(
  unknowns: readonly Unknown[],
  residualsAt: (values: Float64Array) => Float64Array,
  options?: FitOptions,
): { status: FitStatus; cost: number; values: Float64Array } {
  const block = differenceBlock([], unknowns, residualsAt);
  const { status, cost, values } = solveLeastSquares({ shared: [], blocks: [block] }, options);
  return { status, cost, values: values.own[0] };
}

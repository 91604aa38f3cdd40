import { addNormalEquations } from './normal-equations.js';
import type { Block, FitOptions, FitStatus, Unknown } from './problem.js';
import { solveLeastSquares } from './solve.js';

const RELATIVE_STEP = 1e-6;

/** A small least-squares fit, with a Jacobian by forward differences. */
export function fitResiduals(
  unknowns: readonly Unknown[],
  residualsAt: (values: Float64Array) => Float64Array,
  options?: FitOptions,
): { status: FitStatus; cost: number; values: Float64Array } {
  const block: Block = {
    unknowns,
    residualCount: residualsAt(Float64Array.from(unknowns, ({ start }) => start)).length,
    cost: (_, values) => residualsAt(values).reduce((total, r) => total + r * r, 0),
    linearise(_, values, hessian, gradient) {
      const residuals = residualsAt(values);
      const columns = unknowns.map(({ scale, upper }, index) => {
        const size = RELATIVE_STEP * Math.max(Math.abs(values[index]), scale);
        const step = values[index] + size > upper ? -size : size;
        const moved = residualsAt(values.with(index, values[index] + step));
        return moved.map((r, at) => (r - residuals[at]) / step);
      });
      addNormalEquations(hessian, gradient, columns, residuals, residuals.length);
    },
  };
  const { status, cost, values } = solveLeastSquares({ shared: [], blocks: [block] }, options);
  return { status, cost, values: values.own[0] };
}

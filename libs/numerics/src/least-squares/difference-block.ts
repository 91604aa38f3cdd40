import { addNormalEquations } from './normal-equations.js';
import type { Block, Unknown } from './problem.js';

const RELATIVE_STEP = 1e-6;

/** A block with a Jacobian by forward differences. Its residuals take the shared values, then its own. */
export function differenceBlock(
  shared: readonly Unknown[],
  unknowns: readonly Unknown[],
  residualsAt: (values: Float64Array) => Float64Array,
): Block {
  const all = [...shared, ...unknowns];
  const joined = (first: Float64Array, own: Float64Array): Float64Array =>
    Float64Array.of(...first, ...own);
  return {
    unknowns,
    residualCount: residualsAt(Float64Array.from(all, ({ start }) => start)).length,
    cost: (first, own) => residualsAt(joined(first, own)).reduce((total, r) => total + r * r, 0),
    linearise(first, own, hessian, gradient) {
      const values = joined(first, own);
      const residuals = residualsAt(values);
      const columns = all.map(({ scale, upper }, index) => {
        const size = RELATIVE_STEP * Math.max(Math.abs(values[index]), scale);
        const step = values[index] + size > upper ? -size : size;
        const moved = residualsAt(values.with(index, values[index] + step));
        return moved.map((r, at) => (r - residuals[at]) / step);
      });
      addNormalEquations(hessian, gradient, columns, residuals, residuals.length);
    },
  };
}

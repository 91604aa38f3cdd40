import { type Expression, Gradient } from 'pinchoff/numerics';
import type { MeasurementConditions } from '../equations.js';
import { BIAS_INPUTS } from './operating-point.js';
import { addRow, type FreeParameters, type Term } from './unknowns.js';

export interface State {
  /** Intrinsic. */
  vgs: number;
  vds: number;
  /** What each quantity should be, and its miss is then relative; zero, if absent. */
  targets?: readonly number[];
}

/** `weight` times the mean, over the states, of the squared misses of some quantities. */
export function stateTerm(
  free: FreeParameters,
  { temperature, fingers, fingerWidth }: MeasurementConditions,
  quantities: Expression[],
  states: readonly State[],
  weight: number,
): Term {
  const model = new Gradient(quantities, [...BIAS_INPUTS, ...free.names]);
  const inputs = new Float64Array(BIAS_INPUTS.length + free.names.length);
  inputs.set([temperature, fingers, fingerWidth], BIAS_INPUTS.length - 3);

  const visit = (hessian?: Float64Array, gradient?: Float64Array): number => {
    inputs.set(free.values, BIAS_INPUTS.length);
    let cost = 0;
    for (const { vgs, vds, targets } of states) {
      inputs.set([vgs, vds]);
      model.evaluate(inputs);
      if (!targets && model.values.every((miss) => miss === 0)) continue;
      if (hessian) model.differentiate(inputs);
      model.values.forEach((value, k) => {
        const miss = value - (targets?.[k] ?? 0);
        const share = weight / states.length / (targets?.[k] ?? 1) ** 2;
        cost += share * miss * miss;
        if (!hessian || !gradient) return;
        const at = k * inputs.length + BIAS_INPUTS.length;
        addRow(hessian, gradient, model.jacobian, at, share, share * miss);
      });
    }
    return cost;
  };
  return { residualCount: 0, cost: () => visit(), add: (h, g) => void visit(h, g) };
}

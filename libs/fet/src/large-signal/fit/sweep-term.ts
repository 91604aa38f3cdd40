import { sum } from 'pinchoff/numerics';
import { type Network, traceEnergies } from 'pinchoff/rf';
import type { BiasedSweep } from '../data.js';
import { Sensitivity } from './operating-point.js';
import { linearised, Response } from './response.js';
import { addRow, type FreeParameters, type Term } from './unknowns.js';

/** One sweep's mean square relative error in S, and its normal equations by a response's inputs. */
export class SweepMisfit {
  readonly hessian: Float64Array;
  readonly gradient: Float64Array;

  constructor(private readonly response: Response) {
    this.gradient = new Float64Array(response.names.length);
    this.hessian = new Float64Array(this.gradient.length ** 2);
  }

  /** For the quantities in the response's inputs. The Hessian comes out whole, not as a triangle. */
  measure(measured: Network, linearise: boolean): number {
    const { inputs, gradient: model } = this.response;
    const { hessian, gradient } = this;
    const { frequency, s } = measured;
    const size = gradient.length;
    const weights = traceEnergies(measured).map((energy) => 1 / (4 * (energy || frequency.length)));
    hessian.fill(0);
    gradient.fill(0);
    let cost = 0;
    for (let point = 0; point < frequency.length; point++) {
      inputs[size] = 2 * Math.PI * frequency[point];
      if (linearise) model.differentiate(inputs);
      else model.evaluate(inputs);
      for (let k = 0; k < 8; k++) {
        const [miss, weight] = [model.values[k] - s[8 * point + k], weights[k >> 1]];
        cost += weight * miss * miss;
        if (linearise)
          addRow(hessian, gradient, model.jacobian, k * inputs.length, weight, weight * miss);
      }
    }
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) hessian[k * size + i] = hessian[i * size + k];
    }
    return cost;
  }
}

/** Above this error a sweep counts as in the S error, by its RMS and not by its mean square. */
const LARGE_ERROR = 0.1;

export function softened(meanSquare: number): { cost: number; slope: number } {
  const root = Math.sqrt(1 + meanSquare / LARGE_ERROR ** 2);
  return { cost: (2 * meanSquare) / (1 + root), slope: 1 / root };
}

/** The misfit of the S-parameters, at the states that the pins' voltages set up. */
export function sweepTerm(
  free: FreeParameters,
  sweeps: readonly BiasedSweep[],
  weight: number,
): Term {
  const { solver } = free;
  const quantities = linearised(free.equations);
  const response = new Response(quantities);
  const local = response.names.map((name) => quantities[name]);
  const sensitivity = new Sensitivity(free.equations, local, free.names);
  const misfit = new SweepMisfit(response);
  const share = weight ** 2 / sweeps.length;
  return {
    residualCount: 8 * sum(sweeps.map(({ network }) => network.frequency.length)),
    cost() {
      let cost = 0;
      for (const sweep of sweeps) {
        if (!solver.solve(sweep)) return Infinity;
        sensitivity.evaluate(solver.inputs);
        response.inputs.set(sensitivity.values);
        cost += share * softened(misfit.measure(sweep.network, false)).cost;
      }
      return cost;
    },
    add(hessian, gradient) {
      for (const sweep of sweeps) {
        solver.solve(sweep);
        sensitivity.differentiate(solver.inputs);
        response.inputs.set(sensitivity.values);
        const { slope } = softened(misfit.measure(sweep.network, true));
        addChained(hessian, gradient, misfit, sensitivity.slopes, share * slope);
      }
    },
  };
}

/** Adds G^T H G and G^T g, where G holds the local quantities' slopes, most of which are zero. */
function addChained(
  hessian: Float64Array,
  gradient: Float64Array,
  local: SweepMisfit,
  slopes: Float64Array,
  share: number,
): void {
  const [inner, size] = [local.gradient.length, gradient.length];
  const mixed = new Float64Array(size * inner);
  for (let a = 0; a < inner; a++) {
    for (let p = 0; p < size; p++) {
      const slope = share * slopes[a * size + p];
      if (slope === 0) continue;
      gradient[p] += slope * local.gradient[a];
      for (let b = 0; b < inner; b++) mixed[b * size + p] += slope * local.hessian[a * inner + b];
    }
  }
  for (let a = 0; a < inner; a++) {
    for (let p = 0; p < size; p++) {
      const slope = slopes[a * size + p];
      if (slope === 0) continue;
      for (let q = 0; q <= p; q++) hessian[p * size + q] += slope * mixed[a * size + q];
    }
  }
}

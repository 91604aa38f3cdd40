import { type Block, substituter, sum, type Unknown } from 'pinchoff/numerics';
import { byName } from '../../small-signal/elements.js';
import type { Fet, FetEquations } from '../equations.js';
import { type FetParameter, valuesOf } from '../parameters.js';
import { BIAS_INPUTS, BiasSolver } from './operating-point.js';

const LOG_SCALE = 0.3;

/** The equations with all but the named parameters replaced by their values. */
export function specialised(
  { equations, parameters }: Fet,
  free: readonly string[] = [],
): FetEquations {
  const fill = substituter(valuesOf(parameters.filter(({ name }) => !free.includes(name))));
  return byName(Object.keys(equations) as (keyof FetEquations)[], (name) => fill(equations[name]));
}

/** A part of the cost. `add` takes J^T J and J^T r by the free parameters' own values. */
export interface Term {
  residualCount: number;
  cost(): number;
  add(hessian: Float64Array, gradient: Float64Array): void;
}

/** The free parameters of a fit, and the unknowns that stand for them in the solver. */
export class FreeParameters {
  readonly names: string[];
  readonly unknowns: Unknown[];
  readonly equations: FetEquations;
  readonly solver: BiasSolver;
  /** The values on trial, which are also the last of the solver's inputs. */
  readonly values: Float64Array;

  constructor(
    fet: Fet,
    readonly free: readonly FetParameter[],
  ) {
    this.names = free.map(({ name }) => name);
    this.unknowns = free.map(({ value, lower, upper, scale }) =>
      scale === undefined
        ? {
            start: 0,
            lower: Math.log(lower / value),
            upper: Math.log(upper / value),
            scale: LOG_SCALE,
          }
        : { start: value, lower, upper, scale },
    );
    this.equations = specialised(fet, this.names);
    this.solver = new BiasSolver(this.equations, this.names);
    this.values = this.solver.inputs.subarray(BIAS_INPUTS.length);
  }

  load(unknowns: Float64Array): void {
    this.free.forEach(({ value, scale }, k) => {
      this.values[k] = scale === undefined ? value * Math.exp(unknowns[k]) : unknowns[k];
    });
  }

  /** The slope of each loaded value by its unknown. */
  chain(): Float64Array {
    return this.values.map((value, k) => (this.free[k].scale === undefined ? value : 1));
  }

  block(terms: readonly Term[]): Block {
    return {
      unknowns: [],
      residualCount: sum(terms.map(({ residualCount }) => residualCount)),
      cost: (unknowns) => {
        this.load(unknowns);
        return sum(terms.map((term) => term.cost()));
      },
      linearise: (unknowns, _, hessian, gradient) => {
        this.load(unknowns);
        for (const term of terms) term.add(hessian, gradient);
        const chain = this.chain();
        chain.forEach((slope, row) => {
          gradient[row] *= slope;
          for (let k = 0; k <= row; k++) hessian[row * chain.length + k] *= slope * chain[k];
        });
      },
    };
  }
}

/** Adds `weight` v v^T to the lower triangle and `pull` v to the gradient; v starts at `at`. */
export function addRow(
  hessian: Float64Array,
  gradient: Float64Array,
  rows: Float64Array,
  at: number,
  weight: number,
  pull: number,
): void {
  const size = gradient.length;
  for (let i = 0; i < size; i++) {
    const entry = rows[at + i];
    if (entry === 0) continue;
    gradient[i] += pull * entry;
    const scaled = weight * entry;
    for (let k = 0, place = i * size; k <= i; k++) hessian[place++] += scaled * rows[at + k];
  }
}

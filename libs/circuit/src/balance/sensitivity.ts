import { InputError, quote } from 'pinchoff/core';
import {
  compile,
  type Compiled,
  Complex,
  constantOf,
  differentiator,
  dot,
  type Expression,
  type Lu,
} from 'pinchoff/numerics';
import type { Equations, Flow } from '../analysis/equations.js';
import { ConvergenceError } from '../analysis/instance.js';
import { addPhasor, phasorAcross, phasorAt } from '../analysis/linearised.js';
import type { Cycle } from './cycle.js';
import { sides, type Spectrum } from './spectrum.js';

/** The derivatives, by some parameters, of the values of some flows or stamps. */
interface Partials {
  /** Those that are not zero, in the order of the outputs of `values`. */
  terms: { owner: number; parameter: number }[];
  values: Compiled;
}

interface ParameterPartials {
  key: string;
  flows: Partials;
  stamps: Partials;
}

const lastPartials = new WeakMap<Equations, ParameterPartials>();

/**
 * The gradients, by some parameters, of real linear measures of a solution. Each measure is its
 * `weights` times the `unknowns`, by product. One adjoint solution serves all the parameters.
 */
export function adjointGradients(
  cycle: Cycle,
  unknowns: readonly Float64Array[],
  weights: readonly (readonly Float64Array[])[],
  parameters: readonly string[],
): Float64Array[] {
  const { linearised, spectrum } = cycle.embedding;
  const { equations, inputs } = linearised.instance;
  const jacobian = cycle.factor();
  if (!jacobian) throw new ConvergenceError('the steady state is at a turning point');
  const { flows, stamps } = partialsOf(equations, parameters);
  const flowWaves = cycle.sample(flows.values, flows.terms.length);
  const stampValues = new Float64Array(stamps.terms.length);
  stamps.values(inputs, stampValues);

  return weights.map((weight) => {
    const adjoint = adjointOf(cycle, jacobian, weight);
    const gradient = new Float64Array(parameters.length);
    const costs = equations.flows.map((flow) =>
      weightsOfSamples(spectrum, costOf(spectrum, adjoint, flow)),
    );
    flows.terms.forEach(({ owner, parameter }, k) => {
      gradient[parameter] -= dot(costs[owner], flowWaves[k]);
    });
    stamps.terms.forEach(({ owner, parameter }, k) => {
      const stamp = equations.stamps[owner];
      const controls = interleaved(unknowns.map((all) => phasorAcross(all, stamp.columns)));
      gradient[parameter] -= stampValues[k] * dot(costOf(spectrum, adjoint, stamp), controls);
    });
    return gradient;
  });
}

/** By product, how the measure responds to a source in each equation, with all the mixing. */
function adjointOf(cycle: Cycle, jacobian: Lu, weight: readonly Float64Array[]): Float64Array[] {
  const { linearised, spectrum, responses } = cycle.embedding;
  const { flows, slopes, controls } = linearised.instance.equations;
  const direct = responses.map(({ factors }, k) => factors.solveTransposed(weight[k]));
  const costs = flows.map((flow) => weightsOfSamples(spectrum, costOf(spectrum, direct, flow)));

  const width = 2 * responses.length;
  const byControl = new Float64Array(controls.length * width);
  slopes.forEach(({ flow, control }, k) => {
    const phasors = spectrum.toPhasors(cycle.slopes[k].map((slope, n) => slope * costs[flow][n]));
    phasors.forEach((value, at) => {
      byControl[control * width + at] -= (value * spectrum.samples) / sides(at >> 1);
    });
  });
  const mixed = jacobian.solveTransposed(byControl);
  return responses.map(({ factors }, k) => {
    const total = weight[k].slice();
    controls.forEach((pair, c) =>
      addPhasor(total, pair, phasorAt(mixed, c * responses.length + k)),
    );
    return factors.solveTransposed(total);
  });
}

/** The weights that an adjoint solution puts on the phasors of a flow's value. */
function costOf(spectrum: Spectrum, adjoint: readonly Float64Array[], flow: Flow): Float64Array {
  return interleaved(
    spectrum.products.map(({ frequency }, k) => {
      const cost = phasorAcross(adjoint[k], flow.rows);
      return flow.reactive ? cost.mul(new Complex(0, -2 * Math.PI * frequency)) : cost;
    }),
  );
}

/** The transpose of `toPhasors`. */
function weightsOfSamples(spectrum: Spectrum, weights: Float64Array): Float64Array {
  return spectrum.toSamples(weights.map((w, at) => (w * sides(at >> 1)) / spectrum.samples));
}

function interleaved(phasors: readonly Complex[]): Float64Array {
  return Float64Array.from(phasors.flatMap(({ re, im }) => [re, im]));
}

function partialsOf(equations: Equations, parameters: readonly string[]): ParameterPartials {
  const key = parameters.join();
  const last = lastPartials.get(equations);
  if (last?.key === key) return last;
  const unknown = parameters.find((name) => !equations.inputs.includes(name));
  if (unknown !== undefined) throw new InputError(`the model has no parameter ${quote(unknown)}`);
  const of = (owners: readonly { value: Expression }[]): Partials => {
    const terms = parameters.flatMap((name, parameter) => {
      const derivative = differentiator(name);
      return owners
        .map(({ value }, owner) => ({ owner, parameter, value: derivative(value) }))
        .filter(({ value }) => constantOf(value) !== 0);
    });
    const values = terms.map(({ value }) => value);
    return { terms, values: compile(values, equations.inputs) };
  };
  const partials = { key, flows: of(equations.flows), stamps: of(equations.stamps) };
  lastPartials.set(equations, partials);
  return partials;
}

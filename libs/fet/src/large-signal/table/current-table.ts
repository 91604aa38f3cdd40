import { InputError } from 'pinchoff/core';
import { EnvelopeEquations, maxBy, softplus, sparseDot, sum } from 'pinchoff/numerics';
import type { CurrentFeatures, Sampled } from '../features.js';
import { type OfVoltages, swapping } from '../shapes.js';
import { axesOver, Surface, type Voltages } from './surface.js';

/** The channel's current; or at Vds = 0, where there is none, its conductance. */
export interface ChannelSample extends Sampled {
  gds?: number;
  pins: Voltages;
  heldOut: boolean;
}

const MOST_INTERVALS = { vgs: 26, vds: 22 };
const SMOOTHINGS = [1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1];
/** Below this share of the greatest current, the table holds the current's logarithm. */
const LOGARITHMIC_BELOW = 0.02;
/** Of two smoothings, the smoother is better unless its held-out error is this much greater. */
const TOLERATED = 1.1;

/**
 * Ids = I0 softplus(T(Vgs, Vds)) tanh(alpha Vds), for a smoothing spline T. That form is zero at
 * Vds = 0 and never of the wrong sign, and its microamperes count as much as its milliamperes.
 */
export function currentTable(
  measured: readonly ChannelSample[],
  { top, alpha, gmPeak }: CurrentFeatures,
  floor: number,
  tick: () => void,
): { current: OfVoltages; surface: Surface } {
  const scale = LOGARITHMIC_BELOW * top;
  const samples = measured
    .map(forward)
    .filter(({ pins, gds }) => pins.vds !== 0 || gds !== undefined);
  const pins = samples.map((sample) => sample.pins);
  const surface = new Surface(...axesOver(samples, pins, 1 / alpha, MOST_INTERVALS));
  const targets = samples.map((sample) => {
    const knee = sample.gds === undefined ? Math.max(Math.tanh(alpha * sample.vds), 1e-6) : 1;
    const current = Math.max(sample.gds === undefined ? sample.id : sample.gds / alpha, floor / 10);
    const x = current / (knee * scale);
    // A reading near the noise says only that the current is small.
    const trust = 0.01 + current ** 2 / (current ** 2 + (3 * floor) ** 2);
    const target = x + Math.log(-Math.expm1(-x));
    return { row: surface.rows(sample).value, target, weight: knee * trust ** 2, ...sample };
  });
  const roughness = new EnvelopeEquations(surface.size);
  surface.addRoughness(roughness, 3, 1);
  surface.addRoughness(roughness, 2, 1e-2);
  surface.addRoughness(roughness, 1, 1e-4);
  const equations = new EnvelopeEquations(surface.size);
  const add = (heldOut: boolean): void => {
    for (const each of targets) {
      if (each.heldOut === heldOut) equations.addResidual(each.row, each.target, each.weight);
    }
  };
  const solve = (smoothing: number): Float64Array => {
    tick();
    const solution = equations.solveWith(roughness, smoothing);
    if (!solution) throw new InputError('the drain currents do not determine a table');
    return solution;
  };
  add(false);
  const tests = targets.filter(({ heldOut }) => heldOut);
  const smoothing = smoothest(tests.length > 0 ? SMOOTHINGS : [1e-3], (each) => {
    const solution = solve(each);
    return Math.sqrt(
      sum(tests.map((t) => t.weight * (sparseDot(t.row, solution) - t.target) ** 2)),
    );
  });
  add(true);
  const coefficients = solve(smoothing);
  const current = swapping((vgs, vds) => {
    // Below the table the channel goes on closing, as fast as it does at its steepest.
    const closing = surface.gate.overshoots(vgs)[0].mul(gmPeak / scale);
    const level = surface.expression(coefficients, vgs, vds).add(closing);
    return softplus(level).mul(scale).mul(vds.mul(alpha).tanh());
  });
  return { current, surface };
}

/** The greatest smoothing whose error is about the least. */
export function smoothest(
  choices: readonly number[],
  errorOf: (smoothing: number) => number,
): number {
  const errors = choices.map(errorOf);
  const least = maxBy(errors, (error) => -error);
  return choices[
    Math.max(
      0,
      errors.findLastIndex((error) => error <= TOLERATED * least),
    )
  ];
}

function forward(sample: ChannelSample): ChannelSample {
  const { vgs, vds, id } = sample;
  return vds < 0 ? { ...sample, vgs: vgs - vds, vds: -vds, id: -id } : sample;
}

import { type Expression, Gradient, linspace } from 'pinchoff/numerics';
import type { PreparedFet } from '../prepare.js';
import { BIAS_INPUTS } from './operating-point.js';
import { linearised } from './response.js';
import { addRow, type FreeParameters, type Term } from './unknowns.js';

const GATE_STEPS = 9;
const DRAIN_SHARES = [0.02, 0.06, 0.12, 0.2, 0.35, 0.55, 0.8, 1.05];
/** How much of the non-reciprocity that the losses could hide is allowed. */
const PASSIVITY_MARGIN = 0.5;

/**
 * Zero for a physical transistor. It holds a fit back from what would suit the data and mislead a
 * designer: negative conductance or capacitance, or gain with no voltage on the drain.
 */
export function guardTerm(free: FreeParameters, prepared: PreparedFet): Term {
  const { features, chargeFeatures, nominal } = prepared;
  const x = linearised(free.equations);
  const conductance = features.gmPeak / 30;
  const biased = [x.gds, x.gds.add(x.gdsRf), x.gm.div(10)].map((g) => g.min(0).div(conductance));
  const idle: Expression[] = [];
  if (chargeFeatures) {
    const size = chargeFeatures.cgsOn;
    const input = x.cgsByGate.add(x.c11);
    const output = x.c22.add(x.Cpd).add(x.Cpgd);
    const positive = [x.cgsByGate, input, output].map((c) =>
      c
        .sub(size / 200)
        .min(0)
        .div(size / 3),
    );
    // Y + Y^H stays positive while (c21 - c12)^2 <= 4 gds R c11^2, for R in series with the gate.
    const skew = x.c21.sub(x.c12).sub(x.cgsByDrain);
    const hidden = x.gds
      .max(0)
      .mul(x.Rg)
      .add(1e-12)
      .sqrt()
      .mul(input)
      .mul(2 * PASSIVITY_MARGIN);
    biased.push(...positive);
    idle.push(
      ...positive,
      skew
        .max(skew.neg())
        .sub(hidden)
        .max(0)
        .div(size / 3),
    );
  }
  const margin = features.swing / 10;
  const gates = linspace(
    Math.min(features.vgsLow, features.threshold - margin),
    features.vgsHigh,
    GATE_STEPS,
  );
  const lowest = Math.min(
    prepared.intrinsic.reduce((low, { vgs }) => Math.min(low, vgs), Infinity),
    gates[0],
  );
  const idleGates = [lowest, ...linspace(gates[0], features.vgsHigh + margin, 2 * GATE_STEPS)];
  const groups = [
    {
      faults: biased,
      states: [...gates].flatMap((g) => DRAIN_SHARES.map((d) => [g, d * features.vdsHigh])),
    },
    { faults: idle, states: idleGates.map((g) => [g, 0]) },
  ].map(({ faults, states }) => ({
    model: new Gradient(faults, [...BIAS_INPUTS, ...free.names]),
    states,
  }));
  const inputs = new Float64Array(BIAS_INPUTS.length + free.names.length);
  const { temperature, fingers, fingerWidth } = nominal;
  inputs.set([temperature, fingers, fingerWidth], BIAS_INPUTS.length - 3);

  const visit = (hessian?: Float64Array, gradient?: Float64Array): number => {
    inputs.set(free.values, BIAS_INPUTS.length);
    let cost = 0;
    for (const { model, states } of groups) {
      const weight = 1 / states.length;
      for (const state of states) {
        inputs.set(state);
        model.evaluate(inputs);
        if (model.values.every((fault) => fault === 0)) continue;
        if (hessian) model.differentiate(inputs);
        model.values.forEach((fault, k) => {
          cost += weight * fault * fault;
          if (!hessian || !gradient) return;
          const at = k * inputs.length + BIAS_INPUTS.length;
          addRow(hessian, gradient, model.jacobian, at, weight, weight * fault);
        });
      }
    }
    return cost;
  };
  return { residualCount: 0, cost: () => visit(), add: (h, g) => void visit(h, g) };
}

import { Lu } from 'pinchoff/numerics';
import { across, addFlow, NOWHERE, type Stamp } from './equations.js';
import { ConvergenceError, describeConditions, type Instance, pinVoltage } from './instance.js';
import { type Linearisation, newton, type Root, stepSources } from './newton.js';

/** From `near` if that converges; otherwise from rest, with source stepping. */
export function solveDc(instance: Instance, near?: Float64Array): Float64Array {
  const solveAt = (share: number, { x }: Root): Root | undefined =>
    newton((at) => linearise(instance, share, at), { x });
  const rest = { x: new Float64Array(instance.equations.size) };
  const root = (near && solveAt(1, { x: near })) ?? stepSources(solveAt, rest);
  if (root) return root.x;
  throw new ConvergenceError(`no DC solution at ${describeConditions(instance.conditions)}`);
}

/** The equations, with the sources at a `share` of their voltages. */
function linearise(instance: Instance, share: number, x: Float64Array): Linearisation {
  const { size, pins, stamps, flows } = instance.equations;
  const values = instance.flowsAt(x);
  const residual = new Float64Array(size);
  stamps.forEach(({ rows, columns, reactive }, k) => {
    if (!reactive) addFlow(residual, rows, instance.stampValues[k] * across(x, columns));
  });
  flows.forEach(({ rows, reactive }, k) => {
    if (!reactive) addFlow(residual, rows, values[k]);
  });
  for (const { name, voltage, current } of pins) {
    residual[current] = x[voltage] - share * pinVoltage(instance.conditions, name);
  }
  const factor = (): Lu | undefined => {
    const jacobian = slopeMatrix(instance, values, false);
    for (const { voltage, current } of pins) jacobian[current * size + voltage] = 1;
    return Lu.of(jacobian);
  };
  return { residual, factor };
}

/** The conductances or the capacitances of the circuit, given the output of `flowsAt`. */
export function slopeMatrix(
  { equations, stampValues }: Instance,
  flowValues: Float64Array,
  reactive: boolean,
): Float64Array {
  const { size, stamps, flows, slopes } = equations;
  const matrix = new Float64Array(size * size);
  const add = (stamp: Stamp, value: number): void => {
    if (stamp.reactive !== reactive) return;
    stamp.rows.forEach((row, side) => {
      if (row === NOWHERE) return;
      addFlow(matrix.subarray(row * size), stamp.columns, side === 0 ? value : -value);
    });
  };
  stamps.forEach((stamp, k) => add(stamp, stampValues[k]));
  slopes.forEach((slope, k) => add(slope, flowValues[flows.length + k]));
  return matrix;
}

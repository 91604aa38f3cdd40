import { evaluator, type Expression, Lu, variablesOf } from 'pinchoff/numerics';
import type { Circuit } from '../circuit.js';
import { nodesOfVoltage } from '../variables.js';
import { across, addFlow, NOWHERE, type Stamp } from './equations.js';
import {
  type Conditions,
  ConvergenceError,
  describeConditions,
  Instance,
  pinVoltage,
} from './instance.js';
import { type Linearisation, newton, stepSources } from './newton.js';

export interface OperatingPoint {
  /** Into each pin. */
  currents: Record<string, number>;
  /** Of any expression in the circuit's node voltages and parameters. */
  valueOf: (quantity: Expression) => number;
}

/** The DC solution, with a voltage source on every pin. Throws a `ConvergenceError` if none. */
export function operatingPoint(circuit: Circuit, conditions: Conditions = {}): OperatingPoint {
  const instance = new Instance(circuit, conditions);
  const { pins, inputs, placesOf } = instance.equations;
  const x = solveDc(instance);
  const variableValue = (name: string): number => {
    const nodes = nodesOfVoltage(name);
    return nodes ? across(x, placesOf(nodes)) : instance.inputs[inputs.indexOf(name)];
  };
  return {
    currents: Object.fromEntries(pins.map(({ name, current }) => [name, x[current]])),
    valueOf: (quantity) => {
      const values = variablesOf([quantity]).map((name) => [name, variableValue(name)] as const);
      return evaluator(Object.fromEntries(values))(quantity);
    },
  };
}

export function solveDc(instance: Instance): Float64Array {
  const root = stepSources(
    (share, { x }) => newton((at) => linearise(instance, share, at), { x }),
    {
      x: new Float64Array(instance.equations.size),
    },
  );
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

import { InputError, quote } from 'pinchoff/core';
import type { Compiled } from 'pinchoff/numerics';
import { type Bias, describeBias } from 'pinchoff/rf';
import type { Circuit } from '../circuit.js';
import { DEFAULT_AMBIENT } from '../variables.js';
import { across, type Equations, equationsOf, type Pin } from './equations.js';

/** How a circuit is set up for an analysis. A pin that is given no voltage is grounded. */
export interface Conditions {
  /** Its voltages go to the pins `g` and `d`; its currents are not used. */
  bias?: Bias;
  /** By pin, against ground. These override `bias`. */
  voltages?: Readonly<Record<string, number>>;
  /** Values in place of the circuit's own. */
  parameters?: Readonly<Record<string, number>>;
  /** The ambient, in kelvin. */
  temperature?: number;
}

/** An analysis found no solution. Its message says where. */
export class ConvergenceError extends InputError {
  override readonly name: string = 'ConvergenceError';
}

export function pinVoltage({ bias, voltages }: Conditions, pin: string): number {
  return voltages?.[pin] ?? (pin === 'g' ? bias?.vgs : pin === 'd' ? bias?.vds : 0) ?? 0;
}

export function describeConditions({ bias, voltages = {} }: Conditions): string {
  const pins = Object.entries(voltages).map(([pin, volts]) => `V(${pin}) = ${volts} V`);
  return [...(bias ? [describeBias(bias)] : []), ...pins].join(', ') || 'zero bias';
}

/** A circuit's equations, with numbers for its parameters. */
export class Instance {
  readonly equations: Equations;
  /** In the order of `equations.inputs`. The controls, at the front, are set before each use. */
  readonly inputs: Float64Array;
  readonly stampValues: Float64Array;

  constructor(
    circuit: Circuit,
    readonly conditions: Conditions,
  ) {
    const equations = (this.equations = equationsOf(circuit));
    const { parameters = {}, voltages = {}, temperature = DEFAULT_AMBIENT } = conditions;
    const values = new Map(circuit.parameters.map(({ name, value }) => [name, value]));
    for (const [name, value] of Object.entries(parameters)) {
      if (!values.has(name)) throw new InputError(`the model has no parameter ${quote(name)}`);
      values.set(name, value);
    }
    for (const name of Object.keys(voltages)) this.pin(name);
    if (!(temperature > 0)) throw new InputError('the temperature must be above 0 K');
    this.inputs = new Float64Array(equations.inputs.length);
    this.inputs.set([...values.values(), temperature], equations.controls.length);
    this.stampValues = new Float64Array(equations.stamps.length);
    equations.stampValues(this.inputs, this.stampValues);
    if (!this.stampValues.every(Number.isFinite)) {
      throw new InputError('with these parameters, a resistance is zero or a value is not finite');
    }
  }

  pin(name: string): Pin {
    const pin = this.equations.pins.find((candidate) => candidate.name === name);
    if (!pin) throw new InputError(`the model has no pin ${quote(name)}`);
    return pin;
  }

  /** The flows, then the slopes. */
  flowsAt(unknowns: Float64Array): Float64Array {
    const { flows, slopes, flowValues } = this.equations;
    return this.evaluate(flowValues, flows.length + slopes.length, unknowns);
  }

  evaluate(compiled: Compiled, count: number, unknowns: Float64Array): Float64Array {
    this.equations.controls.forEach((control, k) => (this.inputs[k] = across(unknowns, control)));
    const outputs = new Float64Array(count);
    compiled(this.inputs, outputs);
    return outputs;
  }
}

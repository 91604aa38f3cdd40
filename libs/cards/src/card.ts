import {
  type Circuit,
  internalNodes,
  type Model,
  validateCircuit,
  type Variant,
} from 'pinchoff/circuit';
import { engineering, InputError, oneLine } from 'pinchoff/core';
import { describeBias } from 'pinchoff/rf';

/** What a card says of itself, beyond its model. */
export interface CardOptions {
  /** Of the first subcircuit or module; `cardName` makes one from a user's text. */
  name: string;
  /** Lines that say where the model came from. */
  origin: readonly string[];
}

/** A name that SPICE and Verilog-A both accept, and that is a keyword of neither. */
export function cardName(device: string): string {
  return `fet_${device.replace(/\W+/g, '_')}`;
}

export function variantName(name: string, variant?: Pick<Variant, 'name'>): string {
  return variant ? `${name}_${variant.name}` : name;
}

/** For a model that was fitted to DC alone. */
export const USUAL_BAND = [1e9, 20e9] as const;

/** The least and greatest valid value of a quantity, if the model states them. */
export function spanOf({ validity }: Model, quantity: string): [number, number] | undefined {
  const range = validity.find((each) => each.quantity === quantity);
  return range && [range.low, range.high];
}

/** Words that ngspice or Verilog-A would take for their own, and the prefixes of the writers. */
const RESERVED_PARAMETER =
  /^(m|e|pi|v|i|time|temp|temper|hertz|abs|exp|ln|log|max|min|pow|pwr|sqrt|tanh|atan|limit|from|inf|real|begin|end|[bnx]_.*)$/i;
const RESERVED_NODE = /^(gnd|x_.*)$/i;

export function checkCardNames(circuit: Circuit): void {
  validateCircuit(circuit);
  const taken =
    circuit.parameters
      .map(({ name }) => name)
      .find((name) => RESERVED_PARAMETER.test(name) || circuit.pins.includes(name)) ??
    internalNodes(circuit).find((node) => RESERVED_NODE.test(node));
  if (taken) throw new InputError(`a card cannot use the name ${taken}, which simulators reserve`);
}

/** The lines of a card's opening comment. */
export function cardHeader(model: Model, { origin }: CardOptions): string[] {
  const ranges = model.validity.map(
    ({ quantity, unit, low, high }) =>
      `Valid for ${quantity} from ${engineering(low, unit)} to ${engineering(high, unit)}`,
  );
  return [
    `Device ${model.device}: ${model.title}`,
    `Pins: ${model.circuit.pins.join(' ')}`,
    ...(model.bias ? [`Default parameters are for ${describeBias(model.bias)}`] : []),
    ...ranges,
    ...(model.temperature ? [`Measured at ${engineering(model.temperature, 'K', 5)}`] : []),
    ...origin,
  ].map(oneLine);
}

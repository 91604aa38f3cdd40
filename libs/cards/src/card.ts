import type { Model, Variant } from 'pinchoff/circuit';
import { engineering, oneLine } from 'pinchoff/core';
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
    ...origin,
  ].map(oneLine);
}

import type { Bias } from 'pinchoff/rf';
import type { Circuit } from './circuit.js';

/** The same circuit with other parameter values: a linear model at another bias, say. */
export interface Variant {
  /** Letters, digits and underscores; it ends the subcircuit's name. */
  name: string;
  title: string;
  bias?: Bias;
  values: Readonly<Record<string, number>>;
}

/** The span of one quantity, such as `frequency` or `vds`, that the measurements covered. */
/** Names the part of a voltage's range in which the capacitances too were measured. */
export const atRf = (quantity: string): string => `RF ${quantity}`;

export interface ValidRange {
  quantity: string;
  unit: string;
  low: number;
  high: number;
}

export interface Model {
  /** Names the model's files and subcircuits. */
  device: string;
  /** The kind of model: `small-signal`, say. */
  family: string;
  /** One line for the head of a card. */
  title: string;
  circuit: Circuit;
  /** The bias that the circuit's default values belong to, if the model is a linear one. */
  bias?: Bias;
  /** The ambient at which it was measured, in kelvin. */
  temperature?: number;
  variants: readonly Variant[];
  validity: readonly ValidRange[];
}

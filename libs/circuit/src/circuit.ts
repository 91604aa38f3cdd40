import type { Expression } from 'pinchoff/numerics';
import { GROUND, type NodePair } from './variables.js';

export interface Parameter {
  /** Must differ from the others in more than letter case, which SPICE ignores. */
  name: string;
  value: number;
  unit: string;
}

interface Branch {
  name: string;
  nodes: NodePair;
  value: Expression;
}

/** Its value depends on the circuit's parameters alone. */
export type LinearElement =
  /** Its noise is thermal, at the ambient temperature. */
  | (Branch & { kind: 'resistor'; noiseless?: boolean })
  | (Branch & { kind: 'capacitor' | 'inductor' })
  /** A noiseless current in proportion to the voltage between the control nodes. */
  | (Branch & { kind: 'transconductance'; control: NodePair });

/** Its value may depend on node voltages and the ambient temperature as well. */
export type BehaviouralElement =
  | (Branch & { kind: 'current' | 'charge' })
  /** A noise current of value / f^exponent A^2/Hz, correlated with no other. */
  | (Branch & { kind: 'noise'; exponent: number });

export type Element = LinearElement | BehaviouralElement;

/** The one definition of a model, which the simulator and every card writer read. */
export interface Circuit {
  pins: readonly string[];
  parameters: readonly Parameter[];
  elements: readonly Element[];
}

/** Simulators replace a resistor of zero ohms by a tiny one, and then lose digits. */
export const LEAST_RESISTANCE = 1e-3;

export function isBehavioural(element: Element): element is BehaviouralElement {
  return element.kind === 'current' || element.kind === 'charge' || element.kind === 'noise';
}

export function internalNodes({ pins, elements }: Circuit): string[] {
  const nodes = new Set(elements.flatMap((element) => element.nodes));
  return [...nodes].filter((node) => node !== GROUND && !pins.includes(node));
}

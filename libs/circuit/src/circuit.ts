import type { Expression } from 'pinchoff/numerics';

export interface Parameter {
  /** Must differ from the others in more than letter case, which SPICE ignores. */
  name: string;
  value: number;
  unit: string;
}

/** Current flows through an element from its first node to its second. */
export type NodePair = readonly [string, string];

interface Branch {
  name: string;
  nodes: NodePair;
  /** In terms of the circuit's parameters. */
  value: Expression;
}

export type Element =
  | (Branch & { kind: 'resistor' | 'capacitor' | 'inductor' })
  /** A noiseless current in proportion to the voltage between the control nodes. */
  | (Branch & { kind: 'transconductance'; control: NodePair });

/** The one definition of a model, which the simulator and every card writer read. */
export interface Circuit {
  pins: readonly string[];
  parameters: readonly Parameter[];
  elements: readonly Element[];
}

/** Simulators replace a resistor of zero ohms by a tiny one, and then lose digits. */
export const LEAST_RESISTANCE = 1e-3;

export function internalNodes({ pins, elements }: Circuit): string[] {
  return [...new Set(elements.flatMap(({ nodes }) => nodes))].filter((n) => !pins.includes(n));
}

import { expression, type ExpressionLike } from 'pinchoff/numerics';
import { BOLTZMANN, T0 } from 'pinchoff/rf';
import type { Element } from './circuit.js';
import { GROUND, type NodePair } from './variables.js';

/** 4 k T0, the unit of noise correlation matrices. */
export const STANDARD_NOISE = 4 * BOLTZMANN * T0;

export function resistor(name: string, nodes: NodePair, ohms: ExpressionLike): Element {
  return { kind: 'resistor', name, nodes, value: expression(ohms) };
}

export function noiselessResistor(name: string, nodes: NodePair, ohms: ExpressionLike): Element {
  return { kind: 'resistor', name, nodes, value: expression(ohms), noiseless: true };
}

export function capacitor(name: string, nodes: NodePair, farads: ExpressionLike): Element {
  return { kind: 'capacitor', name, nodes, value: expression(farads) };
}

export function inductor(name: string, nodes: NodePair, henries: ExpressionLike): Element {
  return { kind: 'inductor', name, nodes, value: expression(henries) };
}

export function transconductance(
  name: string,
  nodes: NodePair,
  control: NodePair,
  siemens: ExpressionLike,
): Element {
  return { kind: 'transconductance', name, nodes, control, value: expression(siemens) };
}

/** Unlike a resistor it is noiseless, and may be zero or negative. */
export function conductance(name: string, nodes: NodePair, siemens: ExpressionLike): Element {
  return transconductance(name, nodes, nodes, siemens);
}

export function current(name: string, nodes: NodePair, amperes: ExpressionLike): Element {
  return { kind: 'current', name, nodes, value: expression(amperes) };
}

/** Its rate of change flows from the first node to the second. */
export function charge(name: string, nodes: NodePair, coulombs: ExpressionLike): Element {
  return { kind: 'charge', name, nodes, value: expression(coulombs) };
}

/** A noise current of `density` / f^`exponent` A^2/Hz. A negative density counts as none. */
export function noise(
  name: string,
  nodes: NodePair,
  density: ExpressionLike,
  exponent: number = 0,
): Element {
  return { kind: 'noise', name, nodes, value: expression(density), exponent };
}

/**
 * Makes the voltage of `node` a white noise of 4 k T0 V^2/Hz. The currents and charges that it
 * controls are then correlated: a charge k V gives the induced gate noise j w k V.
 */
export function sharedNoise(node: string): Element[] {
  return [
    noise(`N${node}`, [GROUND, node], STANDARD_NOISE),
    conductance(`G${node}`, [node, GROUND], 1),
  ];
}

/** Makes the voltage of `node` the rise in temperature, in kelvin. `rth` may be zero. */
export function selfHeating(
  node: string,
  watts: ExpressionLike,
  rth: ExpressionLike,
  cth: ExpressionLike,
): Element[] {
  return [
    current(`P${node}`, [GROUND, node], expression(watts).mul(rth)),
    conductance(`G${node}`, [node, GROUND], 1),
    capacitor(`C${node}`, [node, GROUND], expression(rth).mul(cth)),
  ];
}

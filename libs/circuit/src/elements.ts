import { expression, type ExpressionLike } from 'pinchoff/numerics';
import type { Element, NodePair } from './circuit.js';

export function resistor(name: string, nodes: NodePair, ohms: ExpressionLike): Element {
  return { kind: 'resistor', name, nodes, value: expression(ohms) };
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

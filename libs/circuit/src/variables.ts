import { type Expression, variable } from 'pinchoff/numerics';

/** The simulator's own ground. It is for helper nodes: real currents flow between the pins. */
export const GROUND = '0';

/** Current flows through an element from its first node to its second. */
export type NodePair = readonly [string, string];

export const AMBIENT_NAME = '$temperature';

/** The simulator's temperature, in kelvin. */
export const AMBIENT: Expression = variable(AMBIENT_NAME);

/** That of SPICE: 27 degrees Celsius. */
export const DEFAULT_AMBIENT = 300.15;

export function voltageName([plus, minus]: NodePair): string {
  return `V(${plus},${minus})`;
}

export function voltage(plus: string, minus: string = GROUND): Expression {
  return variable(voltageName([plus, minus]));
}

/** The nodes of a variable that `voltage` made. */
export function nodesOfVoltage(name: string): NodePair | undefined {
  const match = /^V\((\w+),(\w+)\)$/.exec(name);
  return match ? [match[1], match[2]] : undefined;
}

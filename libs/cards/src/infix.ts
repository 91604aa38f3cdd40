import { type Expression, interpreter, type Operation } from 'pinchoff/numerics';

/** Full precision, in a form that no simulator takes for an integer or a scaled number. */
export function literal(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`a card cannot hold the number ${value}`);
  return value.toExponential();
}

const SYMBOLS: Record<Operation, string> = { add: '+', sub: '-', mul: '*', div: '/' };

/** An expression as text, in the arithmetic that SPICE and Verilog-A share. */
export function infix(root: Expression): string {
  return interpreter<string>({
    constant: (value) => (value < 0 ? `(${literal(value)})` : literal(value)),
    variable: (name) => name,
    operation: (operation, operands) => `(${operands.join(SYMBOLS[operation])})`,
  })(root);
}

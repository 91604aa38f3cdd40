import { type Expression, interpreter, type Operation } from 'pinchoff/numerics';

/** Full precision, in a form that no simulator takes for an integer or a scaled number. */
export function literal(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`a card cannot hold the number ${value}`);
  return value.toExponential();
}

const SYMBOLS: Partial<Record<Operation, string>> = { add: '+', sub: '-', mul: '*', div: '/' };

function operationText(operation: Operation, operands: string[]): string {
  const [a, b, then, otherwise] = operands;
  if (operation === 'neg') return `(-${a})`;
  if (operation === 'ifLess') return `((${a}<${b}) ? ${then} : ${otherwise})`;
  const symbol = SYMBOLS[operation];
  return symbol ? `(${a}${symbol}${b})` : `${operation}(${operands.join(',')})`;
}

/** An expression as text, in the arithmetic that SPICE and Verilog-A share. */
export function infix(root: Expression): string {
  return interpreter<string>({
    constant: (value) => (value < 0 ? `(${literal(value)})` : literal(value)),
    variable: (name) => name,
    operation: operationText,
  })(root);
}

import { type Expression, interpreter, operandsOf, type Operation } from 'pinchoff/numerics';

/** Full precision, in a form that no simulator takes for an integer or a scaled number. */
export function literal(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`a card cannot hold the number ${value}`);
  return value.toExponential();
}

/** A number that may stand beside an operator. */
export function operand(value: number): string {
  return value < 0 ? `(${literal(value)})` : literal(value);
}

const SYMBOLS: Partial<Record<Operation, string>> = { add: '+', sub: '-', mul: '*', div: '/' };

/** In the arithmetic that SPICE and Verilog-A share. */
export function operationText(operation: Operation, operands: readonly string[]): string {
  const [a, b, then, otherwise] = operands;
  if (operation === 'neg') return `(-${a})`;
  if (operation === 'ifLess') return `((${a}<${b}) ? ${then} : ${otherwise})`;
  const symbol = SYMBOLS[operation];
  return symbol ? `(${a}${symbol}${b})` : `${operation}(${operands.join(',')})`;
}

/** How often each node of a graph would be written, were each of its users written once. */
export function countUses(roots: readonly Expression[]): Map<Expression, number> {
  const uses = new Map<Expression, number>();
  const use = (used: Expression): unknown => uses.set(used, (uses.get(used) ?? 0) + 1);
  const visit = interpreter<unknown>({
    constant: () => null,
    variable: () => null,
    operation: (_, __, self) => operandsOf(self).map(use),
  });
  for (const root of roots) {
    visit(root);
    use(root);
  }
  return uses;
}

const LINE_LENGTH = 100;

/** Breaks a long line after closing brackets, where no token can be cut. */
export function wrapped(line: string, continuation: string): string[] {
  const lines = [''];
  for (const piece of line.split(/(?<=\))/)) {
    const last = lines.length - 1;
    if (lines[last] === '' || lines[last].length + piece.length <= LINE_LENGTH)
      lines[last] += piece;
    else lines.push(continuation + piece);
  }
  return lines;
}

import { type Expression, type Operation, OPERATIONS } from './expression.js';

/** What each kind of node means: a number, a piece of text, a place in a list. */
export interface Interpretation<Value> {
  constant(value: number): Value;
  variable(name: string): Value;
  operation(operation: Operation, operands: Value[]): Value;
}

/** A function that interprets expressions, visiting each shared node once. */
export function interpreter<Value>(meaning: Interpretation<Value>): (root: Expression) => Value {
  const known = new Map<Expression, Value>();
  const visit = (current: Expression): Value => {
    const { node } = current;
    let value = known.get(current);
    if (value !== undefined) return value;
    if (node.kind === 'constant') value = meaning.constant(node.value);
    else if (node.kind === 'variable') value = meaning.variable(node.name);
    else value = meaning.operation(node.operation, node.operands.map(visit));
    known.set(current, value);
    return value;
  };
  return visit;
}

export function evaluator(
  variables: Readonly<Record<string, number>>,
): (root: Expression) => number {
  return interpreter({
    constant: (value) => value,
    variable: (name) => {
      if (!Object.hasOwn(variables, name)) throw new Error(`no value for ${name}`);
      return variables[name];
    },
    operation: (operation, operands) => {
      const apply: (...values: number[]) => number = OPERATIONS[operation];
      return apply(...operands);
    },
  });
}

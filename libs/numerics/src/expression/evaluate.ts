import {
  applyOperation,
  expression,
  type Expression,
  type ExpressionLike,
  operate,
  type Operation,
} from './expression.js';

/** What each kind of node means: a number, a piece of text, a place in a list. */
export interface Interpretation<Value> {
  constant(value: number, self: Expression): Value;
  variable(name: string, self: Expression): Value;
  operation(operation: Operation, operands: Value[], self: Expression): Value;
}

/** A function that interprets expressions, visiting each shared node once. */
export function interpreter<Value>(meaning: Interpretation<Value>): (root: Expression) => Value {
  const known = new Map<Expression, Value>();
  const valueOf = (visited: Expression): Value => known.get(visited) as Value;
  const interpret = (self: Expression): Value => {
    const { node } = self;
    if (node.kind === 'constant') return meaning.constant(node.value, self);
    if (node.kind === 'variable') return meaning.variable(node.name, self);
    return meaning.operation(node.operation, node.operands.map(valueOf), self);
  };
  // A stack of its own, since a long sum is deeper than the call stack.
  return (root) => {
    const pending = known.has(root) ? [] : [root];
    while (pending.length > 0) {
      const current = pending[pending.length - 1];
      const { node } = current;
      const next = node.kind === 'operation' && node.operands.find((each) => !known.has(each));
      if (next) pending.push(next);
      else {
        known.set(current, interpret(current));
        pending.pop();
      }
    }
    return valueOf(root);
  };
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
    operation: applyOperation,
  });
}

/** Replaces variables, all at once, and folds what becomes constant. Sharing is kept. */
export function substituter(
  replacements: Readonly<Record<string, ExpressionLike>>,
): (root: Expression) => Expression {
  return interpreter<Expression>({
    constant: (_, self) => self,
    variable: (name, self) =>
      Object.hasOwn(replacements, name) ? expression(replacements[name]) : self,
    operation: (operation, operands, self) =>
      operandsOf(self).every((old, i) => old === operands[i])
        ? self
        : operate(operation, ...operands),
  });
}

export function operandsOf({ node }: Expression): readonly Expression[] {
  return node.kind === 'operation' ? node.operands : [];
}

/** The names that the expressions depend on, in the order of their first use. */
export function variablesOf(roots: readonly Expression[]): string[] {
  const names = new Set<string>();
  const visit = interpreter<unknown>({
    constant: () => null,
    variable: (name) => names.add(name),
    operation: () => null,
  });
  for (const root of roots) visit(root);
  return [...names];
}

export const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
} as const;

export type Operation = keyof typeof OPERATIONS;

export type ExpressionNode =
  | { kind: 'constant'; value: number }
  | { kind: 'variable'; name: string }
  | { kind: 'operation'; operation: Operation; operands: readonly Expression[] };

export type ExpressionLike = Expression | number;

/** An immutable node of an expression graph. A node used twice is shared, not copied. */
export class Expression {
  constructor(readonly node: ExpressionNode) {}

  add(other: ExpressionLike): Expression {
    return operate('add', this, other);
  }

  sub(other: ExpressionLike): Expression {
    return operate('sub', this, other);
  }

  mul(other: ExpressionLike): Expression {
    return operate('mul', this, other);
  }

  div(other: ExpressionLike): Expression {
    return operate('div', this, other);
  }
}

export function variable(name: string): Expression {
  return new Expression({ kind: 'variable', name });
}

export function expression(value: ExpressionLike): Expression {
  return typeof value === 'number' ? new Expression({ kind: 'constant', value }) : value;
}

export function operate(operation: Operation, ...operands: ExpressionLike[]): Expression {
  return new Expression({ kind: 'operation', operation, operands: operands.map(expression) });
}

/** Only what both a SPICE behavioural source and plain Verilog-A can say. */
export const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  sub: (a: number, b: number): number => a - b,
  mul: (a: number, b: number): number => a * b,
  div: (a: number, b: number): number => a / b,
  neg: (a: number): number => -a,
  exp: (a: number): number => Math.exp(a),
  ln: (a: number): number => Math.log(a),
  sqrt: (a: number): number => Math.sqrt(a),
  /** The base must be positive: simulators disagree on the rest. */
  pow: (base: number, exponent: number): number => base ** exponent,
  tanh: (a: number): number => Math.tanh(a),
  atan: (a: number): number => Math.atan(a),
  min: (a: number, b: number): number => (a < b ? a : b),
  max: (a: number, b: number): number => (a < b ? b : a),
  ifLess: (a: number, b: number, then: number, otherwise: number): number =>
    a < b ? then : otherwise,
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

  neg(): Expression {
    return operate('neg', this);
  }

  exp(): Expression {
    return operate('exp', this);
  }

  ln(): Expression {
    return operate('ln', this);
  }

  sqrt(): Expression {
    return operate('sqrt', this);
  }

  square(): Expression {
    return this.mul(this);
  }

  /** For a positive base only; `square` and `polynomial` take either sign. */
  pow(exponent: ExpressionLike): Expression {
    return operate('pow', this, exponent);
  }

  tanh(): Expression {
    return operate('tanh', this);
  }

  atan(): Expression {
    return operate('atan', this);
  }

  min(other: ExpressionLike): Expression {
    return operate('min', this, other);
  }

  max(other: ExpressionLike): Expression {
    return operate('max', this, other);
  }
}

export function variable(name: string): Expression {
  return new Expression({ kind: 'variable', name });
}

export function expression(value: ExpressionLike): Expression {
  return typeof value === 'number' ? new Expression({ kind: 'constant', value }) : value;
}

/** The value of an expression that is a plain number. */
export function constantOf({ node }: Expression): number | undefined {
  return node.kind === 'constant' ? node.value : undefined;
}

export function applyOperation(operation: Operation, operands: readonly number[]): number {
  const apply: (...values: number[]) => number = OPERATIONS[operation];
  return apply(...operands);
}

/** Builds a node, folding constants and dropping what adds zero or multiplies by one. */
export function operate(operation: Operation, ...given: ExpressionLike[]): Expression {
  const operands = given.map(expression);
  const values = operands.map(constantOf);
  if (values.every((value) => value !== undefined)) {
    return expression(applyOperation(operation, values));
  }
  return (
    identity(operation, operands, values) ??
    new Expression({ kind: 'operation', operation, operands })
  );
}

function identity(
  operation: Operation,
  [a, b, then, otherwise]: readonly Expression[],
  [x, y, thenValue, otherwiseValue]: readonly (number | undefined)[],
): Expression | undefined {
  switch (operation) {
    case 'add':
      return x === 0 ? b : y === 0 ? a : undefined;
    case 'sub':
      return y === 0 ? a : x === 0 ? b.neg() : undefined;
    case 'mul':
      return x === 0 || y === 1 ? a : y === 0 || x === 1 ? b : undefined;
    case 'div':
      return x === 0 || y === 1 ? a : undefined;
    case 'pow':
      return y === 1 ? a : y === 0 ? expression(1) : undefined;
    case 'neg':
      return a.node.kind === 'operation' && a.node.operation === 'neg'
        ? a.node.operands[0]
        : undefined;
    case 'ifLess':
      if (x !== undefined && y !== undefined) return x < y ? then : otherwise;
      return then === otherwise || (thenValue !== undefined && thenValue === otherwiseValue)
        ? then
        : undefined;
    default:
      return undefined;
  }
}

import { interpreter, operandsOf } from './evaluate.js';
import { constantOf, expression, type Expression, type Operation } from './expression.js';
import { ifLess } from './functions.js';

const ZERO = expression(0);
const ONE = expression(1);

type Rule = (operands: readonly Expression[], slopes: Expression[], self: Expression) => Expression;

const RULES: Record<Operation, Rule> = {
  add: (_, [da, db]) => da.add(db),
  sub: (_, [da, db]) => da.sub(db),
  mul: ([a, b], [da, db]) => (a === b ? a.mul(2).mul(da) : da.mul(b).add(a.mul(db))),
  div: ([, b], [da, db], self) => da.sub(self.mul(db)).div(b),
  neg: (_, [da]) => da.neg(),
  exp: (_, [da], self) => self.mul(da),
  ln: ([a], [da]) => da.div(a),
  sqrt: (_, [da], self) => da.div(self.mul(2)),
  pow: ([a, b], [da, db], self) => self.mul(b).div(a).mul(da).add(self.mul(a.ln()).mul(db)),
  tanh: (_, [da], self) => ONE.sub(self.square()).mul(da),
  atan: ([a], [da]) => da.div(a.square().add(1)),
  min: ([a, b], [da, db]) => ifLess(a, b, da, db),
  max: ([a, b], [da, db]) => ifLess(a, b, db, da),
  ifLess: ([a, b], [, , then, otherwise]) => ifLess(a, b, then, otherwise),
};

/**
 * A function that gives exact derivatives by one variable. They share nodes with their originals
 * and with each other, and can be differentiated again.
 */
export function differentiator(by: string): (root: Expression) => Expression {
  return interpreter<Expression>({
    constant: () => ZERO,
    variable: (name) => (name === by ? ONE : ZERO),
    operation: (operation, slopes, self) =>
      slopes.every((slope) => constantOf(slope) === 0)
        ? ZERO
        : RULES[operation](operandsOf(self), slopes, self),
  });
}

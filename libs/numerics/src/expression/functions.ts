import { expression, type Expression, type ExpressionLike, operate } from './expression.js';

/** `a < b ? then : otherwise`. Simulators may evaluate both branches, so keep both finite. */
export function ifLess(
  a: ExpressionLike,
  b: ExpressionLike,
  then: ExpressionLike,
  otherwise: ExpressionLike,
): Expression {
  return operate('ifLess', a, b, then, otherwise);
}

/** Added in pairs, so that the text of a long sum nests shallowly. */
export function sumOf(terms: readonly ExpressionLike[]): Expression {
  if (terms.length <= 1) return expression(terms.at(0) ?? 0);
  const half = terms.length >> 1;
  return sumOf(terms.slice(0, half)).add(sumOf(terms.slice(half)));
}

/** c0 + c1 x + c2 x^2 + ..., by Horner's rule. */
export function polynomialIn(x: Expression, coefficients: readonly ExpressionLike[]): Expression {
  return coefficients.reduceRight<Expression>((higher, c) => higher.mul(x).add(c), expression(0));
}

// Beyond this, ln(1 + exp(x)) is x to the last digit.
const SOFTPLUS_LINEAR = 34;

/** ln(1 + exp(x)), which never overflows. It rounds to zero below x = -37. */
export function softplus(x: Expression): Expression {
  return x.min(SOFTPLUS_LINEAR).exp().add(1).ln().add(x.sub(SOFTPLUS_LINEAR).max(0));
}

/** 1 / (1 + exp(-x)). */
export function logistic(x: Expression): Expression {
  return x.mul(0.5).tanh().add(1).mul(0.5);
}

/** ln cosh x, which never overflows. */
export function lnCosh(x: Expression): Expression {
  return softplus(x.mul(2)).sub(x).sub(Math.LN2);
}

/** exp(x) up to `limit`, and its tangent beyond. */
export function limitedExp(x: Expression, limit: ExpressionLike): Expression {
  return x
    .min(limit)
    .exp()
    .mul(ifLess(x, limit, 1, x.sub(limit).add(1)));
}

/** The larger of two values, with the corner rounded over about `width`. */
export function smoothMax(a: Expression, b: ExpressionLike, width: ExpressionLike): Expression {
  const gap = a.sub(b).square().add(expression(width).square()).sqrt();
  return a.add(b).add(gap).mul(0.5);
}

/** The smaller of two values, with the corner rounded over about `width`. */
export function smoothMin(a: Expression, b: ExpressionLike, width: ExpressionLike): Expression {
  return smoothMax(a.neg(), expression(b).neg(), width).neg();
}

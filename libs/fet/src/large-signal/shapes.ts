import {
  expression,
  type Expression,
  type ExpressionLike,
  ifLess,
  polynomialIn,
  softplus,
} from 'pinchoff/numerics';

/** A current or a charge, from the intrinsic voltages. */
export type OfVoltages = (vgs: Expression, vds: Expression) => Expression;

/** Keeps the base of a power positive. */
export const TINY = 1e-12;

/** u where it is well above `width`; below zero it dies away exponentially. */
export function above(u: Expression, width: ExpressionLike): Expression {
  return softplus(u.div(width)).mul(width).max(TINY);
}

/** x, kept smoothly above a positive floor: for a factor that a formula takes to be positive. */
export function atLeast(x: Expression, floor: ExpressionLike): Expression {
  return above(x.sub(floor), expression(floor).div(2)).add(floor);
}

export function clamped(x: Expression, low: ExpressionLike, high: ExpressionLike): Expression {
  return x.max(low).min(high);
}

/** 1 - (1 - x/3)^3 up to x = 3, and 1 beyond. */
export function cubicKnee(x: Expression): Expression {
  return polynomialIn(x.min(3), [0, 1, -1 / 3, 1 / 27]);
}

/** Extends a current that is written for Vds >= 0: below zero, source and drain swap. */
export function swapping(forward: OfVoltages): OfVoltages {
  return (vgs, vds) => {
    const sign = ifLess(vds, 0, -1, 1);
    return forward(vgs.sub(vds.min(0)), vds.mul(sign)).mul(sign);
  };
}

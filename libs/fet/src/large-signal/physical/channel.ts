import { type Expression, polynomialIn, softplus } from 'pinchoff/numerics';
import { above, clamped, TINY } from '../shapes.js';

/** The charge control law. A sheet density ns is written as n = q ns d / eps, in volts. */
export interface Well {
  vt: Expression;
  /** D Vt, the density at which the gas turns degenerate, in the same volts. */
  degenerate: Expression;
  /** The lowest level is `confinement` n^(2/3). */
  confinement: Expression;
}

/** The gas at one end of the channel. */
export interface Gas {
  n: Expression;
  /** The integral of n over the gate drive, from pinch-off up to here. */
  integral: Expression;
  /** About n over its slope by the drive: the drain voltage that would empty it. */
  reach: Expression;
}

/** About the share of the drive that becomes charge, in any HEMT. */
const USUAL_SHARE = 0.65;

/**
 * Solves drive = n + E0(n) + Vt ln(exp(s) - 1), where s = n / degenerate, to within 7%. Written
 * as drive = stiffness n + Vt ln s, it has a stiffness that changes so slowly that a rough n will do
 * for it, and Lambert's function gives the rest. Newton steps would be closer, but a simulator
 * converges badly on them.
 *
 * Each shared quantity ends in a bound that it never passes. A card may hold it on a node, where
 * Newton's iterates do pass it, and would reach the poles of the formulas that follow.
 */
export function gasAt(drive: Expression, { vt, degenerate, confinement }: Well): Gas {
  const rough = above(drive.mul(USUAL_SHARE), vt.mul(2.3 * USUAL_SHARE));
  // ln((exp(s) - 1) / s) / s rises from a half to one.
  const filling = rough.div(degenerate.mul(20).add(rough.mul(2))).add(0.5);
  const stiffness = confinement
    .mul(rough.pow(-1 / 3))
    .add(filling.mul(vt).div(degenerate))
    .add(1)
    .max(1);
  const exponent = drive.div(vt).add(stiffness.mul(degenerate).div(vt).ln());
  const n = lambertOfExp(exponent)
    .mul(vt)
    .div(stiffness)
    .add(TINY)
    .max(TINY / 2);
  const [level, s] = [confinement.mul(n.pow(2 / 3)), n.div(degenerate)];
  const drift = n
    .square()
    .div(2)
    .add(level.mul(n).mul(2 / 5));
  return {
    n,
    integral: drift.add(vt.mul(degenerate).mul(fermiIntegral(s))),
    reach: n
      .add(level.mul(2 / 3))
      .add(vt.mul(s.add(3)))
      .max(vt),
  };
}

/** W(exp(x)), by Winitzki's formula. */
function lambertOfExp(x: Expression): Expression {
  const soft = softplus(x).max(0);
  return soft.sub(soft.mul(soft.add(1).ln()).div(soft.add(2)));
}

/** The integral of softplus(w) over w, in terms of s = softplus(w); a dilogarithm, within 0.5%. */
function fermiIntegral(s: Expression): Expression {
  const whole = Math.PI ** 2 / 6;
  const filled = polynomialIn(s, [0, -1 / whole, -0.03])
    .exp()
    .neg()
    .add(1);
  return s.square().div(2).add(filled.mul(whole));
}

/** The channel's mean density and the drain's share of it, by Ward and Dutton's partition. */
export function partition(
  source: Expression,
  drain: Expression,
): { total: Expression; drain: Expression } {
  const sum = source.add(drain).max(TINY);
  const share = clamped(drain.div(sum), 0, 1);
  return {
    total: sum.mul(polynomialIn(share, [1, -1, 1])).mul(2 / 3),
    drain: sum.mul(polynomialIn(share, [2, -2, 4, -1])).mul(2 / 15),
  };
}

import { type Expression, logistic, polynomialIn, softplus } from 'pinchoff/numerics';
import { TINY } from '../shapes.js';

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

const NEWTON_STEPS = 3;

/**
 * Solves drive = n + E0(n) + Vt w with n = degenerate softplus(w), where Vt w is the Fermi level
 * above the lowest. A fixed count of Newton steps keeps the result a smooth formula.
 */
export function gasAt(drive: Expression, { vt, degenerate, confinement }: Well): Gas {
  const density = (w: Expression): Expression => softplus(w).mul(degenerate).add(TINY);
  const x = drive.div(vt);
  let w = x.sub(softplus(x).mul(degenerate.div(degenerate.add(vt))));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const n = density(w);
    const level = confinement.mul(n.pow(2 / 3));
    const slope = level
      .div(n)
      .mul(2 / 3)
      .add(1)
      .mul(degenerate)
      .mul(logistic(w))
      .add(vt);
    w = w.sub(n.add(level).add(vt.mul(w)).sub(drive).div(slope));
  }
  const n = density(w);
  const [level, s] = [confinement.mul(n.pow(2 / 3)), n.div(degenerate)];
  const drift = n
    .square()
    .div(2)
    .add(level.mul(n).mul(2 / 5));
  return {
    n,
    integral: drift.add(vt.mul(degenerate).mul(fermiIntegral(s))),
    reach: n.add(level.mul(2 / 3)).add(vt.mul(s.add(3))),
  };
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
  const sum = source.add(drain);
  const share = drain.div(sum);
  return {
    total: sum.mul(polynomialIn(share, [1, -1, 1])).mul(2 / 3),
    drain: sum.mul(polynomialIn(share, [2, -2, 4, -1])).mul(2 / 15),
  };
}

import { type Expression, ifLess, polynomialIn } from 'pinchoff/numerics';
import type { CurrentFeatures } from '../features.js';
import { fixed, signed } from '../parameters.js';
import { clamped, swapping, TINY } from '../shapes.js';
import { type CurrentModel, knee } from './model.js';

/** Further than any gate voltage. */
const FAR = 1e3;

/** Curtice and Ettenberg (1985). */
export const curticeCubic: CurrentModel = {
  name: 'curtice-cubic',
  build(features, declare) {
    const { top, swing, vdsHigh } = features;
    const [a0, a1, a2, a3] = startingCubic(features);
    const size = (start: number, power: number): number =>
      Math.max(Math.abs(start), top / swing ** power);
    const { A0, A1, A2, A3, beta, Vds0, gamma, Isoft } = declare({
      A0: signed(a0, 'A', size(a0, 0)),
      A1: signed(a1, 'A/V', size(a1, 1)),
      A2: signed(a2, 'A/V^2', size(a2, 2)),
      A3: signed(a3, 'A/V^3', size(a3, 3)),
      beta: { ...signed(0, '1/V', 0.02 / vdsHigh), upper: 0.5 / vdsHigh, lower: -0.5 / vdsHigh },
      Vds0: fixed(features.vdsSaturated, 'V'),
      gamma: knee(features),
      Isoft: fixed(top / 1000, 'A'),
    });
    const cubic = (v: Expression): Expression => polynomialIn(v, [A0, A1, A2, A3]);
    // Only the rising part of the cubic is used, or the channel would open again below pinch-off.
    const discriminant = A2.square().sub(A1.mul(A3).mul(3));
    const root = discriminant.max(TINY ** 2).sqrt();
    const turning = (sum: Expression, far: number): Expression =>
      ifLess(
        discriminant,
        0,
        far,
        clamped(sum.div(ifLess(A3, 0, A3, A3.add(TINY)).mul(3)), -FAR, FAR),
      );
    const valley = turning(root.sub(A2), -FAR);
    const crest = ifLess(A3, 0, turning(root.add(A2).neg(), FAR), FAR);
    return swapping((vgs, vds) => {
      const v1 = vgs.mul(beta.mul(Vds0.sub(vds)).add(1));
      // A cubic that turns before it reaches zero is faded out from there.
      const fading = valley
        .sub(v1)
        .max(0)
        .div(swing / 10)
        .square()
        .neg()
        .exp();
      const open = cubic(clamped(v1, valley, crest))
        .max(0)
        .mul(fading);
      const rounded = open.mul(open.square()).div(open.square().add(Isoft.square()));
      return rounded.mul(gamma.mul(vds).tanh());
    });
  },
};

/** A cubic in Vgs that leaves zero at the threshold, and meets the top of the transfer curve. */
function startingCubic({ top, swing, threshold }: CurrentFeatures): number[] {
  const [c1, c2, c3] = [0.4 / swing, 1.3 / swing ** 2, -0.7 / swing ** 3].map((c) => c * top);
  const u = -threshold;
  return [u * (c1 + u * (c2 + u * c3)), c1 + u * (2 * c2 + 3 * c3 * u), c2 + 3 * c3 * u, c3];
}

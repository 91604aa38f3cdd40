import { expression, type Expression, ifLess, limitedExp, polynomialIn } from 'pinchoff/numerics';
import type { CurrentFeatures } from '../features.js';
import { type Declare, nonNegative, positive, signed } from '../parameters.js';
import { atLeast, clamped, swapping, TINY } from '../shapes.js';
import { type CurrentModel, drainShift, knee, outputSlope } from './model.js';

export const ANGELOV_EXTENSIONS = ['vpk', 'alpha', 'exponential', 'symmetric'] as const;
export type AngelovExtension = (typeof ANGELOV_EXTENSIONS)[number];
export const USUAL_EXTENSIONS: readonly AngelovExtension[] = ['vpk', 'alpha'];

/** Angelov, Zirath and Rorsman (1992), with any of its later extensions. */
export function angelov(extensions: readonly AngelovExtension[] = USUAL_EXTENSIONS): CurrentModel {
  const has = (extension: AngelovExtension): boolean => extensions.includes(extension);
  return {
    name: 'angelov',
    build(features, declare) {
      const p1 = features.gmPeak / features.ipk;
      const { Ipk, Vpk, P1, P2, P3, alpha, lambda } = declare({
        Ipk: positive(Math.max(features.ipk, features.top / 2), 'A'),
        Vpk: signed(features.vpk, 'V', features.swing / 10),
        P1: positive(0.7 * p1, '1/V'),
        P2: signed(0, '1/V^2', 0.1 * p1 ** 2),
        P3: nonNegative(0.02 * p1 ** 3, '1/V^3', 0.1 * p1 ** 3),
        alpha: knee(features),
        lambda: outputSlope(features),
      });
      const shift = has('vpk') ? peakShift(features, declare) : () => expression(0);
      const alphaS = has('alpha')
        ? declare({ alphaS: signed(0, '1/V', features.alpha / 10) }).alphaS
        : expression(0);
      const slope = (vds: Expression): Expression =>
        has('exponential') ? limitedExp(lambda.mul(vds), 5) : lambda.mul(vds).add(1);
      const side = (vg: Expression, vds: Expression, offset: number): Expression => {
        const opening = risingCubic(vg.sub(Vpk).sub(shift(vds)), P1, P2, P3)
          .tanh()
          .add(1);
        const saturation = atLeast(alpha.add(alphaS.mul(opening)), alpha.div(100))
          .mul(vds)
          .tanh();
        return Ipk.mul(opening).mul(saturation.add(offset)).mul(slope(vds));
      };
      if (!has('symmetric')) return swapping((vgs, vds) => side(vgs, vds, 0));
      return (vgs, vds) =>
        side(vgs, vds, 1)
          .sub(side(vgs.sub(vds), vds.neg(), 1))
          .div(2);
    },
  };
}

/** How far above its value in saturation Vpk lies. */
function peakShift(features: CurrentFeatures, declare: Declare): (vds: Expression) => Expression {
  const { DVpk, alphaV, gamma } = declare({
    DVpk: signed(0.02 * features.swing, 'V', features.swing / 20),
    alphaV: positive(features.alpha / 3, '1/V', 0.5 / features.vdsHigh, 5 * features.alpha),
    gamma: drainShift(features, 1),
  });
  return (vds) => DVpk.mul(alphaV.mul(vds).tanh().neg().add(1)).sub(gamma.mul(vds));
}

/**
 * P1 v + P2 v^2 + P3 v^3 for P1 > 0 and P3 >= 0, held level wherever it would fall. Otherwise the
 * channel could open again below pinch-off, where there are no data to show it.
 */
function risingCubic(v: Expression, p1: Expression, p2: Expression, p3: Expression): Expression {
  const cubic = (x: Expression): Expression => polynomialIn(x, [0, p1, p2, p3]);
  const discriminant = p2.square().sub(p1.mul(p3).mul(3));
  const root = discriminant.max(TINY).sqrt();
  const sum = ifLess(p2, 0, root.sub(p2), root.add(p2).neg());
  const [near, far] = [p1.div(sum), sum.div(p3.add(TINY).mul(3))];
  const fall = cubic(clamped(v, near.min(far), near.max(far))).sub(cubic(near));
  return cubic(v).sub(ifLess(discriminant, TINY, 0, fall));
}

import type { Expression } from 'pinchoff/numerics';
import type { CurrentFeatures } from '../features.js';
import { positive } from '../parameters.js';
import { above, atLeast, swapping } from '../shapes.js';
import { type CurrentModel, drainShift, softness, threshold } from './model.js';

/** |Vp|, kept from zero, where Materka's forms are singular. */
export function pinchOffSize(vp: Expression, { swing }: CurrentFeatures): Expression {
  return atLeast(vp.square(), (swing / 20) ** 2).sqrt();
}

/** Idss of a power law through the top of the transfer curve. */
export function startingIdss(features: CurrentFeatures, exponent: number): number {
  const { top, swing, threshold } = features;
  return top * Math.max(Math.abs(threshold) / swing, 0.05) ** exponent;
}

/** Materka and Kacprzak (1985). */
export const materka: CurrentModel = {
  name: 'materka',
  build(features, declare) {
    const { Idss, Vto, gamma, alpha, Vst } = declare({
      Idss: positive(startingIdss(features, 2), 'A'),
      Vto: threshold(features),
      gamma: drainShift(features, -1),
      alpha: positive(features.alpha * features.swing, ''),
      Vst: softness(features),
    });
    return swapping((vgs, vds) => {
      const vp = Vto.add(gamma.mul(vds));
      const u = above(vgs.sub(vp), Vst);
      // Without a least width, the knee would become a step below threshold.
      const saturation = alpha
        .mul(vds)
        .div(atLeast(u, features.swing / 100))
        .tanh();
      return Idss.mul(u.div(pinchOffSize(vp, features)).square()).mul(saturation);
    });
  },
};

import { nonNegative, positive } from '../parameters.js';
import { above, swapping } from '../shapes.js';
import { type CurrentModel, drainShift, knee, outputSlope, softness, threshold } from './model.js';

/** Curtice's square law with a free exponent, falling mobility and a moving threshold. */
export const curticeAdvanced: CurrentModel = {
  name: 'curtice-advanced',
  build(features, declare) {
    const { Vto, beta, U, Q, gamma, lambda, alpha, Vst } = declare({
      Vto: threshold(features),
      beta: positive(features.beta, 'A/V^Q'),
      U: nonNegative(features.b, '1/V', 4 / features.swing),
      Q: positive(2, '', 1, 6),
      gamma: drainShift(features, -1),
      lambda: outputSlope(features),
      alpha: knee(features),
      Vst: softness(features),
    });
    return swapping((vgs, vds) => {
      const u = vgs.sub(Vto);
      const gain = beta.div(U.mul(above(u, Vst)).add(1));
      const transfer = gain.mul(above(u.sub(gamma.mul(vds)), Vst).pow(Q));
      return transfer.mul(lambda.mul(vds).add(1)).mul(alpha.mul(vds).tanh());
    });
  },
};

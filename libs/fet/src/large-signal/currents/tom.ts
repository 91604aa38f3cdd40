import { nonNegative } from '../parameters.js';
import { above, cubicKnee, swapping } from '../shapes.js';
import { type CurrentModel, drainShift, knee, powerLaw, softness, threshold } from './model.js';

/** TriQuint's own model (McCamant, McCormack and Smith, 1990). */
export const tom: CurrentModel = {
  name: 'tom',
  build(features, declare) {
    const { Vto, beta, Q, gamma, delta, alpha, Vst } = declare({
      Vto: threshold(features),
      ...powerLaw(features),
      gamma: drainShift(features, 1),
      delta: nonNegative(0, '1/W', 0.1 / (features.top * features.vdsHigh)),
      alpha: knee(features),
      Vst: softness(features),
    });
    return swapping((vgs, vds) => {
      const u = above(vgs.sub(Vto).add(gamma.mul(vds)), Vst);
      const i0 = beta.mul(u.pow(Q)).mul(cubicKnee(alpha.mul(vds)));
      return i0.div(delta.mul(vds).mul(i0).add(1));
    });
  },
};

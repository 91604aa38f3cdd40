import { limitedExp } from 'pinchoff/numerics';
import { above, swapping } from '../shapes.js';
import {
  type CurrentModel,
  drainShift,
  knee,
  outputSlope,
  powerLaw,
  softness,
  threshold,
} from './model.js';

/** Gao (2010): the current whose slopes are the RF gm and gds. */
export const gaoRf: CurrentModel = {
  name: 'gao-rf',
  rfOnly: true,
  build(features, declare) {
    const { Vto, beta, Q, gamma, lambda, alpha, Vst } = declare({
      Vto: threshold(features),
      ...powerLaw(features),
      gamma: drainShift(features, 1),
      lambda: outputSlope(features),
      alpha: knee(features),
      Vst: softness(features),
    });
    return swapping((vgs, vds) => {
      const u = above(vgs.sub(Vto).add(gamma.mul(vds)), Vst);
      return beta
        .mul(u.pow(Q))
        .mul(alpha.mul(vds).tanh())
        .mul(limitedExp(lambda.mul(vds), 5));
    });
  },
};

import { positive } from '../parameters.js';
import { above, swapping } from '../shapes.js';
import { type CurrentModel, knee, outputSlope, softness, threshold } from './model.js';

/** Curtice (1980). */
export const curticeQuadratic: CurrentModel = {
  name: 'curtice-quadratic',
  build(features, declare) {
    const { Vto, beta, lambda, alpha, Vst } = declare({
      Vto: threshold(features),
      beta: positive(features.top / features.swing ** 2, 'A/V^2'),
      lambda: outputSlope(features),
      alpha: knee(features),
      Vst: softness(features),
    });
    return swapping((vgs, vds) => {
      const u = above(vgs.sub(Vto), Vst);
      return beta.mul(u.square()).mul(lambda.mul(vds).add(1)).mul(alpha.mul(vds).tanh());
    });
  },
};

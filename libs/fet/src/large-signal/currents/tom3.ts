import { expression } from 'pinchoff/numerics';
import { nonNegative, positive } from '../parameters.js';
import { above, swapping, TINY } from '../shapes.js';
import {
  type CurrentModel,
  drainShift,
  knee,
  outputSlope,
  powerLaw,
  softness,
  threshold,
} from './model.js';

/** TriQuint's third model (Hallgren and Litzenberg, 1999). */
export const tom3: CurrentModel = {
  name: 'tom3',
  build(features, declare) {
    const { Vto, beta, Q, gamma, lambda, alpha, k, Vst0, Mst } = declare({
      Vto: threshold(features),
      ...powerLaw(features),
      gamma: drainShift(features, 1),
      lambda: outputSlope(features),
      alpha: knee(features),
      k: positive(2.5, '', 1.2, 12),
      Vst0: softness(features),
      Mst: nonNegative(0, '1/V', 0.5 / features.vdsHigh),
    });
    return swapping((vgs, vds) => {
      const vst = Vst0.mul(Mst.mul(vds).add(1));
      const vg = above(vgs.sub(Vto).add(gamma.mul(vds)), Q.mul(vst));
      const x = alpha.mul(vds);
      const saturation = x.div(x.add(TINY).pow(k).add(1).pow(expression(1).div(k)));
      return beta.mul(vg.pow(Q)).mul(saturation).mul(lambda.mul(vds).add(1));
    });
  },
};

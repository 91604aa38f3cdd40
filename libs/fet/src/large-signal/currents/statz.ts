import { fixed, nonNegative, positive } from '../parameters.js';
import { above, cubicKnee, swapping } from '../shapes.js';
import { type CurrentModel, outputSlope, threshold } from './model.js';

/** Statz, Newman, Smith, Pucel and Haus (1987): SPICE's own MESFET. */
export const statz: CurrentModel = {
  name: 'statz',
  build(features, declare) {
    const { Vto, beta, b, lambda, alpha, Vst } = declare({
      Vto: threshold(features),
      beta: positive(features.beta, 'A/V^2'),
      b: nonNegative(features.b, '1/V', 4 / features.swing),
      lambda: outputSlope(features),
      alpha: positive(1.2 * features.alpha, '1/V'),
      // Not fitted, and narrow, so that the native card is the same model.
      Vst: fixed(features.swing / 500, 'V'),
    });
    return swapping((vgs, vds) => {
      const u = above(vgs.sub(Vto), Vst);
      const transfer = beta.mul(u.square()).div(b.mul(u).add(1));
      return transfer.mul(lambda.mul(vds).add(1)).mul(cubicKnee(alpha.mul(vds)));
    });
  },
};

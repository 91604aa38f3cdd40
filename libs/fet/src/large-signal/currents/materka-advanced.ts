import { nonNegative, positive, signed } from '../parameters.js';
import { above, atLeast, swapping } from '../shapes.js';
import { pinchOffSize, startingIdss } from './materka.js';
import { type CurrentModel, drainShift, softness, threshold } from './model.js';

/** Materka's model with an exponent and a knee that follow the gate, and an output slope. */
export const materkaAdvanced: CurrentModel = {
  name: 'materka-advanced',
  build(features, declare) {
    const { swing, exponent, vdsHigh } = features;
    const idss = startingIdss(features, exponent);
    const { Idss, Vto, gamma, Ee, Ke, alpha, Kg, S, Vst } = declare({
      Idss: positive(idss, 'A'),
      Vto: threshold(features),
      gamma: drainShift(features, -1),
      Ee: signed(exponent, '', 0.5),
      Ke: signed(0, '1/V', 0.2 / swing),
      alpha: positive(features.alpha * idss, 'S'),
      Kg: signed(0, '1/V', 0.2 / swing),
      S: nonNegative(features.lambda * idss, 'S', (0.2 * idss) / vdsHigh),
      Vst: softness(features),
    });
    return swapping((vgs, vds) => {
      const vp = Vto.add(gamma.mul(vds));
      const base = above(vgs.sub(vp), Vst).div(pinchOffSize(vp, features));
      const power = atLeast(Ee.add(Ke.mul(vgs)), 0.2);
      const width = Idss.mul(atLeast(Kg.mul(vgs).neg().add(1), 0.05));
      const saturation = alpha.mul(vds).div(width).tanh();
      return base
        .pow(power)
        .mul(saturation)
        .mul(Idss.add(S.mul(vds)));
    });
  },
};

import { type Expression, limitedExp } from 'pinchoff/numerics';
import { nonNegative, positive, signed } from '../parameters.js';
import { above, atLeast, cubicKnee, swapping } from '../shapes.js';
import { type CurrentModel, outputSlope, softness, threshold } from './model.js';

/** Gao (2010): Statz's form, with a gain, a knee and an output slope that follow the gate. */
export const gaoDc: CurrentModel = {
  name: 'gao-dc',
  build(features, declare) {
    const { swing, beta } = features;
    const reach = Math.max(-features.threshold, 0) + swing;
    const p = declare({
      Vto: threshold(features),
      beta0: positive(beta, 'A/V^2'),
      beta1: signed(-0.1 / swing, '1/V', 0.1 / swing),
      beta2: nonNegative(0.1 * beta, 'A/V^2', beta),
      beta3: positive(2 / swing, '1/V', 0.1 / swing, 20 / swing),
      b: nonNegative(features.b, '1/V', 4 / swing),
      alpha0: positive(1.2 * features.alpha, '1/V'),
      alpha1: positive(reach, 'V', reach / 10, 20 * reach),
      alpha2: signed(0.3, '', 0.2),
      lambda0: outputSlope(features),
      lambda1: positive(reach, 'V', reach / 10, 20 * reach),
      lambda2: signed(1, '', 0.2),
      Vst: softness(features),
    });
    return swapping((vgs, vds) => {
      const u = above(vgs.sub(p.Vto), p.Vst);
      // Below threshold alpha and lambda stop following the gate, or they would grow without end.
      const gate = p.Vto.add(u);
      const falling = (value: Expression, volts: Expression, power: Expression): Expression =>
        value.mul(atLeast(gate.div(volts).add(1), 0.05).pow(power.neg()));
      const alpha = falling(p.alpha0, p.alpha1, p.alpha2);
      const lambda = falling(p.lambda0, p.lambda1, p.lambda2);

      const gain = p.beta0
        .mul(limitedExp(p.beta1.mul(u), 3))
        .add(p.beta2.mul(p.beta3.mul(u).tanh()));
      const transfer = gain.mul(u.square()).div(p.b.mul(u).add(1));
      return transfer.mul(lambda.mul(vds).add(1)).mul(cubicKnee(alpha.mul(vds)));
    });
  },
};

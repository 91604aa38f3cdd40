import { expression, type Expression, polynomialIn } from 'pinchoff/numerics';
import { fixed, nonNegative, positive, signed } from '../parameters.js';
import { above, atLeast, swapping } from '../shapes.js';
import { type CurrentModel, drainShift, softness } from './model.js';

/** Tajima, Wrona and Mishima (1981). */
export const tajima: CurrentModel = {
  name: 'tajima',
  build(features, declare) {
    const { top, swing, threshold } = features;
    // Vbi only sets the gate voltage at which Idsp is quoted.
    const builtIn = Math.max(0.8, threshold + swing);
    const { Idsp, Vp0, p, Vbi, mT, Vdss, a, b, Vst } = declare({
      Idsp: positive((top * (builtIn - threshold)) / swing, 'A'),
      Vp0: signed(-threshold, 'V', swing / 10),
      p: drainShift(features, 1),
      Vbi: fixed(builtIn, 'V'),
      // SPICE keeps the name m for an instance's multiplier.
      mT: positive(5, '', 0.05, 200),
      Vdss: positive(1 / features.alpha, 'V'),
      a: nonNegative(0.1, '', 0.5),
      b: nonNegative(0.05, '', 0.5),
      Vst: softness(features),
    });
    const one = expression(1);
    const transfer = (y: Expression): Expression => y.sub(one.sub(mT.mul(y).neg().exp()).div(mT));
    return swapping((vgs, vds) => {
      const shift = Vp0.add(p.mul(vds));
      const y = above(vgs.add(shift), Vst).div(atLeast(shift.add(Vbi), swing / 20));
      const saturation = one.sub(polynomialIn(vds.div(Vdss), [0, 1, a, b]).neg().exp());
      return Idsp.div(transfer(one)).mul(transfer(y)).mul(saturation);
    });
  },
};

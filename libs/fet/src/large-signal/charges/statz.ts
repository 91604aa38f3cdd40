import { expression, smoothMax } from 'pinchoff/numerics';
import { positive, signed } from '../parameters.js';
import type { ChargeModel } from './model.js';

/** The share of Vbi beyond which the junction's charge continues as a straight line. */
const LINEAR_FROM = 0.8;

/** Statz, Newman, Smith, Pucel and Haus (1987). */
export const statzCharge: ChargeModel = {
  name: 'statz',
  build(features, declare, { vgs, vgd, vds }) {
    const { swing } = features;
    const builtIn = Math.max(1, 1.5 * features.vgsHigh) + swing;
    const { Cgs0, Cgd0, VbiQ, VtoQ, alphaQ, deltaQ } = declare({
      Cgs0: positive(features.cgsOn, 'F'),
      Cgd0: positive(features.cgdSaturated, 'F'),
      VbiQ: positive(builtIn, 'V', 0.3, 100 * builtIn),
      VtoQ: signed(features.threshold, 'V', swing / 10),
      alphaQ: positive(features.alpha, '1/V', 0.2 / features.vdsHigh, 20 * features.alpha),
      deltaQ: positive(swing / 5, 'V', swing / 100, 5 * swing),
    });
    const one = expression(1);
    const r = vds.square().add(one.div(alphaQ.square())).sqrt();
    const [v1, v2] = [vgs.add(vgd).add(r).div(2), vgs.add(vgd).sub(r).div(2)];
    const vn = smoothMax(v1, VtoQ, deltaQ).div(VbiQ);
    const junction = (x: typeof vn): typeof vn => {
      const root = one.sub(x.min(LINEAR_FROM)).sqrt();
      const beyond = x
        .sub(LINEAR_FROM)
        .max(0)
        .div(Math.sqrt(1 - LINEAR_FROM));
      return Cgs0.mul(VbiQ).mul(one.sub(root).mul(2).add(beyond));
    };
    const total = junction(vn).add(Cgd0.mul(v2));
    // The channel's charge goes to whichever end acts as the source, and the fringe's to the other.
    const forward = vds.div(r).add(1).div(2);
    const pinchedOff = junction(VtoQ.div(VbiQ));
    const channel = junction(vn).sub(pinchedOff);
    const qgd = one
      .sub(forward)
      .mul(channel)
      .add(forward.mul(Cgd0).mul(v2.sub(VtoQ)));
    return { qgs: total.sub(qgd), qgd };
  },
};

import { ifLess, limitedExp } from 'pinchoff/numerics';
import { nonNegative, positive } from '../parameters.js';
import type { ChargeModel } from './model.js';

/** Hallgren and Litzenberg (1999): one charge at low power, another at high, and a blend. */
export const tom3Charge: ChargeModel = {
  name: 'tom3',
  build(features, declare, { vgs, vgd, vds, ids }) {
    const { cgsOn, cgsOff, cgdSaturated, swing, top, alpha } = features;
    const slope = 0.5 / swing;
    const open = Math.exp(2 * slope * features.vgsHigh);
    const { Ql, ag, ad, Cl, Qh, I0, Cgsh, Cgdh, C0, dc } = declare({
      Ql: positive(cgsOn / (2 * slope * open), 'C'),
      ag: positive(slope, '1/V', slope / 20, 20 * slope),
      ad: positive(slope / 2, '1/V', slope / 100, 20 * slope),
      Cl: nonNegative(0.1 * cgsOff, 'F', cgsOn / 5),
      Qh: nonNegative(0.1 * cgsOn * swing, 'C', cgsOn * swing),
      I0: positive(top / 3, 'A'),
      Cgsh: nonNegative(0.5 * cgsOn, 'F', cgsOn / 2),
      Cgdh: nonNegative(0.2 * cgdSaturated, 'F', cgsOn / 5),
      C0: nonNegative(0.7 * cgdSaturated, 'F', cgsOn / 5),
      dc: positive((5 * alpha) / top, '1/W'),
    });
    const sum = vgs.add(vgd);
    const [even, odd] = [ag.mul(sum), ad.mul(vds)];
    const limit = ag.mul(2 * (features.vgsHigh + swing / 2));
    const bulge = limitedExp(even.add(odd), limit).add(limitedExp(even.sub(odd), limit));
    const halfLow = Ql.div(2).mul(bulge).add(Cl.mul(sum)).div(2);
    const magnitude = ids.mul(ifLess(vds, 0, -1, 1));
    const channel = Qh.mul(magnitude.div(I0).add(1).ln());
    const low = dc.mul(ids).mul(vds).neg().exp();
    const share = (v: typeof vgs, asDrain: typeof vgs): typeof vgs => {
      const high = ifLess(asDrain, 0, channel.add(Cgsh.mul(v)), Cgdh.mul(v));
      return low.mul(halfLow.sub(high)).add(high).add(C0.mul(v));
    };
    return { qgs: share(vgs, vds.neg()), qgd: share(vgd, vds) };
  },
};

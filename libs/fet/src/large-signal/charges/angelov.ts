import { type Expression, softplus } from 'pinchoff/numerics';
import { nonNegative, positive, signed } from '../parameters.js';
import type { ChargeModel } from './model.js';

/** Angelov, Bengtsson and Garcia (1996). */
export const angelovCharge: ChargeModel = {
  name: 'angelov',
  build(features, declare, { vgs, vgd, vds }) {
    const { cgsOn, cgsOff, cgdSaturated, swing, alpha } = features;
    const slope = 4 / swing;
    const centre = -slope * (features.threshold + swing / 8);
    const step = Math.max(cgsOn - cgsOff, 0.1 * cgsOn);
    const p = declare({
      Cgsp: nonNegative(cgsOff, 'F', cgsOn / 2),
      Cgs0: positive(step / 2.4, 'F'),
      P10: signed(centre, '', 1),
      P11: positive(slope, '1/V', slope / 30, 30 * slope),
      P20: signed(0, '', 0.1),
      P21: signed(0.05 * alpha, '1/V', 0.1 * alpha),
      Vqs: signed(0, 'V', swing / 10),
      Cgdp: nonNegative(0.9 * cgdSaturated, 'F', cgsOn / 5),
      Cgd0: positive(step / 3, 'F'),
      P30: signed(0, '', 0.1),
      P31: signed(0.05 * alpha, '1/V', 0.1 * alpha),
      P40: signed(centre / 2, '', 1),
      P41: positive(slope / 2, '1/V', slope / 100, 30 * slope),
      Vqd: signed(0, 'V', swing / 10),
    });
    // v + ln cosh(p0 + p1 v) / p1, with the constant that makes it vanish below pinch-off.
    const ramp = (v: Expression, p0: Expression, p1: Expression): Expression =>
      softplus(p0.add(p1.mul(v)).mul(2)).div(p1);
    const source = ramp(vgs, p.P10, p.P11)
      .add(p.Vqs)
      .mul(p.P20.add(p.P21.mul(vds)).tanh().add(1));
    const drain = ramp(vgd, p.P40, p.P41)
      .add(p.Vqd)
      .mul(p.P30.sub(p.P31.mul(vds)).tanh().add(1));
    return {
      qgs: p.Cgsp.mul(vgs).add(p.Cgs0.mul(source)),
      qgd: p.Cgdp.mul(vgd).add(p.Cgd0.mul(drain)),
    };
  },
};

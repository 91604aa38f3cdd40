import { type Expression, polynomialIn } from 'pinchoff/numerics';
import { signed } from '../parameters.js';
import { clamped } from '../shapes.js';
import type { ChargeModel } from './model.js';

/** Gao (2010): a quadratic capacitance for each junction, which the other's voltage scales. */
export const gaoCharge: ChargeModel = {
  name: 'gao',
  build(features, declare, { vgs, vgd }) {
    const { cgsOn, cgdSaturated, vgsLow, vgsHigh, vdsHigh, swing } = features;
    const span = vgsHigh - vgsLow + vdsHigh;
    const p = declare({
      Cgs0: signed(cgsOn, 'F', cgsOn),
      Cgs1: signed(0, 'F/V', cgsOn / swing),
      Cgs2: signed(0, 'F/V^2', cgsOn / swing ** 2),
      lgs: signed(0, '1/V', 0.05 / span),
      Cgd0: signed(cgdSaturated, 'F', cgsOn),
      Cgd1: signed(0, 'F/V', cgsOn / span),
      Cgd2: signed(0, 'F/V^2', cgsOn / span ** 2),
      lgd: signed(0, '1/V', 0.05 / span),
    });
    const [low, high] = [vgsLow - swing / 10, vgsHigh + swing / 10];
    const source = integrals(vgs, [p.Cgs0, p.Cgs1, p.Cgs2], low, high);
    const drain = integrals(vgd, [p.Cgd0, p.Cgd1, p.Cgd2], low - vdsHigh, high);
    return {
      qgs: source.a.add(p.lgs.mul(source.b.sub(source.a.mul(vgd)))),
      qgd: drain.a.sub(p.lgd.mul(drain.b.sub(drain.a.mul(vgs)))),
    };
  },
};

/** The integrals of p(v) and of v p(v). Just outside the measured span, p keeps its last value. */
function integrals(
  v: Expression,
  [c0, c1, c2]: Expression[],
  low: number,
  high: number,
): { a: Expression; b: Expression } {
  const inside = clamped(v, low, high);
  const beyond = polynomialIn(inside, [c0, c1, c2]).mul(v.sub(inside));
  return {
    a: polynomialIn(inside, [0, c0, c1.div(2), c2.div(3)]).add(beyond),
    b: polynomialIn(inside, [0, 0, c0.div(2), c1.div(3), c2.div(4)]).add(
      beyond.mul(v.add(inside)).div(2),
    ),
  };
}

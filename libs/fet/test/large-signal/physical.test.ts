import { describe, expect, test } from 'vitest';
import {
  accessResistances,
  fetParameters,
  offVoltage,
  predictedFet,
  TYPICAL_LAYERS,
  withValues,
} from 'pinchoff/fet';
import { differentiator, evaluator, type Expression, linspace, mean } from 'pinchoff/numerics';

const [q, vt] = [1.602176634e-19, 0.025864926];

describe.each(Object.entries(TYPICAL_LAYERS))('a long %s channel', (_, typical) => {
  const layers = { ...typical, gateLength: 200e-6 };
  const fet = withValues(predictedFet(layers, 300.15), { Cgsf: 0, Cgdf: 0, Cds: 0 });
  const [off, width] = [offVoltage(layers), layers.fingers * layers.fingerWidth];
  const at = (root: Expression, vgs: number, vds: number) =>
    evaluator({ ...fetParameters.valuesOf(fet.parameters), $vgs: vgs, $vds: vds })(root);

  /** The two equations of charge control, solved by bisection. */
  const density = (drive: number) => {
    const states = (layers.effectiveMass * 9.1093837e-31 * q) / (Math.PI * 1.054571817e-34 ** 2);
    let [low, high] = [0, 45];
    for (let step = 0; step < 60; step++) {
      const middle = (low + high) / 2;
      const ns = Math.exp(middle);
      const fermi =
        drive - (q * ns * layers.barrierThickness) / (layers.permittivity * 8.8541878e-12);
      const held =
        states * vt * Math.log1p(Math.exp((fermi - layers.subbandFactor * ns ** (2 / 3)) / vt));
      [low, high] = held > ns ? [middle, high] : [low, middle];
    }
    return Math.exp(low);
  };

  test('holds the charge that charge control gives, from below threshold to far above', () => {
    const { qgs, qgd } = fet.equations;
    for (const drive of [-0.2, -0.05, 0, 0.1, 0.3, 1, 2.5]) {
      const charge = q * density(drive) * width * layers.gateLength;
      expect(Math.abs(at(qgs.add(qgd), off + drive, 0) / charge - 1), `${drive} V`).toBeLessThan(
        0.07,
      );
    }
  });

  test('passes the integral of that charge along the channel', () => {
    for (const [drive, vds] of [
      [0.9, 0.05],
      [0.9, 3],
      [0.2, 3],
      [-0.15, 1],
    ]) {
      const along = linspace(vds / 1200, vds - vds / 1200, 600).map((v) => q * density(drive - v));
      const current = (width * layers.mobility * mean(along) * vds) / layers.gateLength;
      expect(
        Math.abs(at(fet.equations.ids, off + drive, vds) / current - 1),
        `${drive} V, ${vds} V`,
      ).toBeLessThan(0.1);
    }
  });

  test('gives the drain half its charge at Vds = 0, and two fifths in saturation', () => {
    const { qgs, qgd } = fet.equations;
    const share = (vds: number) => at(qgd, off + 1, vds) / at(qgs.add(qgd), off + 1, vds);
    expect([share(0), share(20)]).toEqual([expect.closeTo(0.5, 6), expect.closeTo(0.4, 2)]);
  });
});

test('in a very short channel gm tends to the gate capacitance times the saturation velocity', () => {
  const layers = { ...TYPICAL_LAYERS.gan, gateLength: 5e-9 };
  const fet = withValues(predictedFet(layers, 300.15), { eta: 0, Cgsf: 0, Cgdf: 0 });
  const { ids, qgs, qgd } = fet.equations;
  const at = (root: Expression, vds: number) =>
    evaluator({ ...fetParameters.valuesOf(fet.parameters), $vgs: 0, $vds: vds })(
      differentiator('$vgs')(root),
    );
  const velocity = (at(ids, 5) * layers.gateLength) / at(qgs.add(qgd), 0);
  expect(velocity / layers.saturationVelocity).toSatisfy(
    (ratio: number) => ratio > 0.9 && ratio < 1,
  );
});

test('the threshold and the resistances follow from the layers', () => {
  const layers = TYPICAL_LAYERS.gaas;
  expect(offVoltage(layers)).toBeCloseTo(0.85 - 0.3 - (q * 4.5e16 * 21e-9) / (12.2 * 8.854e-12), 3);
  expect(accessResistances(layers)).toEqual({
    Rs: expect.closeTo(3.5) as number,
    Rd: expect.closeTo(4.5) as number,
    Rg: expect.closeTo(1.25) as number,
  });
});

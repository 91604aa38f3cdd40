import { configuredNoise, fukuiTrend, noiseOfBias, predictedBias } from 'pinchoff/fet';
import { noiseAt, type NoiseParameters, type NoisePoint } from 'pinchoff/rf';
import { describe, expect, it } from 'vitest';
import { HOT } from '../../../../test/support/simulated-fets.js';
import { NOISE_GRID, trueNoise, withNoiseBlock } from '../../../../test/support/simulated-noise.js';
import { ELEMENTS, extract, sweepFile } from './support.js';

const TRUTH = { Tg: 290, Td: 2400, IgL: 2e-6 };
const [bias] = extract([withNoiseBlock(sweepFile(), trueNoise(ELEMENTS, TRUTH))]).biases;

function expectSame(noiseOf: (hertz: number) => NoisePoint, truth: NoiseParameters): void {
  NOISE_GRID.forEach((hertz, k) => {
    const [found, { fmin, rn, yOpt }] = [noiseOf(hertz), noiseAt(truth, k, 50)];
    const misses = [found.fmin / fmin - 1, found.rn / rn - 1, found.yOpt.div(yOpt).sub(1).abs()];
    expect(misses).toEqual(Array(3).fill(expect.closeTo(0, 3)));
  });
}

describe('predictions', () => {
  it('scales with width and ambient, but not the leakage', () => {
    const { Cgs, Cgd, Cds, Ri, gm, gds } = HOT;
    const { Rg, Rd, Rs } = ELEMENTS;
    const wide = {
      ...ELEMENTS,
      ...{ Cgs: 3 * Cgs, Cgd: 3 * Cgd, Cds: 3 * Cds, gm: 3 * gm, gds: 3 * gds },
      ...{ Ri: Ri / 3, Rg: Rg / 3, Rd: Rd / 3, Rs: Rs / 3 },
    };
    expectSame(
      noiseOfBias('pospieszalski', predictedBias(bias, 3, 380)),
      trueNoise(wide, { ...TRUTH, Tg: 380, ambient: 380 }),
    );
  });

  it.each([
    ['common-gate', ['s', 'd']],
    ['common-drain', ['g', 's']],
  ] as const)('gives the %s noise that nodal analysis does', (configuration, ports) => {
    const bare = { ...ELEMENTS, Cpg: 0, Cpd: 0, Cpgd: 0 };
    expectSame(
      (hertz) => configuredNoise('pospieszalski', bias, configuration, hertz),
      trueNoise(bare, TRUTH, NOISE_GRID, [...ports]),
    );
  });

  it("keeps Fukui's Fmin with width, and lowers it with a shorter gate", () => {
    const same = { width: 1, gateLength: 1, doping: 1, depth: 1, fingerWidth: 1, metalHeight: 1 };
    const [made, wide, short] = [{}, { width: 2 }, { gateLength: 1 / 8, metalHeight: 8 }].map(
      (change) => fukuiTrend(bias, { ...same, ...change }, 1e10)!,
    );
    expect([wide.fmin / made.fmin, wide.rn / made.rn, wide.yOpt.re / made.yOpt.re]).toEqual(
      [1, 0.5, 2].map((x) => expect.closeTo(x, 9) as number),
    );
    // Cgs / sqrt(gm) goes as L^(5/6).
    expect((short.fmin - 1) / (made.fmin - 1)).toBeCloseTo(8 ** (-5 / 6), 9);
  });
});

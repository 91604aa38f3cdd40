import { deembeddedTraces, embedPrc, lawAt, noiseOfBias } from 'pinchoff/fet';
import { linspace, Random } from 'pinchoff/numerics';
import { buildNoise, noiseAt } from 'pinchoff/rf';
import { describe, expect, it } from 'vitest';
import { HOT, measurementOf } from '../../../../test/support/simulated-fets.js';
import {
  NOISE_GRID,
  scattered,
  trueNoise,
  withNoiseBlock,
} from '../../../../test/support/simulated-noise.js';
import { fukuiNoise } from '../../src/noise/models.js';
import { BIAS, ELEMENTS, extract, keptOf, messagesOf, sweepFile, worstMiss } from './support.js';

const TRUTH = { Tg: 320, Td: 2400, IgL: 4e-6 };
const exact = trueNoise(ELEMENTS, TRUTH);

describe('fitting noise parameters', () => {
  it('recovers temperatures and leakage at any ambient, off the grid of the S-parameters', () => {
    const cold = { Tg: 25, Td: 400, IgL: 2e-7, ambient: 18 };
    const block = trueNoise(ELEMENTS, cold, linspace(1.3e9, 17.7e9, 9));
    const found = extract([withNoiseBlock(sweepFile(), block)], {}, { ambient: 18 });
    expect(keptOf(found)).toEqual(['pospieszalski']);
    for (const name of ['Tg', 'Td', 'IgL'] as const) {
      expect(found.biases[0].estimates[name].value / cold[name]).toBeCloseTo(1, 3);
    }
    for (const { Tg, Td } of deembeddedTraces(found.biases[0])) {
      expect([Tg / cold.Tg, Td / cold.Td]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
    }
  });

  it('gives standard errors that cover the truth, and invents no sources', () => {
    const plain = trueNoise(ELEMENTS, { Tg: 320, Td: 2400 });
    const scores = [1, 2, 3, 4, 5, 6, 7, 8].map((seed) => {
      const found = extract([withNoiseBlock(sweepFile(), scattered(plain, new Random(seed)))]);
      expect(found.biases[0].values).toMatchObject({ IgL: 0, kf: 0, Sgr: 0 });
      const { value, stdError } = found.biases[0].estimates.Td;
      return Math.abs(value - 2400) / stdError;
    });
    expect(Math.max(...scores)).toBeLessThan(3.5);
    expect(Math.max(...scores)).toBeGreaterThan(0.5);
  });

  it.each([0, -0.3])('keeps PRC where no temperatures fit, with Cim = %d', (Cim) => {
    const prc = { P: 1.2, R: 0.5, C: 0.85, Cim };
    const block = embedPrc(ELEMENTS, NOISE_GRID, () => prc);
    const found = extract([withNoiseBlock(sweepFile(), block)], { complexC: Cim !== 0 });
    expect(keptOf(found)).toEqual(['prc']);
    for (const name of ['P', 'R', 'C', 'Cim'] as const) {
      expect(found.biases[0].values[name]).toBeCloseTo(prc[name], 3);
    }
  });

  it("recovers Fukui's constants", () => {
    const core = { ...HOT, Rg: 2.1, Rs: 1.6 };
    const constants = { k1: 14, k2: 0.06, k3: 4, k4: 0.13 };
    const block = buildNoise(NOISE_GRID, 50, (hertz) => fukuiNoise(constants, core, hertz));
    const found = extract(
      [withNoiseBlock(sweepFile(), block)],
      { model: 'fukui' },
      { elementsAt: () => core },
    );
    for (const [name, value] of Object.entries(constants)) {
      expect(found.biases[0].estimates[name].value / value).toBeCloseTo(1, 3);
    }
    expect(found.notes.join()).toContain('nearest PRC sources');
  });

  it('holds what is given, and reads leakage as a share of shot noise or as a hot resistor', () => {
    const leaky = { ...ELEMENTS, Gfs: 5e-5 };
    const files = [withNoiseBlock(sweepFile(), trueNoise(leaky, TRUTH))];
    const { estimates } = extract(
      files,
      { alpha: 0.5, fix: { Tg: 320 } },
      { elementsAt: () => leaky },
    ).biases[0];
    expect(estimates.Tg).toMatchObject({ value: 320, note: 'given' });
    expect(estimates.IgL.value / 8e-6).toBeCloseTo(1, 3);
    // 4 k Tp / Rp = 2 q IgL
    const Tp = (1.602176634e-19 * 4e-6) / (2 * 1.380649e-23 * 5e-5);
    expect(estimates.Tp.value / Tp).toBeCloseTo(1, 3);
    expect(
      worstMiss(
        extract(files, { fix: { Tp } }, { elementsAt: () => leaky }),
        files[0].sweeps[0].noise!,
      ),
    ).toBeLessThan(1e-4);
  });
});

describe('across bias', () => {
  const biasAt = (id: number) => ({ vgs: 20 * id - 1, vds: 3, id });
  const flickering = (id: number) =>
    trueNoise(
      ELEMENTS,
      { Tg: 300, Td: 500 + 9e4 * id, flicker: 3e-10 * id ** 1.5 },
      linspace(0.3e9, 12e9, 20),
    );
  const files = [4e-3, 9e-3, 20e-3, 30e-3].map((id) =>
    withNoiseBlock(sweepFile(biasAt(id)), flickering(id)),
  );

  it('finds flicker noise and the law of Td, and fills in only between measured biases', () => {
    const found = extract([...files, sweepFile(biasAt(14e-3)), sweepFile(biasAt(45e-3))]);
    expect(found.estimates.af.value).toBeCloseTo(1.5, 2);
    expect(found.estimates.kf.value / 3e-10).toBeCloseTo(1, 1);
    expect(lawAt(found.laws.Td!, { id: 0.025, vds: 3 })).toBeCloseTo(2750, -1);
    expect(found.biases.map(({ fet }) => fet.bias.id)).toEqual([4e-3, 9e-3, 20e-3, 30e-3, 14e-3]);
    expect(worstMiss(found, flickering(14e-3), 4)).toBeLessThan(0.003);
  });

  it('takes kf and af from measured spectra', () => {
    const frequency = Float64Array.from({ length: 12 }, (_, k) => 10 ** (2 + k / 2));
    const tables = [5e-3, 25e-3].map((id) => ({
      role: 'flicker' as const,
      bias: { id },
      columns: { frequency, currentNoise: frequency.map((f) => (3e-10 * id ** 1.5) / f + 1e-21) },
    }));
    const found = extract([files[0], { ...measurementOf('lf.csv', []), tables }]);
    expect(found.estimates.af.value).toBeCloseTo(1.5, 3);
    expect(found.estimates.kf.value / 3e-10).toBeCloseTo(1, 2);
  });

  it('lets leakage differ between biases where it does', () => {
    const leaks = [1e-6, 9e-6];
    const found = extract(
      leaks.map((IgL, k) =>
        withNoiseBlock(sweepFile(biasAt(0.01 * (k + 1))), trueNoise(ELEMENTS, { ...TRUTH, IgL })),
      ),
    );
    expect(found.biases.map(({ values }, k) => values.IgL / leaks[k])).toEqual([
      expect.closeTo(1, 3),
      expect.closeTo(1, 3),
    ]);
    expect(found.estimates).not.toHaveProperty('IgL');
  });
});

describe('bad noise parameters', () => {
  const spoiled = (change: (block: typeof exact) => void) => {
    const block = scattered(exact, new Random(5));
    change(block);
    return [withNoiseBlock(sweepFile(), block)];
  };

  it('leaves out unphysical rows and outliers, and names their frequencies', () => {
    const found = extract(
      spoiled(({ nfminDb, rn }) => {
        nfminDb[1] = -0.2;
        rn[4] = 0.1;
        nfminDb[9] -= 0.4;
      }),
    );
    expect(messagesOf(found)).toContain(
      'unphysical noise parameters are left out at 4 GHz, 10 GHz',
    );
    expect(messagesOf(found)).toContain('left out of the fit at 20 GHz');
    expect(worstMiss(found, exact)).toBeLessThan(0.01);
  });

  it('refuses a block with no physical row', () => {
    expect(() => extract(spoiled(({ rn }) => rn.fill(0.01)))).toThrow(
      /unphysical .* 2 GHz to 26 GHz/,
    );
  });

  it('says when the resistors alone are noisier than the measurement', () => {
    const quiet = trueNoise(ELEMENTS, { Tg: 15, Td: 300, ambient: 15 });
    const found = extract([withNoiseBlock(sweepFile(), quiet)]);
    expect(messagesOf(found)).toMatch(/check the ambient \(290 K\).* unphysical at .*GHz/);
  });

  it('warns of noise beyond the S-parameters, and survives a single row', () => {
    const block = trueNoise(ELEMENTS, TRUTH, Float64Array.of(60e9));
    const found = extract([withNoiseBlock(sweepFile(BIAS), block)]);
    expect(messagesOf(found)).toContain('beyond the S-parameters at 60 GHz');
    expect(
      noiseOfBias(found.form, found.biases[0])(60e9).fmin / noiseAt(block, 0, 50).fmin,
    ).toBeCloseTo(1, 2);
  });
});

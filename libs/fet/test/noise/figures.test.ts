import { noiseRowsOf, smallSignalNetwork } from 'pinchoff/fet';
import { Complex, complex, linspace, Random } from 'pinchoff/numerics';
import {
  buildNetwork,
  buildNoise,
  connect,
  matrix2,
  noiseAt,
  noiseOf,
  passive,
  sAt,
  toDb,
  withNoise,
} from 'pinchoff/rf';
import { describe, expect, it } from 'vitest';
import {
  figureFile,
  figuresOf,
  nearFifty,
  NOISE_GRID,
  trueNoise,
  TUNER_STATES,
  withNoiseBlock,
} from '../../../../test/support/simulated-noise.js';
import { BIAS, ELEMENTS, extract, keptOf, messagesOf, sweepFile, worstMiss } from './support.js';

const exact = trueNoise(ELEMENTS, { Tg: 290, Td: 2400, IgL: 4e-6 });
const tuned = (rows: Parameters<typeof figureFile>[1]) =>
  extract([sweepFile(), figureFile('tuner', rows)]);

describe('tuner data', () => {
  it("gives the four parameters by Lane's fit", () => {
    const rows = noiseRowsOf(
      tuned(figuresOf(exact, () => TUNER_STATES)).biases[0].measured!.readings,
    );
    expect(rows).toHaveLength(NOISE_GRID.length);
    rows.forEach(({ noise }, k) => {
      const truth = noiseAt(exact, k, 50);
      expect([
        noise.fmin - truth.fmin,
        noise.rn - truth.rn,
        noise.yOpt.sub(truth.yOpt).abs(),
      ]).toEqual(Array(3).fill(expect.closeTo(0, 7)));
    });
  });

  it.each([1, 2, 3])(
    'rejects three wild readings in thirteen, and no sound ones (seed %d)',
    (seed) => {
      const random = new Random(seed);
      const rows = figuresOf(exact, () => TUNER_STATES, random).map((row, k) => {
        const wild = row.hertz === 8e9 && (k + seed) % 13 < 3;
        return { ...row, nfDb: row.nfDb + (wild ? random.uniform(0.5, 4) : 0) };
      });
      const found = tuned(rows);
      const { tuner, lane } = found.biases[0].measured!.readings;
      expect(messagesOf(found)).toBe('outliers among the tuner readings are left out at 8 GHz');
      expect(tuner).toHaveLength(rows.length - 3);
      expect(Math.abs(toDb(lane[3].noise.fmin) - exact.nfminDb[3])).toBeLessThan(0.03);
    },
  );

  const ring = Array.from({ length: 8 }, (_, k) => Complex.polar(0.5, k));
  it.each([
    [
      'fewer than four distinct sources',
      [...TUNER_STATES.slice(0, 3), ...TUNER_STATES.slice(0, 3)],
    ],
    ['badly conditioned', ring],
    ['badly conditioned', ring.map((gamma) => gamma.mul(0.3).add(complex(0.4, -0.2)))],
    ['badly conditioned', TUNER_STATES.map((gamma) => gamma.mul(0.03))],
    ['badly conditioned', TUNER_STATES.map(({ re }) => complex(re))],
  ])('names the frequency with a pattern that has %s', (fault, states) => {
    const found = tuned(figuresOf(exact, (hertz) => (hertz === 6e9 ? states : TUNER_STATES)));
    expect(messagesOf(found)).toMatch(new RegExp(`${fault}.* at 6 GHz$`));
    expect(worstMiss(found, exact)).toBeLessThan(1e-3);
    expect(() => tuned(figuresOf(exact, () => states))).toThrow(
      new RegExp(`tuner.csv: .*${fault}.* at 2 GHz to 26 GHz`),
    );
  });

  it('names the frequency of an unphysical solution, and of an active source', () => {
    const rows = figuresOf(exact, () => TUNER_STATES).map((row) =>
      row.hertz === 12e9 ? { ...row, nfDb: 3 - 2 * row.gamma.abs2() } : row,
    );
    const messages = messagesOf(tuned([...rows, { hertz: 4e9, gamma: complex(1.02), nfDb: 3 }]));
    expect(messages).toMatch(/unphysical noise parameters.* at 12 GHz/);
    expect(messages).toMatch(/no passive source.* at 4 GHz/);
  });

  it('finds its bias by voltages or by current, and does not guess', () => {
    const sweeps = [sweepFile({ vgs: -0.4, vds: 3, id: 0.008 }), sweepFile()];
    const at = (bias: object) =>
      extract([
        ...sweeps,
        figureFile(
          'tuner',
          figuresOf(exact, () => TUNER_STATES),
          bias,
        ),
      ]);
    expect(at({ vgs: -0.2, vds: 3 }).biases[0].fet.bias).toEqual(BIAS);
    expect(at({ id: 0.0081 }).biases[0].fet.bias.vgs).toBe(-0.4);
    expect(() => at({})).toThrow('could belong to several biases');
    expect(() => at({ vgs: -0.3, vds: 3 })).toThrow('no S-parameters at the bias');
  });
});

describe('a 50 ohm sweep', () => {
  const sweep = (random?: Random) => figureFile('f50', figuresOf(exact, nearFifty, random), BIAS);

  it('gives Td by one temperature, with the leakage from the gate current', () => {
    const found = extract([sweepFile({ ...BIAS, ig: -4e-6 }), sweep(new Random(3))]);
    expect(keptOf(found)).toEqual(['one-temperature']);
    expect(found.biases[0].values.Td / 2400).toBeCloseTo(1, 1);
    expect(worstMiss(found, exact)).toBeLessThan(0.01);
  });

  it.each([4, 5] as const)('gives NFmin by %d constants', (constants) => {
    const tight = trueNoise(ELEMENTS, { Tg: 290, Td: 2400 }, linspace(2e9, 14e9, 13));
    const found = extract([sweepFile(), figureFile('f50', figuresOf(tight, nearFifty))], {
      model: 'constants',
      constants,
    });
    expect('KA' in found.biases[0].estimates).toBe(constants === 5);
    expect(messagesOf(found)).toContain('cannot show gate leakage');
    expect(worstMiss(found, tight)).toBeLessThan(0.06);
  });

  it('does not believe constants that are scatter', () => {
    const tight = trueNoise(ELEMENTS, { Tg: 290, Td: 2400 });
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      const random = new Random(seed);
      const rows = figuresOf(tight, nearFifty).map((row) => ({
        ...row,
        nfDb: row.nfDb + 0.04 * random.normal(),
      }));
      expect(worstMiss(extract([sweepFile(), figureFile('f50', rows)]), tight)).toBeLessThan(0.12);
    }
  });

  it('borrows Tg and the leakage from a bias with full data', () => {
    const other = withNoiseBlock(
      sweepFile({ vgs: -0.4, vds: 3, id: 0.008 }),
      trueNoise(ELEMENTS, { Tg: 290, Td: 1200, IgL: 4e-6 }),
    );
    expect(worstMiss(extract([other, sweepFile(), sweep()]), exact, 1)).toBeLessThan(1e-3);
  });

  it('is corrected for warm, mismatched networks on both sides', () => {
    const lossy = (s11: Complex, s21: Complex, s22: Complex) =>
      buildNetwork(Float64Array.of(1e9, 30e9), [50, 50], () => matrix2(s11, s21, s21, s22));
    const input = lossy(complex(0.05, 0.1), complex(0.3, -0.8), complex(-0.08, 0.06));
    const output = lossy(complex(-0.1, 0.15), complex(0.5, 0.4), complex(0.2, 0));
    const [before, after] = [input, output].map((part) =>
      passive({ form: 'S', signal: sAt(part, 0) }, 305),
    );
    const device = smallSignalNetwork(ELEMENTS, NOISE_GRID);
    const whole = buildNoise(NOISE_GRID, 50, (_, k) => {
      const middle = withNoise({ form: 'S', signal: sAt(device, k) }, noiseAt(exact, k, 50));
      return noiseOf(connect('cascade', connect('cascade', before, middle), after));
    });
    const files = [sweepFile(), figureFile('f50', figuresOf(whole, nearFifty))];
    const bench = {
      input: { file: 'in.s2p', network: input },
      output: { file: 'out.s2p', network: output },
      temperature: 305,
    };
    expect(worstMiss(extract(files, { fix: { IgL: 4e-6 } }, { bench }), exact)).toBeLessThan(1e-4);
    const narrow = {
      input: { file: 'in.s2p', network: { ...input, frequency: Float64Array.of(1e9, 23e9) } },
    };
    expect(() => extract(files, {}, { bench: narrow })).toThrow(/in.s2p: .* 24 GHz to 26 GHz/);
  });

  it('says what a method lacks', () => {
    const short = figureFile('f50', figuresOf(exact, nearFifty).slice(0, 4));
    expect(() => extract([sweepFile(), short], { model: 'constants' })).toThrow('5 frequencies');
    expect(() => extract([sweepFile(), short], { model: 'fukui' })).toThrow(
      'needs noise parameters',
    );
    expect(() => extract([withNoiseBlock(sweepFile(), exact)], { model: 'constants' })).toThrow(
      'role f50',
    );
  });
});

import { expect, test } from 'vitest';
import { Complex, complex, linspace } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { join } from '../../../rf/test/calibration-bench.js';
import { column, csv, run } from './support.js';

const [g1, g2, g3] = [8, 1.5, -20];
const dbm = (volts: number) => rf.toDbm(volts ** 2 / 100);
const amplitude = (pin: number) => Math.sqrt(100 * rf.fromDbm(pin));
const drives = Array.from(linspace(-36, -2, 35));
const harmonics = (pin: number, a = amplitude(pin)) =>
  [g1 * a + 0.75 * g3 * a ** 3, (g2 * a ** 2) / 2, (g3 * a ** 3) / 4].map(dbm);
const iip3 = dbm(Math.sqrt((4 * g1) / (3 * -g3)));
const constant = (s: Parameters<typeof rf.flipPorts>[0], top = 9e9) =>
  rf.buildNetwork(linspace(1e9, top, 3), [50, 50], () => s);

test('a sweep gives gain, compression, efficiency and coefficients behind its losses', async () => {
  const rows = [2, 3].flatMap((f) =>
    drives.toReversed().map((pin) => [f, pin + 1, ...harmonics(pin).map((out) => out - 10), 3, 40]),
  );
  const file = csv(
    'Frequency (GHz),Pin (dBm),Pout (dBm),Pout2 (dBm),Pout3 (dBm),Vds (V),Id (mA)',
    rows,
  );
  const { result, warnings } = await run(
    'power',
    { 'sweep.csv': file },
    { inputLossDb: 1, outputLossDb: 10 },
  );
  expect(warnings).toBe('');
  expect(column(result, 'Sweep')).toEqual([
    expect.stringContaining('2 GHz'),
    expect.stringContaining('3 GHz'),
  ]);
  expect(column(result, 'IP1dB')[1]).toBeCloseTo(iip3 - 9.636, 2);
  expect([column(result, 'g1')[0], column(result, '|g2|')[0], column(result, 'g3')[0]]).toEqual(
    [g1, g2, g3].map((g) => expect.closeTo(g, 1) as number),
  );
  expect(column(result, 'Peak PAE')[0]).toBeCloseTo(
    (100 * (rf.fromDbm(harmonics(-2)[0]) - rf.fromDbm(-2))) / 0.12,
    6,
  );
});

test('two tones give the intercept, and one level does so with a warning', async () => {
  const rows = drives
    .slice(0, 25)
    .map((pin, _, __, a = amplitude(pin)) => [
      pin,
      dbm(g1 * a + 2.25 * g3 * a ** 3),
      dbm(0.75 * g3 * a ** 3),
    ]);
  const header = 'Pin (dBm),Pout (dBm),IM3 (dBm)';
  expect(
    column((await run('power', { 'imd.csv': csv(header, rows) })).result, 'IIP3')[0],
  ).toBeCloseTo(iip3, 2);
  const single = await run('power', { 'imd.csv': csv(header, [[-20, 0, -60]]) });
  expect(column(single.result, 'OIP3')).toEqual([30]);
  expect(single.warnings).toContain('is from one level');
});

test('mismatched fixtures come off at the loads that they really see', async () => {
  const [input, fet, output] = [
    rf.matrix2(complex(0.2, 0.1), 0.8, 0.8, complex(-0.1, 0.2)),
    rf.matrix2(complex(0.5, -0.6), 0.05, complex(-2, 3), complex(0.5, -0.2)),
    rf.matrix2(complex(0.25, 0), complex(0, 0.7), complex(0, 0.7), 0.1),
  ];
  const measuredDb = rf.toDb(join(join(input, fet), output).at(1, 0).abs2());
  const { result, warnings } = await run('power', {
    ...{
      'input-network.s2p': constant(input),
      'output-network.s2p': constant(output, 6e9),
      'fet.s2p': constant(fet),
    },
    'sweep.csv': csv(
      'Frequency (GHz),Pin (dBm),Pout (dBm),Pout2 (dBm)',
      [-30, -25, -20].map((pin) => [4, pin, pin + measuredDb, 2 * pin]),
    ),
  });
  expect(column(result, 'Small-signal gain')[0]).toBeCloseTo(
    rf.toDb(rf.transducerGain(fet, input.at(1, 1), output.at(0, 0))),
    8,
  );
  expect(column(result, 'Operating gain')[0]).toBeCloseTo(
    rf.toDb(rf.operatingGain(fet, output.at(0, 0))),
    8,
  );
  expect(warnings).toContain('the harmonic at 8 GHz is left out');
});

test.each(['Load', 'Source'])(
  '%s-pull gives the optimum and contours at each drive',
  async (side) => {
    const [forPower, forPae] = [complex(-0.3, 0.2), complex(-0.1, 0.42)];
    const gammas = [0.15, 0.3, 0.45, 0.6, 0.75].flatMap((radius) =>
      Array.from({ length: 16 }, (_, k) => Complex.polar(radius, (k * Math.PI) / 8)),
    );
    const rows = gammas.flatMap((gamma) =>
      [0, 5].map((pin) => [
        gamma.abs(),
        (gamma.arg() * 180) / Math.PI,
        pin,
        pin + 15 - 8 * gamma.sub(forPower).abs2(),
        55 - 30 * gamma.sub(forPae).abs2(),
      ]),
    );
    const { result } = await run('power', {
      'pull.csv': csv(
        `${side} Gamma Mag,${side} Gamma Angle (deg),Pin (dBm),Pout (dBm),PAE (%)`,
        rows,
      ),
    });
    const at = column(result, 'Quantity').flatMap((name, k) =>
      /^(Output|PAE)/.test(String(name)) ? [k] : [],
    );
    expect(at.map((k) => column(result, 'Best')[k])).toEqual(
      [15, 55, 20, 55].map((best) => expect.closeTo(best, 3) as number),
    );
    expect(column(result, 'Gamma magnitude')[at[1]]).toBeCloseTo(forPae.abs(), 3);
    expect(result.plots.every(({ kind, series }) => kind === 'smith' && series.length > 3)).toBe(
      true,
    );
  },
);

test('a chain gives its intercept in phase and in power', async () => {
  const stages = [{ gainDb: 12, oip3Dbm: 20 }, { gainDb: -2 }, { gainDb: 12, oip3Dbm: 30 }];
  const { result } = await run('power', {}, { stages });
  expect(column(result, 'OIP3 so far, in phase')[2]).toBeCloseTo(30 - rf.toDb(2), 10);
  expect(column(result, 'IIP3 so far, in power')[2]).toBeCloseTo(8 - rf.toDb(2) / 2, 10);
});

test('a sweep that starts in compression is doubted, and no data are refused', async () => {
  const { warnings } = await run('power', {
    'a.csv': csv('Pin (dBm),Pout (dBm)', [
      [0, 15],
      [2, 16],
      [4, 16.5],
      [6, 16.6],
    ]),
  });
  expect(warnings).toContain('the gain is already changing');
  await expect(run('power', {})).rejects.toThrow('there is no power measurement');
});

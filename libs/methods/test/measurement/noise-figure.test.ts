import { expect, test } from 'vitest';
import { complex, linspace, Random } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { column, csv, run } from './support.js';

const GIGAHERTZ = [2, 5, 8];
const enrDb = (gigahertz: number) => 15.4 - 0.1 * gigahertz;
const enr = csv(
  'Frequency (GHz),ENR (dB)',
  [10, 1, 4].map((f) => [f, enrDb(f)]),
);
const [device, gain, receiver, cold] = [90, 12, 1500, 297];

/** Hot and cold powers, from the temperature that reaches the receiver for each of the source's. */
const powers = (reaching: (source: number) => number) =>
  csv(
    'Frequency (GHz),Hot (dBm),Cold (dBm)',
    GIGAHERTZ.map((f) => [
      f,
      ...[290 * (1 + rf.fromDb(enrDb(f))), cold].map((source) =>
        rf.toDbm(1e-12 * (reaching(source) + receiver)),
      ),
    ]),
  );
const bench = (reaching: (source: number) => number) => ({
  'enr.csv': enr,
  'receiver.csv': powers((t) => t),
  'lna.csv': powers(reaching),
});

test('the Y-factor gives the noise temperature and gain of the device alone, with a budget', async () => {
  const { result, warnings } = await run(
    'noise-figure',
    bench((t) => gain * (t + device)),
    { coldTemperature: cold },
  );
  expect(warnings).toBe('');
  for (const kelvin of column(result, 'Noise temperature')) expect(kelvin).toBeCloseTo(device, 6);
  expect(column(result, 'Gain')[1]).toBeCloseTo(rf.toDb(gain), 8);
  expect(column(result, 'Uncertainty')[1]).toBeGreaterThan(column(result, 'From the ENR')[1]);
});

test('losses before and after the device come off at their own temperature', async () => {
  const lose = (t: number, db: number) => t * rf.fromDb(-db) + 320 * (1 - rf.fromDb(-db));
  const files = bench((t) => lose(gain * (lose(t, 0.7) + device), 2));
  const { result } = await run('noise-figure', files, {
    coldTemperature: cold,
    inputLossDb: 0.7,
    outputLossDb: 2,
    lossTemperature: 320,
  });
  expect(column(result, 'Noise temperature')[2]).toBeCloseTo(device, 6);
  expect(column(result, 'Gain')[2]).toBeCloseTo(rf.toDb(gain), 8);
});

test('mismatched networks are removed at the source that each stage really sees', async () => {
  const noise = { fmin: 1.25, rn: 20, yOpt: complex(0.01, -0.01) };
  const [input, fet, output] = [
    rf.matrix2(complex(0.2, 0.1), 0.8, 0.8, complex(-0.1, 0.2)),
    rf.matrix2(complex(0.5, -0.6), 0.05, complex(-2, 3), complex(0.5, -0.2)),
    rf.matrix2(complex(0.25, 0), complex(0, 0.7), complex(0, 0.7), 0.1),
  ];
  const whole = [
    rf.withNoise({ form: 'S', signal: fet }, noise),
    rf.passive({ form: 'S', signal: output }),
  ].reduce(
    (chain, next) => rf.connect('cascade', chain, next),
    rf.passive({ form: 'S', signal: input }),
  );
  const measured = [
    5,
    rf.toDb(rf.noiseFactor(rf.noiseOf(whole), complex(0.02))),
    rf.toDb(rf.toForm(whole, 'S').signal.at(1, 0).abs2()),
  ];
  const constant = (s: typeof fet) => rf.buildNetwork(linspace(1e9, 9e9, 3), [50, 50], () => s);
  const { result } = await run('noise-figure', {
    ...{
      'input-network.s2p': constant(input),
      'output-network.s2p': constant(output),
      'fet.s2p': constant(fet),
    },
    'meter.csv': csv('Frequency (GHz),NF (dB),Gain (dB)', [measured]),
  });
  expect(column(result, 'Noise figure')[0]).toBeCloseTo(
    rf.toDb(rf.noiseFactor(noise, rf.gammaToAdmittance(input.at(1, 1)))),
    8,
  );
});

test('the twice-power and direct methods count from -174 dBm a hertz', async () => {
  const twice = await run(
    'noise-figure',
    { 'a.csv': csv('Frequency (GHz),Generator (dBm)', [[1, -110]]) },
    { bandwidth: 1e6 },
  );
  expect(column(twice.result, 'Noise figure')[0]).toBeCloseTo(3.975, 3);
  const direct = await run('noise-figure', {
    'a.csv': csv('Frequency (GHz),Noise (dBm),Gain (dB),Bandwidth (kHz)', [[1, -90, 30, 100]]),
  });
  expect(column(direct.result, 'Noise figure')[0]).toBeCloseTo(3.975, 3);
});

test("a chain follows Friis's formula, from options or from a table", async () => {
  const expected = rf.toDb(rf.fromDb(1) * (rf.fromDb(2) + (rf.fromDb(9) - 1) / 100));
  const stages = [{ gainDb: -1 }, { gainDb: 20, nfDb: 2 }, { gainDb: -7, nfDb: 9 }];
  const table = {
    'chain.csv': csv('Stage,Gain (dB),NF (dB)', [
      ['filter', -1, 1],
      ['LNA', 20, 2],
      ['mixer', -7, 9],
    ]),
  };
  for (const { result } of [
    await run('noise-figure', {}, { stages }),
    await run('noise-figure', table),
  ]) {
    expect(column(result, 'Noise figure so far')[2]).toBeCloseTo(expected, 10);
  }
});

test('kf and af are found within their errors, and flagged at one current', async () => {
  const random = new Random(3);
  const spectrum = (id: number) =>
    Array.from(linspace(1, 7, 60), (decade) => [
      10 ** decade,
      id,
      ((2e-13 * id ** 1.6) / 10 ** decade + 3e-22) * Math.exp(0.1 * random.normal()),
    ]);
  const header = 'Frequency (Hz),Id (A),Sid (A^2/Hz)';
  const { result } = await run('noise-figure', {
    'lf.csv': csv(header, [1e-3, 3e-3, 1e-2, 3e-2].flatMap(spectrum)),
  });
  const { kf, af } = result.devices[0].parameters;
  expect(af.stdError).toBeLessThan(0.02);
  expect(Math.abs(af.value - 1.6)).toBeLessThan(3 * af.stdError);
  expect(Math.abs(kf.value - 2e-13)).toBeLessThan(3 * kf.stdError);
  expect(column(result, 'Corner')[2] / ((2e-13 * 1e-2 ** 1.6) / 3e-22)).toBeCloseTo(1, 0);
  const single = await run('noise-figure', { 'lf.csv': csv(header, spectrum(1e-2)) });
  expect(single.result.devices[0].parameters.af.determined).toBe(false);
});

test('bad rows are named, and what is missing is asked for', async () => {
  const y = (rows: number[][]) => ({ 'y.csv': csv('Frequency (GHz),Y (dB)', rows) });
  const { result, warnings } = await run(
    'noise-figure',
    y([
      [1, 10],
      [2, -0.1],
      [3, 16],
    ]),
    { enrDb: 15 },
  );
  expect(column(result, 'Noise figure').slice(0, 2)).toEqual([
    expect.closeTo(15 - rf.toDb(9), 9),
    null,
  ]);
  expect(warnings).toMatch(/there is no noise figure .* at 2 GHz/);
  expect(warnings).toMatch(/below 0 dB.* at 3 GHz/);
  expect(warnings).toContain("the receiver's own noise is not removed");
  await expect(run('noise-figure', y([[1, 10]]))).rejects.toThrow('y.csv: the ENR is not known');
  await expect(run('noise-figure', { ...y([[12, 10]]), 'enr.csv': enr })).rejects.toThrow(
    'enr.csv: the data cover only 1 GHz to 10 GHz, and are needed at 12 GHz',
  );
  await expect(run('noise-figure', y([[1, 10]]), { enrDb: 15, receiverNfDb: 8 })).rejects.toThrow(
    'its gain is needed',
  );
  await expect(run('noise-figure', {})).rejects.toThrow('there is no noise measurement');
});

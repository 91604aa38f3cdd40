import { expect, test } from 'vitest';
import { complex, ComplexMatrix, linspace } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { join, worstMiss } from '../../../rf/test/calibration-bench.js';
import { column, run } from './support.js';

const frequency = linspace(0, 20e9, 11);
const [gm, cgs] = [0.06, 2e-13];
const y = (f: number) =>
  rf.matrix2(
    complex(1e-5, 2 * Math.PI * f * cgs),
    complex(-1e-6, -f * 1e-13),
    gm,
    complex(0.004, f * 2e-13),
  );
const noise = { fmin: 1.2, rn: 12, yOpt: complex(0.008, -0.006) };
const fet = {
  ...rf.buildNetwork(frequency, [50, 50], (f) => rf.toS('Y', y(f), [50, 50])),
  noise: rf.buildNoise(Float64Array.of(4e9, 10e9), 50, () => noise),
  bias: { vgs: 0, vds: 2 },
};
const constant = (s: ComplexMatrix) =>
  rf.buildNetwork(frequency, new Array<number>(s.size).fill(50), () => s);
const pad = constant(rf.matrix2(0, Math.SQRT1_2, Math.SQRT1_2, 0));

test('with no options it gives gains, fT, noise parameters and circles, and no dataset', async () => {
  const { result, written } = await run('network', {
    'fet.s2p': fet,
    'one.s1p': constant(ComplexMatrix.of([[0.2]])),
  });
  expect(column(result, 'fT')[0] / (gm / (2 * Math.PI * cgs))).toBeCloseTo(1, 4);
  expect(column(result, 'fT is')[0]).toBe('extrapolated');
  expect(column(result, 'N')[0]).toBeCloseTo(4 * 12 * 0.008, 9);
  expect(column(result, 'Noise figure')[0]).toBeCloseTo(
    rf.toDb(1.2 + (12 * (0.012 ** 2 + 0.006 ** 2)) / 0.02),
    9,
  );
  expect(result.plots.map(({ title }) => title)).toEqual(
    expect.arrayContaining([
      'Limits of gain',
      'Noise circles at 4 GHz',
      'Stability circles (dashed: source)',
    ]),
  );
  expect(written.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['fet_network.csv', 'fet_noise.csv', 'one_network.csv']),
  );
  expect(written.filter(({ dataset }) => dataset)).toEqual([]);
});

test('it tabulates other forms, equivalents, and waves against complex references', async () => {
  const { result } = await run(
    'network',
    { 'fet.s2p': fet },
    { form: 'ABCD', equivalent: 'pi', correlation: 'Y' },
  );
  expect(column(result, 'Re B')[3]).toBeCloseTo(-1 / gm, 9);
  expect(column(result, 'Re Ym')[3]).toBeCloseTo(gm + 1e-6, 10);
  expect(column(result, 'Re CY22')[0]).toBeCloseTo(12 * gm ** 2, 9);
  const z = y(frequency[5]).inverse().at(0, 0);
  const onePort = constant(rf.toS('Z', ComplexMatrix.of([[z]]), [50]));
  const matched = await run(
    'network',
    { 'z.s1p': onePort },
    { reference: `${z.re}${z.im < 0 ? '+' : '-'}${Math.abs(z.im)}j` },
  );
  expect(
    Math.hypot(column(matched.result, 'Re S11')[0], column(matched.result, 'Im S11')[0]),
  ).toBeLessThan(1e-9);
  const [renormalised] = (
    await (await run('network', { 'fet.s2p': fet }, { reference: [25, 75] })).output('fet.s2p')
  ).sweeps;
  expect(renormalised.z0).toEqual([25, 75]);
  expect(worstMiss(rf.renormalise(renormalised, 50), fet)).toBeLessThan(1e-10);
  expect(rf.noiseAt(renormalised.noise!, 0, 25).yOpt.im).toBeCloseTo(-0.006, 10);
});

test('a cascade follows the order of the files, and a passive part adds its noise', async () => {
  const { output, result } = await run(
    'network',
    { 'fet.s2p': fet, 'pad.s2p': pad },
    { connect: 'cascade', files: ['pad', 'fet', 'pad'] },
  );
  const expected = rf.buildNetwork(frequency, [50, 50], (_, k) =>
    join(join(rf.sAt(pad, k), rf.sAt(fet, k)), rf.sAt(pad, k)),
  );
  expect(worstMiss((await output('cascade.s2p')).sweeps[0], expected)).toBeLessThan(1e-9);
  const [s, alone] = [rf.sAt(fet, 2), rf.noiseFactor(noise, complex(0.02))];
  const second = 1 / rf.availableGain(rf.sAt(pad, 2), s.at(1, 1));
  expect(column(result, 'Noise figure')[0]).toBeCloseTo(
    rf.toDb(2 * (alone + (second - 1) / rf.availableGain(s, complex(0)))),
    8,
  );
  const { noise: _, ...silent } = fet;
  const { warnings } = await run(
    'network',
    { 'fet.s2p': fet, 'silent.s2p': silent },
    { connect: 'parallel' },
  );
  expect(warnings).toContain('no noise is computed');
});

test('common gate and the three-port lead back to common source through their files', async () => {
  const gate = await run('network', { 'fet.s2p': fet }, { to: 'common-gate' });
  expect((await gate.output('fet.s2p')).labels.role).toBe('other');
  const back = await run('network', gate.dataset('network'), {
    from: 'common-gate',
    to: 'common-source',
  });
  const [source] = (await back.output('fet.s2p')).sweeps;
  expect(worstMiss(source, fet)).toBeLessThan(1e-9);
  expect(rf.noiseAt(source.noise!, 1, 50).rn).toBeCloseTo(12, 6);

  const three = await run('network', { 'fet.s2p': fet }, { to: 'three-port' });
  expect(column(three.result, 'Re CS33')[0]).toBeGreaterThan(0);
  const grounded = await run('network', three.dataset('network'), {
    terminate: { port: 3, impedance: 0 },
  });
  expect(worstMiss((await grounded.output('fet.s2p')).sweeps[0], fet)).toBeLessThan(1e-9);
});

test('a singular conversion names its frequencies, and options that do not fit are refused', async () => {
  const thru = rf.matrix2(0, 1, 1, 0);
  const partly = rf.buildNetwork(frequency, [50, 50], (f, k) => (f < 3e9 ? thru : rf.sAt(pad, k)));
  const { result, warnings } = await run('network', { 'a.s2p': partly }, { form: 'Z' });
  expect(warnings).toContain('no Z-parameters (the conversion is singular) at 0 Hz to 2 GHz');
  expect(column(result, 'Re Z11').slice(1, 3)).toEqual([null, expect.closeTo(150, 8)]);
  for (const [options, message] of [
    [
      { form: 'Y' },
      'a.s2p: the network has no Y-parameters (the conversion is singular) at 0 Hz to 20 GHz',
    ],
    [{ to: 'common-drain' }, 'singular) at 0 Hz to 20 GHz'],
    [{ reference: [1, 2, 3] }, '3 values, for 2 ports'],
    [{ reference: '5j' }, 'positive real part'],
    [{ source: 'fifty' }, '"fifty" is no impedance'],
    [{ connect: 'series' }, 'two networks or more'],
    [{ terminate: { port: 3, impedance: 0 } }, 'port 3 of a 2-port'],
  ] as const) {
    await expect(run('network', { 'a.s2p': constant(thru) }, options)).rejects.toThrow(message);
  }
});

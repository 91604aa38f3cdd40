import { expect, test } from 'vitest';
import { ComplexMatrix, linspace } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { Analyser, delayed, worstMiss } from '../../../rf/test/calibration-bench.js';
import { canCalibrate } from '../../src/measurement/calibrate/method.js';
import { canDeembed } from '../../src/measurement/deembed.js';
import { type Files, read, run } from './support.js';

const vna = new Analyser(false, 8, 40);
const KIT = {
  open: { delay: 20e-12, c0: 40e-15 },
  short: { delay: 25e-12, l0: 3e-12 },
  load: { r: 51 },
  thru: { delay: 30e-12 },
};
const actual = (name: keyof rf.Kit, frequency = vna.frequency) =>
  rf.modelStandard(KIT, name, frequency, 50);
const entry = (network: rf.Network, port: number) =>
  rf.buildNetwork(network.frequency, [50], (_, k) =>
    ComplexMatrix.of([[rf.sAt(network, k).at(port, port)]]),
  );
const fet = { ...vna.measure(vna.device), bias: { vgs: -0.3, vds: 2 } };
const ONE_PORTS = ['open', 'short', 'load'] as const;
const each = (
  name: (standard: string) => string,
  data: (standard: keyof rf.Kit) => rf.Network,
  standards: readonly (keyof rf.Kit)[] = ONE_PORTS,
) => Object.fromEntries(standards.map((standard) => [name(standard), data(standard)]));
const raw = (standard: keyof rf.Kit) => vna.measure(actual(standard));
const solt = each((name) => `${name}.s2p`, raw, [...ONE_PORTS, 'thru']);
const switches = {
  'switch_terms.s2p': vna.network((f) => rf.matrix2(0, vna.reverse(f), vna.forward(f), 0)),
};
const line = (length: number) => vna.measure(vna.line(length));
const trl = {
  'thru.s2p': line(0),
  'line.s2p': line(1.4e-3),
  'reflect.s2p': vna.measure(vna.reflect(-1)),
  ...switches,
};
const finer = linspace(0, 50e9, 101);

const BENCHES: Record<string, [Files, object?]> = {
  'SOLT with a modelled kit': [solt, KIT],
  'SOLT with one-port files, and kit data on another grid': [
    {
      ...each(
        (name) => `${name}_port1.s1p`,
        (name) => entry(raw(name), 0),
      ),
      ...each(
        (name) => `P2-${name}.s1p`,
        (name) => entry(raw(name), 1),
      ),
      ...each(
        (name) => `${name} 4711.s1p`,
        (name) => rf.renormalise(actual(name), 50),
      ),
      'thru.s2p': raw('thru'),
      'thru 4712.s2p': actual('thru', finer),
    },
  ],
  'SOLT with kit data in a folder': [
    {
      ...solt,
      ...each(
        (name) => `kit/${name}.s1p`,
        (name) => rf.renormalise(actual(name), 75),
      ),
      'kit/thru.s2p': actual('thru'),
    },
  ],
  'SOLT from a manifest, with names that say nothing': [
    {
      ...{
        'a.s2p': raw('open'),
        'b.s2p': raw('short'),
        'c.s2p': raw('load'),
        'd.s2p': raw('thru'),
      },
      ...{ 'e.s1p': actual('open'), 'f.s1p': actual('short'), 'g.s1p': actual('load') },
      'manifest.csv':
        'file,role,definition,kind,delay_ps\na.s2p,open,e.s1p,,\nb.s2p,short,f.s1p,,\nc.s2p,load,,,\ng.s1p,load,,definition,\nd.s2p,thru,,,30',
    },
  ],
  TRL: [trl],
  'TRL with an open, and a switch term in each of two files': [
    {
      ...{ 'thru.s2p': line(0), 'line.s2p': line(1.4e-3), 'open.s2p': vna.measure(vna.reflect(1)) },
      'gamma_f.s1p': vna.network((f) => ComplexMatrix.of([[vna.forward(f)]])),
      'gamma_r.s1p': vna.network((f) => ComplexMatrix.of([[vna.reverse(f)]])),
    },
  ],
  'multiline TRL with lengths in the names': [
    {
      'line_1p5mm.s2p': line(1e-3),
      'line_500um.s2p': line(0),
      'line_7500u.s2p': line(7e-3),
      'short.s2p': trl['reflect.s2p'],
      ...switches,
    },
  ],
  LRM: [
    {
      'thru.s2p': raw('thru'),
      'match.s2p': raw('load'),
      'short.s2p': trl['reflect.s2p'],
      ...switches,
    },
    { load: KIT.load, thru: KIT.thru },
  ],
};

test.each(Object.keys(BENCHES))('%s is recognised, and gives back the device', async (name) => {
  const [standards, options] = BENCHES[name];
  const files = { ...standards, 'wafer3/fet 2x50.s2p': fet };
  expect(canCalibrate(await read(files))).toBe(true);
  const { output, dataset } = await run('calibrate', files, options);
  const { sweeps, labels } = await output('fet 2x50.s2p');
  expect(worstMiss(sweeps[0], vna.device)).toBeLessThan(1e-8);
  expect(sweeps[0].bias).toEqual(fet.bias);
  expect(labels).toMatchObject({ device: '2x50', role: 'hot', fingers: 2, wafer: '3' });
  const corrected = await read(dataset('calibrated'));
  expect([canCalibrate(corrected), canDeembed(corrected)]).toEqual([false, false]);

  const later = await run('calibrate', { ...dataset('error-terms'), 'later.s2p': fet });
  expect(worstMiss((await later.output('later.s2p')).sweeps[0], vna.device)).toBeLessThan(1e-8);
});

test('one-port standards correct a reflection, or without a device give the probe', async () => {
  const probe = vna.network((f) =>
    rf.matrix2(delayed(0.1, 1e-11, f), delayed(0.9, 1e-10, f), delayed(0.9, 1e-10, f), 0.2),
  );
  const through = (load: rf.Network) =>
    rf.buildNetwork(vna.frequency, [50], (_, k) =>
      ComplexMatrix.of([[rf.inputReflection(rf.sAt(probe, k), rf.sAt(load, k).at(0, 0))]]),
    );
  const standards = each(
    (name) => `${name}.s1p`,
    (name) => through(actual(name)),
  );
  const diode = entry(vna.device, 0);
  const sol = await run('calibrate', { ...standards, 'diode.s1p': through(diode) }, KIT);
  expect(worstMiss((await sol.output('diode.s1p')).sweeps[0], diode)).toBeLessThan(1e-9);
  const found = await (await run('calibrate', standards, KIT)).output('input-network.s2p');
  expect(found.labels.role).toBe('input-network');
  expect(worstMiss(found.sweeps[0], probe)).toBeLessThan(1e-9);
});

test('dummies beside the standards are corrected, and stay dummies', async () => {
  const dummies = { 'open.s2p': raw('open'), 'short.s2p': raw('short') };
  const { dataset } = await run('calibrate', { ...trl, ...dummies, 'fet.s2p': fet });
  expect(canDeembed(await read(dataset('calibrated')))).toBe(true);
  expect(canCalibrate(await read({ ...dummies, 'load.s2p': raw('load'), 'fet.s2p': fet }))).toBe(
    false,
  );
});

test('what is assumed is said', async () => {
  const { 'switch_terms.s2p': _, ...bare } = trl;
  const { warnings } = await run('calibrate', { ...bare, 'fet.s2p': fet });
  expect(warnings).toContain('there are no switch terms');
  expect(warnings).toContain('reflect.s2p: is taken to be near a short');
  expect(warnings).toMatch(/within 20 degrees of 0 or 180 from the thru, at 1 GHz to 5 GHz/);
  expect((await run('calibrate', solt)).warnings).toContain('taken as ideal');
  const swapped = { ...solt, 'open.s2p': raw('load'), 'load.s2p': raw('open') };
  expect((await run('calibrate', swapped, KIT)).warnings).toContain('a standard is mislabelled');
});

test('what cannot be inferred is asked for by name', async () => {
  const { 'thru.s2p': thru, ...noThru } = trl;
  const refusals: [Files, object, string][] = [
    [
      { ...noThru, 'line_a.s2p': thru },
      {},
      'give the length of line.s2p, line_a.s2p in the manifest\'s column "length_um"',
    ],
    [trl, { shift: 1e-4 }, 'give the length of line.s2p'],
    [trl, { lengths: { lime: 1e-3 } }, 'no thru or line is named "lime"'],
    [trl, { technique: 'solt' }, 'solt needs an open, a short and a load at each port'],
    [{ 'fet.s2p': fet }, {}, 'the standards are not enough'],
    [
      { ...solt, 'open_b.s2p': vna.measure(vna.reflect(-1)) },
      KIT,
      'open.s2p, open_b.s2p, short.s2p, load.s2p) disagree',
    ],
    [{ ...trl, 'line.s2p': thru }, {}, 'singular at 1 GHz to 40 GHz'],
    [
      { 'error-terms.csv': 'frequency,edf_re,edf_im\n1e9,0,0', 'fet.s2p': fet },
      {},
      'error-terms.csv: error terms need',
    ],
  ];
  for (const [files, options, message] of refusals) {
    await expect(run('calibrate', files, options)).rejects.toThrow(message);
  }
});

test('a file that cannot be corrected is named, and does not stop the others', async () => {
  const far = { ...fet, frequency: fet.frequency.map((hertz) => hertz + 1e11) };
  const wide = { ...fet, frequency: fet.frequency.map((hertz) => 1.1 * hertz) };
  const { warnings, dataset } = await run(
    'calibrate',
    { ...solt, 'far.s2p': far, 'a/fet.s2p': wide, 'b/fet.s2p': fet },
    KIT,
  );
  expect(Object.keys(dataset('calibrated'))).toEqual(['a_fet.s2p', 'b_fet.s2p', 'manifest.csv']);
  expect(warnings).toContain('far.s2p: passed over: none of its frequencies');
  expect(warnings).toContain('outside the band of the calibration, at 40.7 GHz to 44 GHz');
  expect(warnings).toContain('a/fet.s2p: the error terms are interpolated');
});

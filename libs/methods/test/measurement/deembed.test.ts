import { expect, test } from 'vitest';
import { complex, linspace, Random } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { worstMiss } from '../../../rf/test/calibration-bench.js';
import { randomDevice } from '../../../rf/test/support.js';
import { mdmText } from '../../src/measurement/mdm-text.js';
import { run } from './support.js';

const frequency = linspace(1e9, 10e9, 10);
const inner: rf.Ports = { form: 'S', signal: randomDevice(new Random(2)) };
const pads =
  (farads: number) =>
  (f: number): rf.Ports => ({
    form: 'Y',
    signal: rf.matrix2(complex(1e-5, 6 * f * farads), 0, 0, complex(0, 9 * f * farads)),
  });
const leads = (f: number): rf.Ports => ({
  form: 'Z',
  signal: rf.matrix2(complex(1, f * 3e-10), 0.2, 0.2, complex(0.7, f * 2e-10)),
});
const sweep = (at: (f: number) => rf.Ports) =>
  rf.buildNetwork(frequency, [50, 50], (f) => rf.toForm(at(f), 'S').signal);
const site = (farads: number) => ({
  open: sweep(pads(farads)),
  short: sweep((f) => rf.connect('parallel', leads(f), pads(farads)(f))),
  fet: sweep((f) => rf.connect('parallel', rf.connect('series', inner, leads(f)), pads(farads)(f))),
});
const [a, b] = [site(20e-15), site(35e-15)];
const bare = sweep(() => inner);

test('each device loses its own dummies, by open-short unless told', async () => {
  const files = {
    ...{ 'open_2x25.s2p': a.open, 'short_2x25.s2p': a.short, 'fet_2x25.s2p': a.fet },
    ...{ 'open.s2p': b.open, 'short.s2p': b.short, '=fet_4x50.s2p': b.fet },
  };
  const { output } = await run('deembed', files);
  for (const name of ['fet_2x25.s2p', '=fet_4x50.s2p'])
    expect(worstMiss((await output(name)).sweeps[0], bare)).toBeLessThan(1e-10);
  const padsOnly = await (
    await run('deembed', files, { technique: 'open' })
  ).output('fet_2x25.s2p');
  expect(
    worstMiss(
      padsOnly.sweeps[0],
      sweep((f) => rf.connect('series', inner, leads(f))),
    ),
  ).toBeLessThan(1e-10);
});

test('an MDM file comes back as one, with every bias', async () => {
  const biases = [-0.5, 0].map((vgs) => ({ vgs, vds: 2, id: 0.03 + vgs / 20 }));
  const text = mdmText(
    biases.map((bias) => ({ ...a.fet, bias, variables: {} })),
    [],
  )!;
  const { output } = await run('deembed', {
    'open.s2p': a.open,
    'short.s2p': a.short,
    'sweep.mdm': text,
  });
  const { sweeps, format, warnings } = await output('sweep.mdm');
  expect([format, warnings.filter(({ message }) => message.includes('header'))]).toEqual([
    'mdm',
    [],
  ]);
  expect(sweeps.map(({ bias }) => bias)).toEqual(biases);
  expect(worstMiss(sweeps[1], bare)).toBeLessThan(1e-10);
});

test('a fixture in cascade comes off with its noise', async () => {
  const noise = { fmin: 1.15, rn: 9, yOpt: complex(0.01, -0.004) };
  const lossy = (f: number) =>
    rf.passive(
      {
        form: 'S',
        signal: rf.matrix2(
          0.2,
          complex(0.7, -f * 3e-11),
          complex(0.7, -f * 3e-11),
          complex(0, 0.1),
        ),
      },
      77,
    );
  const whole = (f: number) => rf.connect('cascade', lossy(f), rf.withNoise(inner, noise));
  const measured = {
    ...sweep(whole),
    noise: rf.buildNoise(frequency.subarray(2, 5), 50, (f) => rf.noiseOf(whole(f))),
  };
  const { output } = await run('deembed', {
    'input-network.s2p': sweep(lossy),
    'lna_77K.s2p': measured,
  });
  const [found] = (await output('lna_77K.s2p')).sweeps;
  expect(worstMiss(found, bare)).toBeLessThan(1e-9);
  expect(rf.noiseAt(found.noise!, 1, 50).fmin).toBeCloseTo(noise.fmin, 8);
});

test('missing, doubled and swapped dummies are named', async () => {
  await expect(run('deembed', { 'fet.s2p': a.fet })).rejects.toThrow('there is nothing to remove');
  await expect(
    run('deembed', { 'fet.s2p': a.fet, 'open.s2p': a.open }, { technique: 'open-short' }),
  ).rejects.toThrow('the role short');
  await expect(
    run('deembed', { 'fet.s2p': a.fet, 'open_a.s2p': a.open, 'open_b.s2p': b.open }),
  ).rejects.toThrow('open_a.s2p, open_b.s2p');
  const { warnings } = await run('deembed', {
    'fet.s2p': a.fet,
    'open.s2p': a.short,
    'short.s2p': a.open,
  });
  expect(warnings).toContain('open.s2p: is used as the open dummy, but looks like a short');
});

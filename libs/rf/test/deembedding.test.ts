import { expect, test } from 'vitest';
import { complex, linspace, Random } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { worstMiss } from './calibration-bench.js';
import { randomDevice } from './support.js';

const frequency = linspace(2e9, 40e9, 20);
const random = new Random(3);
const noise = { fmin: 1.2, rn: 14, yOpt: complex(0.007, -0.009) };
const devices = Array.from(frequency, () =>
  rf.withNoise({ form: 'S', signal: randomDevice(random) }, noise),
);
const KELVIN = 350;

const pads = (hertz: number) => {
  const y = (siemens: number, farads: number) => complex(siemens, 2 * Math.PI * hertz * farads);
  const arms = {
    first: y(3e-4, 25e-15),
    middle: y(2e-5, 3e-15),
    second: y(1e-4, 31e-15),
    transfer: complex(0),
  };
  return rf.passive({ form: 'Y', signal: rf.piAdmittance(arms) }, KELVIN);
};
const leads = (hertz: number) => {
  const z = (ohms: number, henries: number) => complex(ohms, 2 * Math.PI * hertz * henries);
  const arms = {
    first: z(2, 40e-12),
    middle: z(0.4, 6e-12),
    second: z(1, 55e-12),
    transfer: complex(0),
  };
  return rf.passive({ form: 'Z', signal: rf.teeImpedance(arms) }, KELVIN);
};
const lSection = (hertz: number) => rf.connect('parallel', leads(hertz * 30), pads(hertz * 2));
const sweep = (at: (hertz: number, point: number) => rf.Ports, z0 = [50, 50]) =>
  rf.buildNetwork(frequency, z0, (hertz, point) => rf.toForm(at(hertz, point), 'S', z0).signal);
const noisySweep = (at: (hertz: number, point: number) => rf.NoisyPorts, z0 = [50, 50]) => ({
  ...sweep(at, z0),
  noise: rf.buildNoise(frequency, z0[0], (hertz, point) => rf.noiseOf(at(hertz, point))),
});
const open = (at: (hertz: number) => rf.Ports) => ({
  kind: 'open' as const,
  network: sweep(at, [75, 75]),
});
const short = (at: (hertz: number) => rf.Ports) => ({ kind: 'short' as const, network: sweep(at) });

const CASES: Record<string, [rf.Fixture, (hertz: number, device: rf.NoisyPorts) => rf.NoisyPorts]> =
  {
    open: [{ dummies: [open(pads)] }, (f, device) => rf.connect('parallel', device, pads(f))],
    short: [{ dummies: [short(leads)] }, (f, device) => rf.connect('series', device, leads(f))],
    'open-short': [
      { dummies: [open(pads), short((f) => rf.connect('parallel', leads(f), pads(f)))] },
      (f, device) => rf.connect('parallel', rf.connect('series', device, leads(f)), pads(f)),
    ],
    'short-open': [
      { dummies: [short(leads), open((f) => rf.connect('series', pads(f), leads(f)))] },
      (f, device) => rf.connect('series', rf.connect('parallel', device, pads(f)), leads(f)),
    ],
    cascade: [
      { input: sweep(lSection), output: sweep((f) => lSection(2 * f)) },
      (f, device) =>
        rf.connect('cascade', rf.connect('cascade', lSection(f), device), lSection(2 * f)),
    ],
  };

test.each(Object.keys(CASES))('%s gives back the signal and the noise of a device', (name) => {
  const [fixture, embed] = CASES[name];
  const z0 = [60, 45];
  const measured = noisySweep((hertz, point) => embed(hertz, devices[point]), z0);
  const expected = noisySweep((_, point) => devices[point], z0);
  const { network, warnings } = rf.deembed(measured, { ...fixture, temperature: KELVIN });
  expect(warnings).toEqual([]);
  expect(worstMiss(network, expected)).toBeLessThan(1e-9);
  for (const part of ['nfminDb', 'gammaOpt', 'rn'] as const) {
    expected.noise[part].forEach((value, k) =>
      expect(network.noise![part][k]).toBeCloseTo(value, 6),
    );
  }
});

test('ideal dummies leave a thru as it is, though none of them has both Z and Y', () => {
  const constant = (a: number, b: number) => () => ({
    form: 'S' as const,
    signal: rf.matrix2(a, b, b, a),
  });
  const thru = sweep(constant(0, 1));
  const { network } = rf.deembed(thru, { dummies: [open(constant(1, 0)), short(constant(-1, 0))] });
  expect(worstMiss(network, thru)).toBeLessThan(1e-12);
});

test('a fixture is never extrapolated, and a singular one names its frequencies', () => {
  const device = sweep((_, point) => devices[point]);
  const narrow = rf.selectPoints(sweep(pads), [1, 5, 17]);
  expect(() => rf.deembed(device, { dummies: [{ kind: 'open', network: narrow }] })).toThrow(
    'cover only 4 GHz to 36 GHz, and are needed at 2 GHz, 38 GHz to 40 GHz',
  );
  expect(() => rf.deembed(device, { dummies: [open(pads), short(pads)] })).toThrow(
    'singular at 2 GHz to 40 GHz',
  );
});

test('noise that the fixture alone would exceed is flagged', () => {
  const quiet = noisySweep((_, point) => devices[point]);
  const { warnings } = rf.deembed(quiet, { dummies: [short(leads)], temperature: 5000 });
  expect(warnings.join()).toMatch(/no noise parameters exist .* at 2 GHz/);
});

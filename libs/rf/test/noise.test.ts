import { expect, test } from 'vitest';
import { Complex, complex, ComplexMatrix, Random } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { expectSame, randomComplex, randomDevice } from './support.js';

const random = new Random(1);
const noise = { fmin: 1.3, rn: 18, yOpt: complex(0.008, -0.011) };
const device = rf.withNoise({ form: 'S', signal: randomDevice(random) }, noise);
const padS = rf.matrix2(
  complex(0.1, 0.2),
  complex(0.5, -0.4),
  complex(0.5, -0.4),
  complex(-0.2, 0.1),
);
const pad = rf.passive({ form: 'S', signal: padS });

test('every change of form keeps the signal and the noise', () => {
  const references = [complex(40, 15), complex(75, -30)];
  for (const from of rf.FORMS) {
    for (const to of rf.FORMS) {
      const back = rf.toForm(rf.toForm(rf.toForm(device, from, references), to, [30, 60]), 'ABCD');
      expectSame(back.signal, device.signal);
      expectSame(back.correlation, device.correlation);
    }
  }
});

test('the forms agree with their textbook relations', () => {
  const [y, s, t] = (['Y', 'S', 'T'] as const).map((form) => rf.toForm(device, form));
  expectSame(y.signal, rf.fromS('Y', s.signal, [50, 50]));
  const chainToY = rf.matrix2(y.signal.at(0, 0).neg(), 1, y.signal.at(1, 0).neg(), 0);
  expectSame(y.correlation, rf.congruence(chainToY, device.correlation));
  const yToS = ComplexMatrix.identity(2).add(s.signal);
  expectSame(s.correlation, rf.congruence(yToS, y.correlation).scale(50));
  const [s11, , s21, s22] = s.signal.entries;
  expectSame(
    t.signal,
    rf.matrix2(1, s22.neg(), s11, rf.determinant2(s.signal).neg()).scale(s21.inverse()),
  );
  const sToT = rf.matrix2(0, t.signal.at(0, 0).neg(), 1, t.signal.at(1, 0).neg());
  expectSame(t.correlation, rf.congruence(sToT, s.correlation));
});

test('thermal noise is the same whichever form it is found in', () => {
  for (const form of rf.FORMS) {
    const { signal } = rf.toForm(pad, form);
    expectSame(
      rf.toForm(rf.passive({ form, signal }, 145), 'S').correlation,
      pad.correlation.scale(0.5),
    );
  }
});

test("a cascade obeys Friis's formula, with each stage at the source that it sees", () => {
  const source = randomComplex(random, 0.3, 0.6);
  const second = rf.noiseFactor(noise, rf.gammaToAdmittance(rf.outputReflection(padS, source)));
  const whole = rf.noiseOf(rf.connect('cascade', pad, device));
  expect(rf.noiseFactor(whole, rf.gammaToAdmittance(source))).toBeCloseTo(
    second / rf.availableGain(padS, source),
    10,
  );
});

test('removing a network undoes connecting it', () => {
  for (const left of [
    rf.remove('input', rf.connect('cascade', pad, device), pad),
    rf.remove('output', rf.connect('cascade', device, pad), pad),
    rf.remove('series', rf.connect('series', device, pad), pad),
    rf.remove('parallel', rf.connect('parallel', device, pad), pad),
  ]) {
    expectSame(rf.toForm(left, 'ABCD').signal, device.signal);
    expectSame(rf.chainCorrelation(rf.noiseOf(left)), device.correlation);
  }
});

test('every source on a noise circle gives its noise factor', () => {
  const { centre, radius } = rf.noiseCircle(noise, 1.7, 75);
  for (const angle of [0, 2, 4]) {
    const source = rf.gammaToAdmittance(centre.add(Complex.polar(radius, angle)), 75);
    expect(rf.noiseFactor(noise, source)).toBeCloseTo(1.7, 10);
  }
});

test('every configuration leads back to common source', () => {
  for (const first of rf.CONFIGURATIONS) {
    for (const second of rf.CONFIGURATIONS) {
      const there = rf.reconfigure(rf.reconfigure(device, 'common-source', first), first, second);
      const back = rf.toForm(rf.reconfigure(there, second, 'common-source'), 'ABCD');
      expectSame(back.signal, device.signal);
      expectSame(back.correlation, device.correlation);
    }
  }
});

test("ending the three-port's source in a warm impedance is series feedback", () => {
  const z = complex(12, 30);
  const lead = rf.passive({ form: 'Z', signal: rf.matrix2(z, z, z, z) }, 400);
  const expected = rf.toForm(rf.connect('series', device, lead), 'S');
  const threePort = rf.reconfigure(device, 'common-source', 'three-port');
  const ended = rf.terminate(threePort, 2, rf.impedanceToGamma(z), 400);
  expectSame(ended.signal, expected.signal);
  expectSame(ended.correlation, expected.correlation);
});

import { expect, test } from 'vitest';
import { Complex, complex, linspace, mean, Random } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';

const volts = (dbm: number) => Math.sqrt(100 * rf.fromDbm(dbm));
const phases = linspace(0, 2 * Math.PI, 257).slice(1);

/** The power at a bin of an amplifier's output, from its waveform. */
function level(amplifier: (x: number) => number, pin: number, tones: number[], bin: number) {
  const input = (t: number) => volts(pin) * tones.reduce((x, tone) => x + Math.cos(tone * t), 0);
  const amplitude = 2 * mean(phases.map((t) => amplifier(input(t)) * Math.cos(bin * t)));
  return rf.toDbm(amplitude ** 2 / 100);
}

const cubic = (x: number) => 8 * x + 1.5 * x ** 2 - 20 * x ** 3;
const pinDbm = linspace(-40, -2, 39);
const sweepOf = (tones: number[], bin: number) =>
  pinDbm.map((pin) => level(cubic, pin, tones, bin));

test('a cubic gives back its gain, compression point, intercepts and coefficients', () => {
  const compression = rf.compressionOf({ pinDbm, poutDbm: sweepOf([1], 1) });
  const { gainDb, p1dB } = compression;
  const [second, third] = [2, 3].map((n) => rf.interceptOf(pinDbm, sweepOf([1], n), n, gainDb));
  const im3 = rf.interceptOf(pinDbm, sweepOf([10, 11], 9), 3, gainDb)!;
  expect(gainDb).toBeCloseTo(20 * Math.log10(8), 2);
  expect(im3.inDbm - p1dB!.inDbm).toBeCloseTo(9.64, 2);
  expect(im3.outDbm - p1dB!.outDbm).toBeCloseTo(10.64, 2);
  expect(compression.saturated).toBe(false);
  expect(rf.taylorOf(compression, { second }).g2).toBeCloseTo(1.5, 2);
  for (const products of [{ third }, { im3 }, {}]) {
    expect(rf.taylorOf(compression, products).g3! / -20).toBeCloseTo(1, 1);
  }
});

test('an intercept is taken above the noise floor, and not at all where the slope is wrong', () => {
  const random = new Random(1);
  const clean = sweepOf([10, 11], 9);
  const floored = clean.map((dbm) => rf.toDbm(rf.fromDbm(dbm) + rf.fromDbm(-85 + random.normal())));
  const [expected, found] = [clean, floored].map((im3) => rf.interceptOf(pinDbm, im3, 3, 18)!);
  expect(Math.abs(found.outDbm - expected.outDbm)).toBeLessThan(0.05);
  expect(
    rf.interceptOf(
      pinDbm,
      pinDbm.map((pin) => pin - 50),
      3,
      18,
    ),
  ).toBeUndefined();
});

test('a limiter saturates at the power of a square wave', () => {
  const drive = linspace(-30, 30, 31);
  const { saturated, mostOutDbm } = rf.compressionOf({
    pinDbm: drive,
    poutDbm: drive.map((pin) => level((x) => Math.tanh(5 * x), pin, [1], 1)),
  });
  expect(saturated).toBe(true);
  expect(mostOutDbm).toBeCloseTo(rf.toDbm((4 / Math.PI) ** 2 / 100), 2);
});

test('intercepts in cascade agree with two cubics in a row', () => {
  const second = (x: number) => 3 * x - 0.2 * x ** 3;
  const oip3 = (amplifier: (x: number) => number) =>
    rf.spotIntercept(level(amplifier, -55, [10, 11], 10), level(amplifier, -55, [10, 11], 9), 3);
  const first = (x: number) => 8 * x - 20 * x ** 3;
  const stages = [
    { gainDb: rf.toDb(64), oip3Dbm: oip3(first) },
    { gainDb: rf.toDb(9), oip3Dbm: oip3(second) },
  ];
  expect(rf.cascadeIntercepts(stages, 'in phase')[1]).toBeCloseTo(
    oip3((x) => second(first(x))),
    2,
  );
  const alike = [
    { gainDb: 5, oip3Dbm: 20 },
    { gainDb: 10, oip3Dbm: 30 },
  ];
  expect(rf.cascadeIntercepts(alike, 'in power')[1]).toBeCloseTo(30 - rf.toDb(2) / 2, 10);
});

const loads = [0.2, 0.4, 0.6, 0.8].flatMap((radius) =>
  Array.from({ length: 24 }, (_, k) => Complex.polar(radius, (k * Math.PI) / 12 + radius)),
);
/** Of a linear source, whose contours are known circles. */
const delivered = (best: Complex) => (gamma: Complex) =>
  rf.toDb(
    1 -
      gamma
        .sub(best)
        .div(Complex.ONE.sub(gamma.mul(best.conj())))
        .abs2(),
  );
const surfaceOf = (value: (gamma: Complex) => number) =>
  new rf.PullSurface(loads.map((gamma) => ({ gamma, value: value(gamma) })));

test('load-pull finds an optimum between the measured loads, and closed contours around it', () => {
  const best = complex(-0.25, 0.18);
  const surface = surfaceOf(delivered(best));
  const optimum = surface.optimum();
  expect(optimum.gamma.sub(best).abs()).toBeLessThan(0.015);
  expect(optimum.atEdge).toBe(false);
  const contours = surface.contour(-1);
  expect(contours).toHaveLength(1);
  expect(contours[0].at(-1)).toEqual(contours[0][0]);
  for (const gamma of contours[0]) expect(Math.abs(delivered(best)(gamma) + 1)).toBeLessThan(0.1);
});

test.each([
  ['a mismatch', delivered],
  ['a plain paraboloid', (best: Complex) => (gamma: Complex) => -9 * gamma.sub(best).abs2()],
])('the optimum of %s is found far from 50 ohm too', (_, law) => {
  const best = Complex.polar(0.68, 2.8);
  const { gamma, value } = surfaceOf(law(best)).optimum();
  expect(gamma.sub(best).abs()).toBeLessThan(0.01);
  expect(Math.abs(value)).toBeLessThan(0.03);
});

test('an optimum beyond the measured loads is said to be at their edge', () => {
  const surface = surfaceOf(delivered(complex(0, 0.92)));
  expect(surface.optimum().atEdge).toBe(true);
  expect(surface.contour(-5)).toHaveLength(1);
  const inLine = [0, 0.1, 0.2, 0.3].map((re) => ({ gamma: complex(re), value: re }));
  expect(() => new rf.PullSurface(inLine)).toThrow('not on one line');
});

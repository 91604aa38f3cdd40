import { expect, test } from 'vitest';
import { Complex, complex, linspace, Random } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';
import { expectSame, randomComplex, randomDevice } from './support.js';

const random = new Random(2);
const stable = rf.matrix2(
  complex(0.3, -0.5),
  complex(0.02, 0.04),
  complex(-1.5, 2),
  complex(0.4, -0.1),
);
const yOf = (s: typeof stable) => rf.fromS('Y', s, [50, 50]);

test('the three gains agree with the powers in a circuit', () => {
  const [source, load] = [randomComplex(random, 0.2, 0.6), randomComplex(random, 0.2, 0.6)];
  const [ys, yl] = [source, load].map((gamma) => rf.gammaToAdmittance(gamma));
  // One ampere into the input, beside the source admittance.
  const z = yOf(stable)
    .add(rf.matrix2(ys, 0, 0, yl))
    .inverse();
  const [v1, v2] = [z.at(0, 0), z.at(1, 0)];
  const delivered = v2.abs2() * yl.re;
  expect(rf.transducerGain(stable, source, load)).toBeCloseTo(delivered * 4 * ys.re, 9);
  expect(rf.operatingGain(stable, load)).toBeCloseTo(delivered / (v1.re - v1.abs2() * ys.re), 9);
  const matched = rf.outputReflection(stable, source).conj();
  expect(rf.availableGain(stable, source)).toBeCloseTo(
    rf.transducerGain(stable, source, matched),
    9,
  );
});

test('the maximum available gain is what matching each port in turn comes to', () => {
  let [source, load] = [Complex.ZERO, Complex.ZERO];
  for (let round = 0; round < 200; round++) {
    source = rf.inputReflection(stable, load).conj();
    load = rf.outputReflection(stable, source).conj();
  }
  expect(rf.maximumAvailableGain(stable)).toBeCloseTo(rf.transducerGain(stable, source, load), 8);
  const oneWay = rf.matrix2(0.5, 0, 3, complex(0, 0.4));
  expect(rf.maximumAvailableGain(oneWay)).toBeCloseTo(rf.maximumUnilateralGain(oneWay), 10);
  expect(rf.maximumUnilateralGain(oneWay)).toBeCloseTo(
    rf.unilateralGain(oneWay, complex(0.5), complex(0, -0.4)),
    10,
  );
});

test('K, U and h21 agree with their forms in Y, and stability circles with their meaning', () => {
  for (let trial = 0; trial < 50; trial++) {
    const s = randomDevice(random);
    const [y11, y12, y21, y22] = yOf(s).entries;
    const loop = y12.mul(y21);
    expect(rf.rollettK(s)).toBeCloseTo((2 * y11.re * y22.re - loop.re) / loop.abs(), 8);
    expect(
      rf.masonU(s) / (y21.sub(y12).abs2() / (4 * (y11.re * y22.re - y12.re * y21.re))),
    ).toBeCloseTo(1, 8);
    const unequal = rf.renormaliseS(s, [50, 50], [30, 80]);
    expect(rf.currentGain(unequal, [30, 80]).sub(y21.div(y11)).abs()).toBeLessThan(1e-9);
    expect(rf.stabilityMu(s) > 1).toBe(rf.rollettK(s) > 1 && rf.determinant2(s).abs() < 1);
    for (const [plane, seen] of [
      ['load', rf.inputReflection],
      ['source', rf.outputReflection],
    ] as const) {
      const { centre, radius, stableInside } = rf.stabilityCircle(s, plane);
      expect(seen(s, centre.add(Complex.polar(radius, trial))).abs()).toBeCloseTo(1, 8);
      expect(seen(s, centre.add(radius * 0.99)).abs() < 1).toBe(stableInside);
    }
  }
});

test('fT and fmax of a simple FET are found within the band, and beyond it', () => {
  const circuit = { gm: 0.05, gds: 0.004, cgs: 1e-13, cgd: 0, rg: 5, ri: 0, rs: 0, ls: 0 };
  const fet = (top: number) =>
    rf.buildNetwork(linspace(0, top, 50), [50, 50], (hertz) => {
      const jwc = complex(0, 2 * Math.PI * hertz * circuit.cgs);
      const y = rf.matrix2(jwc, 0, circuit.gm, 0).scale(jwc.mul(circuit.rg).add(1).inverse());
      return rf.toS('Y', y.add(rf.matrix2(0, 0, 0, circuit.gds)), [50, 50]);
    });
  const expected = rf.estimateCutoffs(circuit);
  for (const [top, extrapolated] of [
    [40e9, true],
    [400e9, false],
  ] as const) {
    const found = rf.cutoffFrequencies(fet(top));
    for (const name of ['ft', 'fmax'] as const) {
      expect(found[name]!.frequency / expected[name]).toBeCloseTo(1, 6);
      expect(found[name]!.extrapolated).toBe(extrapolated);
    }
  }
  const attenuator = rf.buildNetwork(linspace(1e9, 2e9, 3), [50, 50], () =>
    rf.matrix2(0, 0.5, 0.5, 0),
  );
  expect(rf.cutoffFrequencies(attenuator)).toEqual({});
});

test('T and Pi equivalents obey the star-delta rule, and keep an active network', () => {
  const tee = {
    first: complex(3, 8),
    middle: complex(20, -5),
    second: complex(7, 1),
    transfer: Complex.ZERO,
  };
  const { first, middle, second } = tee;
  const products = first.mul(middle).add(middle.mul(second)).add(second.mul(first));
  const pi = rf.piOf(rf.teeImpedance(tee).inverse());
  expect(pi.middle.sub(middle.div(products)).abs()).toBeLessThan(1e-14);
  expect(pi.first.sub(second.div(products)).abs()).toBeLessThan(1e-14);
  const y = yOf(stable);
  expectSame(rf.piAdmittance(rf.piOf(y)), y);
  expectSame(rf.teeImpedance(rf.teeOf(y.inverse())), y.inverse());
});

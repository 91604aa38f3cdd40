import { expect, test } from 'vitest';
import { type ElementValues, embedShell, extractSmallSignal, intrinsicAt } from 'pinchoff/fet';
import { complex, linspace, Random } from 'pinchoff/numerics';
import { matrix2, renormalise } from 'pinchoff/rf';
import {
  biasGrid,
  GRID,
  HOT,
  hot,
  measurementOf,
  noisy,
  OPEN,
  PINCHED,
  pinchOff,
  SHELL,
  SHORT,
  simulate,
} from '../../../../test/support/simulated-fets.js';
import { elementsOf, expectWithin, extract, messagesOf } from './support.js';

const LOWER = { ...HOT, gm: 0.04, Cgs: 120e-15, gds: 0.004 };
const usual = (seed = 1) =>
  simulate(SHELL, [pinchOff(), hot(LOWER, -0.5), hot()], new Random(seed));

test('a plain device gets the sixteen elements and no more', () => {
  const found = extract(usual());
  expectWithin(elementsOf(found), { ...SHELL, ...HOT }, 0.04);
  expect(Object.keys({ ...found.estimates, ...found.biases[2].estimates })).toHaveLength(16);
  expect(found.warnings).toEqual([]);
});

test.each<[string, ElementValues, ElementValues]>([
  ['gate conductances', {}, { Gfs: 3e-4, Gfd: 1e-4 }],
  ['Rgd', {}, { Rgd: 9 }],
  ['a transcapacitance beside the delay', {}, { tau: 1.2e-12, Cm: 110e-15 }],
  ['dispersion', {}, { gmLow: -0.008, gdsLow: 0.004, tauLow: 1.2e-10 }],
  ['a substrate', { Rsub: 150, Csub: 60e-15 }, {}],
  ['port lines', { tauG: 4e-12, tauD: 2.5e-12 }, {}],
  ['bond wires', { Lwg: 220e-12, Lwd: 300e-12, Lws: 25e-12 }, {}],
  [
    'a package',
    { Lwg: 220e-12, Lwd: 300e-12, Lws: 25e-12, Ckg: 60e-15, Ckd: 75e-15, Ckgd: 4e-15 },
    {},
  ],
])('where the data have %s, the circuit gets that and nothing else', (_, shared, own) => {
  const sweeps = [pinchOff(), hot({ ...LOWER, ...own }, -0.5), hot({ ...HOT, ...own })];
  const found = extract(simulate({ ...SHELL, ...shared }, sweeps, new Random(2)));
  expectWithin(elementsOf(found), { ...shared, ...own, gm: HOT.gm }, 0.1);
  const names = Object.keys({ ...found.estimates, ...found.biases[2].estimates });
  expect(names.sort()).toEqual(Object.keys({ ...SHELL, ...HOT, ...shared, ...own }).sort());
});

test('a current that lags by a charge alone leaves the parasitics right, and gets no delay', () => {
  const charged = (own: typeof HOT) => ({ ...own, tau: 0, Cm: own.gm * 0.9e-12 });
  const sweeps = [OPEN, SHORT, pinchOff(), hot(charged(LOWER), -0.5), hot(charged(HOT))];
  const found = extract(simulate(SHELL, sweeps, new Random(3)));
  const { tau, ...truth } = charged(HOT);
  expectWithin(elementsOf(found), { ...SHELL, ...truth }, 0.03);
  expect(found.biases[2].intrinsic.tau).toBe(0);
  expect(found.warnings).toEqual([]);
});

test('a part can be refused, or demanded', () => {
  const leaky = simulate(SHELL, [pinchOff(), hot({ ...HOT, Gfs: 3e-4 })], new Random(2));
  expect(extract(leaky, { gateConductance: false }).biases[1].intrinsic.Gfs).toBeUndefined();
  expect(extract(usual(), { rgd: true }).biases[2].intrinsic.Rgd).toBeLessThan(0.5);
});

test('elements can be fixed and bounded, and the band and the weights set', () => {
  const found = extract(usual(), {
    fix: { Rs: 1.5, Ri: 0 },
    bounds: { Lg: [1e-12, 45e-12] },
    band: [2e9, 20e9],
  });
  expect(found.estimates.Rs).toMatchObject({ value: 1.5, stdError: 0, note: 'fixed' });
  expect(found.biases[2].intrinsic.Ri).toBe(1e-3);
  expect(found.shell.Lg).toBeLessThanOrEqual(45e-12);
  expect(found.band).toEqual([2e9, 20e9]);
  expect(() => extract(usual(), { fix: { tau: -1e-12 } })).toThrow('tau is fixed at -1 ps');
  expect(() => extract(usual(), { band: [60e9, 70e9] })).toThrow('0 frequencies in the band');

  // With S22 spoilt, the elements come right only if it is given little weight.
  const spoilt = usual();
  for (const { sweeps } of spoilt)
    sweeps[0].s.forEach((part, at, s) => (s[at] = at % 8 > 5 ? 0.9 * part : part));
  const gdsMiss = (weight: number) =>
    Math.abs(
      elementsOf(extract(spoilt, { fix: SHELL, weighting: 'relative', weights: [1, 1, 1, weight] }))
        .gds! - HOT.gds,
    );
  expect(gdsMiss(1e-3)).toBeLessThan(gdsMiss(1) / 5);
});

test('biases with no gain, a negative gm or a negative gds still give usable rows', () => {
  const channel = { Cgs: 130e-15, Cgd: 125e-15, Cds: -30e-15, Ri: 1, gds: 0.12 };
  const rows = [channel, { ...channel, gm: -0.01, tau: 1e-12 }, { ...HOT, gds: -0.004 }];
  const found = extract(
    simulate(SHELL, [pinchOff(), hot(), ...rows.map((row) => hot(row))], new Random(4)),
  );
  rows.forEach(({ Ri, ...row }, k) => expectWithin(found.biases[k + 2].intrinsic, row, 0.15));
  expect(found.biases[2].estimates.tau).toMatchObject({ value: 0, determined: false });
  expect(messagesOf(found)).toMatch(/gds is negative at 1 bias/);
});

test('sweeps may differ in grid and reference, and start at DC', () => {
  const [dummies, cold, [biased]] = [
    simulate(SHELL, [OPEN, SHORT], new Random(5), linspace(1e9, 50e9, 33)),
    simulate(SHELL, [pinchOff()], new Random(6), linspace(0, 30e9, 301)),
    simulate(SHELL, [hot()], new Random(7)),
  ];
  biased.sweeps[0] = { ...biased.sweeps[0], ...renormalise(biased.sweeps[0], 25) };
  expectWithin(elementsOf(extract([...dummies, ...cold, biased])), { ...SHELL, ...HOT }, 0.03);
});

test("dummies that are not the device's own pads are overruled, with a warning", () => {
  const wrong = simulate(
    { ...SHELL, Cpg: 8e-15, Lg: 85e-12, Ls: 20e-12 },
    [OPEN, SHORT],
    new Random(8),
  );
  const found = extract([...wrong, ...usual()]);
  expectWithin(found.shell, { Cpg: SHELL.Cpg, Lg: SHELL.Lg, Ls: SHELL.Ls }, 0.04);
  expect(messagesOf(found)).toMatch(/dummies do not agree/);
});

test('elements are interpolated between biases, and never beyond them', () => {
  const corners = [
    [-0.6, 2, 0.02],
    [-0.2, 2, 0.06],
    [-0.6, 4, 0.03],
    [-0.2, 4, 0.09],
  ];
  const sweeps = corners.map(([vgs, vds, gm]) => hot({ ...HOT, gm }, vgs, vds));
  const { biases } = extract(simulate(SHELL, sweeps), { fix: SHELL });
  expect(intrinsicAt(biases, -0.3, 3).gm).toBeCloseTo((0.05 + 0.075) / 2, 6);
  expect(() => intrinsicAt(biases, -0.3, 5)).toThrow('Vds was measured from 2 V to 4 V');
});

test('the distributed channel of forward sweeps does not pass for Rg', () => {
  const [Rch, Cg] = [1.9, 2 * HOT.Cgs];
  const random = new Random(11);
  const forwards = [2, 4, 7, 17].map((rd) => {
    const y = Array.from(GRID).flatMap((hertz) => {
      const diode = complex(1 / rd, 2 * Math.PI * hertz * Cg).inverse();
      const entries = matrix2(diode.add(Rch / 3), Rch / 2, Rch / 2, Rch).inverse();
      return [0, 1, 2, 3].map((k) => entries.at(k >> 1, k & 1)).flatMap((x) => [x.re, x.im]);
    });
    const sweep = noisy(embedShell(Float64Array.from(y), GRID, SHELL), random);
    return measurementOf(`${rd}.s2p`, [{ ...sweep, role: 'forward', bias: {}, variables: {} }]);
  });
  const { estimates } = extract([...usual(), ...forwards]);
  for (const name of ['Rg', 'Rd', 'Rs'] as const) {
    const { value, stdError } = estimates[name];
    expect(Math.abs(value - SHELL[name]), name).toBeLessThan(3.5 * stdError);
  }
});

test('a de-embedded MOSFET is not taken for large resistances round a negative gm', () => {
  const shell = { Rg: 6, Rd: 3, Rs: 2, Rsub: 120, Csub: 70e-15 };
  const on = { Cgs: 95e-15, Cgd: 36e-15, Cds: 25e-15, Ri: 3, gm: 0.075, gds: 0.008, tau: 4e-13 };
  const sweeps = [
    pinchOff({ Cgs: 38e-15, Cgd: 40e-15, Cds: 20e-15 }),
    ...[0.3, 0.6, 0.85, 1].map((share, k) => hot({ ...on, gm: share * on.gm }, k / 5, 1.2)),
  ];
  const found = extract(simulate(shell, sweeps, new Random(1), linspace(0.1e9, 67e9, 101)));
  expectWithin(elementsOf(found), { ...shell, gm: on.gm }, 0.05);
});

test('a cold device alone gives its parasitics', () => {
  const found = extract(simulate(SHELL, [OPEN, pinchOff()], new Random(9)));
  expectWithin(elementsOf(found), { ...SHELL, ...PINCHED }, 0.04);
});

test('progress can cancel the fit', () => {
  const device = { name: 'dut', measurements: simulate(SHELL, biasGrid(20)) };
  const cancel = ({ fraction }: { fraction: number }) => {
    if (fraction > 0.3) throw new Error('cancelled');
  };
  expect(() => extractSmallSignal(device, {}, cancel)).toThrow('cancelled');
});

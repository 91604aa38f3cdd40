import { expect, test } from 'vitest';
import { closedFormIntrinsic, smallSignalNetwork } from 'pinchoff/fet';
import type { LabelledTable } from 'pinchoff/formats';
import { linspace, Random } from 'pinchoff/numerics';
import {
  forward,
  GRID,
  HOT,
  hot,
  measurementOf,
  OPEN,
  pinchOff,
  SHELL,
  SHORT,
  simulate,
} from '../../../../test/support/simulated-fets.js';
import { elementsOf, expectWithin, extract } from './support.js';

const { Cpg, Cpd, Cpgd, Lg, Ld, Ls, Rg, Rd, Rs } = SHELL;
const by = ({ direct }: ReturnType<typeof extract>, name: string) =>
  direct.find(({ method }) => method === name)!;

test('the closed form is exact and flat, even with a negative gm and a delay past half a turn', () => {
  for (const truth of [HOT, { ...HOT, gm: -0.02 }, { ...HOT, tau: 15e-12 }]) {
    const network = smallSignalNetwork({ ...SHELL, ...truth }, GRID);
    const { values, traces } = closedFormIntrinsic(network, SHELL, false);
    expectWithin(values, truth, 1e-8);
    expect(traces.tau.at(-1)! / truth.tau).toBeCloseTo(1, 8);
  }
  const leaky = { ...HOT, Gfs: 3e-4, Gfd: 1e-4 };
  const network = smallSignalNetwork({ ...SHELL, ...leaky }, GRID);
  expectWithin(closedFormIntrinsic(network, SHELL).values, leaky, 0.005);
});

test('the open, short, cut-off, forward and hot methods each give their elements', () => {
  const sweeps = [OPEN, SHORT, pinchOff(), forward(0.005, 1.4), forward(0.02, 1.4), hot()];
  const found = extract(simulate(SHELL, sweeps, undefined, GRID, { temperature: 300.15 }));
  expectWithin(by(found, 'open').values, { Cpg, Cpd, Cpgd }, 1e-6);
  expectWithin(by(found, 'short').values, { Lg, Ld, Ls, Rg: 0.05, Rd: 0.06, Rs: 0.04 }, 1e-4);
  expectWithin(by(found, 'cut-off').values, { Lg, Ld, Ls, Rg, Rd, Rs }, 1e-4);
  expectWithin(by(found, 'hot').values, { Lg, Ld, Ls, Rg, Rd, Rs }, 1e-3);
  expect(by(found, 'hot').others!.Rch.value).toBeCloseTo(1.4, 2);
  expect(by(found, 'forward').others!.n.value).toBeCloseTo(1.3, 3);
  expectWithin(by(found, 'forward').values, { Rs: Rs + 0.7, Rd: Rd + 0.7 }, 1e-4);
  expect(by(found, 'forward').caveat).toMatch(/channel/);
});

test('a gate that hardly conducts still gives Rg and Lg', () => {
  const weak = forward(2e-4, 0.02);
  const sweeps = [OPEN, { ...weak, elements: { ...weak.elements, Cgs: 2e-13, Cgd: 2e-13 } }, hot()];
  expectWithin(by(extract(simulate(SHELL, sweeps)), 'forward').values, { Rg, Lg }, 0.02);
});

test('the one-device pinch-off methods are right where their assumptions hold, and say that they are biased', () => {
  const shell = { ...SHELL, Cpgd: 0 };
  const pads = (Cds: number, method: string) =>
    by(extract(simulate(shell, [pinchOff({ Cgs: 40e-15, Cgd: 40e-15, Cds }), hot()])), method);
  expectWithin(pads(0, 'dambrine').values, { Cpg, Cpd }, 0.005);
  expectWithin(pads(40e-15, 'white-healy').values, { Cpg, Cpd }, 0.005);
  expect(pads(0, 'dambrine').caveat).toMatch(/biased/);
});

test('the semi-analytical method finds the parasitics of exact biased data', () => {
  const found = extract(simulate(SHELL, [hot(), hot({ ...HOT, gm: 0.04, Cgs: 110e-15 })]));
  expectWithin(by(found, 'semi-analytical').values, SHELL, 0.03);
});

test('the DC methods give the three resistances, the channel and the diode', () => {
  const table = (role: LabelledTable['role'], rows: number[][]): LabelledTable => ({
    role,
    bias: {},
    columns: Object.fromEntries(
      ['vgs', 'vds', 'ig', 'id'].map((name, k) => [name, Float64Array.from(rows, (row) => row[k])]),
    ),
  });
  const Rch = 1.8;
  const currents = Array.from(linspace(1e-4, 0.02, 12));
  const gate = (ig: number) => 1.25 * 0.025865 * Math.log(ig / 3e-13) + ig * (Rg - Rch / 6);
  const [source, drain] = [Rs + Rch / 2, Rd + Rch / 2];
  const tables = [
    table(
      'gate-iv',
      currents.map((ig) => [gate(ig) + ig * source, ig * source, ig, 0]),
    ),
    table(
      'gate-iv',
      currents.map((ig) => [gate(ig), -ig * drain, ig, -ig]),
    ),
    table(
      'iv',
      Array.from(linspace(-0.6, 0.4, 8), (vgs) => [
        vgs,
        0.02,
        0,
        0.02 / (Rs + Rd + 2.4 / (vgs + 1)),
      ]),
    ),
  ];
  const dc = { ...measurementOf('dc.csv', [], { temperature: 300.15 }), tables };
  const found = by(extract([...simulate(SHELL, [hot()]), dc], { series: 'dc' }), 'dc');
  expectWithin(found.values, { Rg, Rd, Rs }, 0.003);
  expect(found.others!.Rch.value).toBeCloseTo(Rch, 2);
  expect(found.others!.n.value).toBeCloseTo(1.25, 3);
  expect(found.others!.Is.value / 3e-13).toBeCloseTo(1, 3);
});

test('a chosen method is kept as it is, with the intrinsic elements polished or in closed form', () => {
  const measurements = simulate(SHELL, [OPEN, pinchOff(), hot()], new Random(3));
  const [polished, direct] = (['polish', 'none'] as const).map((refine) =>
    extract(measurements, { pads: 'dambrine', series: 'cut-off', refine }),
  );
  expect(polished.shell.Cpd).toBe(by(polished, 'dambrine').values.Cpd);
  expect(direct.shell).toEqual(polished.shell);
  expect(polished.errors.s).toBeLessThan(direct.errors.s);
  expect(polished.notes.join()).toMatch(/biased/);
  const sound = extract(measurements, { refine: 'none' });
  expectWithin(elementsOf(sound), { Cgs: HOT.Cgs, gm: HOT.gm, Cpg, Lg }, 0.02);
});

test('a method that lacks its data says what it needs', () => {
  expect(() => extract(simulate(SHELL, [hot()]), { series: 'cut-off' })).toThrow(
    'the method "cut-off" needs a pinch-off sweep',
  );
});

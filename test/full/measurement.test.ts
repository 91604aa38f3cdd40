import { expect, test } from 'vitest';
import { extent } from 'pinchoff/numerics';
import { type Network, pointsWhere, selectPoints, sTrace } from 'pinchoff/rf';
import { missOf, multiline, PUBLIC_SETS, runOn } from './measurement-sets.js';

test('SOLT with a data-defined kit matches scikit-rf', async () => {
  expect((await PUBLIC_SETS['cal-solt']()).most).toBeLessThan(1e-4);
});

test('TRL matches scikit-rf as closely as two sound algorithms agree', async () => {
  const { median, most } = await PUBLIC_SETS['cal-trl']();
  expect(median).toBeLessThan(0.002);
  expect(most).toBeLessThan(0.01);
});

test('multiline TRL matches scikit-rf, and keeps its root where that result loses it', async () => {
  const [[ours], [theirs]] = await multiline();
  expect(missOf([ours], [theirs]).median).toBeLessThan(0.0002);
  expect(missOf([ours], [theirs], [1, 2]).most).toBeLessThan(0.003);
  const low = pointsWhere(ours.frequency, (hertz) => hertz < 138e9);
  expect(missOf([selectPoints(ours, low)], [selectPoints(theirs, low)]).most).toBeLessThan(0.01);
  // Above that, the expected S11 jumps to its own negative, as no line's can.
  const largestStep = (network: Network) => {
    const s11 = sTrace(network, 0, 0).slice(low.length);
    return extent(s11.slice(1).map((s, k) => s.sub(s11[k]).abs()))[1];
  };
  expect(largestStep(ours)).toBeLessThan(0.015);
  expect(largestStep(theirs)).toBeGreaterThan(0.05);
});

test("open-short matches its authors' results on a GaN HEMT and on an HBT", async () => {
  expect((await PUBLIC_SETS['gan-open-short']()).most).toBeLessThan(1e-9);
  // All 37 biases, from a file that keeps six digits.
  const { median, most } = await PUBLIC_SETS['ihp-hbt']();
  expect(median).toBeLessThan(1e-5);
  expect(most).toBeLessThan(2e-4);
});

test.each(['phemt-linear', 'phemt-noise', 'phemt-large-signal'])(
  'de-embedded %s is labelled as its parents were',
  async (set) => {
    const { inputs, outputs } = await runOn('deembed', `reference/${set}`);
    const kept = ['hot', 'pinchoff', 'forward', 'iv', 'gate-iv'];
    const summary = (measurements: typeof inputs) =>
      measurements
        .filter(({ labels }) => kept.includes(labels.role))
        .map(({ file, labels, sweeps, tables }) => ({
          file,
          labels,
          sweeps: sweeps.map(({ role, bias, noise }) => ({ role, bias, noise: noise?.frequency })),
          tables,
        }))
        .sort((a, b) => a.file.localeCompare(b.file));
    expect(outputs.length).toBeGreaterThan(3);
    expect(summary(outputs)).toEqual(summary(inputs));
  },
);

import { expect, test } from 'vitest';
import { linspace, mean, Random } from 'pinchoff/numerics';
import { EXAMPLE_SHELL, simulatedPhemt } from '../../../../examples/simulated-phemt.js';
import { measurementsOf } from '../../../../test/support/measurements.js';
import {
  biasGrid,
  GRID,
  HOT,
  hot,
  PINCHED,
  pinchOff,
  SHELL,
  OPEN,
  SHORT,
  simulate,
} from '../../../../test/support/simulated-fets.js';
import { elementsOf, expectWithin, extract, messagesOf } from './support.js';

const TRUTH = { ...SHELL, ...HOT };
const estimatesOf = ({ estimates, biases, highestGain }: ReturnType<typeof extract>) => ({
  ...estimates,
  ...biases[highestGain].estimates,
});

test('the standard errors are the scatter of repeated measurements', () => {
  const runs = Array.from({ length: 150 }, (_, seed) =>
    estimatesOf(
      extract(simulate(SHELL, [pinchOff(), hot()], new Random(seed), linspace(1e9, 50e9, 50))),
    ),
  );
  // Over 150 runs the RMS of a unit normal has a deviation of 0.058, and its mean one of 0.082.
  for (const [name, truth] of Object.entries(TRUTH)) {
    const sigmas = runs.map((run) => (run[name].value - truth) / run[name].stdError);
    expect(Math.abs(Math.sqrt(mean(sigmas.map((z) => z * z))) - 1), name).toBeLessThan(0.2);
    expect(Math.abs(mean(sigmas)), name).toBeLessThan(0.3);
  }
}, 60_000);

test('one biased sweep flags what it leaves open, and what it does not flag is right', () => {
  for (let seed = 0; seed < 5; seed++) {
    const found = extract(simulate(SHELL, [hot()], new Random(seed), linspace(0.5e9, 20e9, 40)));
    const estimates = estimatesOf(found);
    expect(estimates.Rs).toMatchObject({
      determined: false,
      note: expect.stringMatching(/pinch-off sweep/) as string,
    });
    expect(messagesOf(found)).toMatch(/do not determine .*Rs/);
    for (const [name, truth] of Object.entries(TRUTH)) {
      const { value, stdError, determined } = estimates[name];
      if (determined) expect(Math.abs(value - truth), name).toBeLessThan(4 * stdError);
    }
  }
});

test("a calibration's ripple, alike at every bias, does not average away in the errors", () => {
  const measurements = simulate(SHELL, biasGrid(40), new Random(1));
  for (const {
    sweeps: [{ s }],
  } of measurements) {
    GRID.forEach((hertz, point) => {
      s[8 * point] += 0.01 * Math.cos(hertz / 4e9);
      s[8 * point + 7] += 0.008 * Math.sin(hertz / 5e9);
    });
  }
  const { estimates } = extract(measurements);
  for (const [name, truth] of Object.entries(SHELL)) {
    expect(Math.abs(estimates[name].value - truth), name).toBeLessThan(
      3 * estimates[name].stdError,
    );
  }
});

test('drift between sweeps, which the elements mostly absorb, widens the errors to near the misses', () => {
  const sigmas = Array.from({ length: 16 }, (_, seed) => {
    const random = new Random(seed);
    const sweeps = [OPEN, SHORT, ...biasGrid(4), hot()].map((sweep) => {
      const [tauG, tauD] = [0, 1].map(() => 2e-14 * random.normal());
      return { ...sweep, elements: { ...sweep.elements, tauG, tauD } };
    });
    const { estimates } = extract(simulate(SHELL, sweeps, random));
    return Object.entries(SHELL).map(
      ([name, truth]) => (estimates[name].value - truth) / estimates[name].stdError,
    );
  });
  Object.keys(SHELL).forEach((name, k) => {
    expect(Math.sqrt(mean(sigmas.map((z) => z[k] ** 2))), name).toBeLessThan(2.5);
  });
});

test('a device of charges gives its parasitics; or, with a part refused, errors that cover them', async () => {
  const measurements = await measurementsOf(
    simulatedPhemt().map(({ name, text }) => ({ name, bytes: Buffer.from(text) })),
  );
  const whole = extract(measurements);
  expectWithin(whole.shell, EXAMPLE_SHELL, 0.02);
  expect(messagesOf(whole)).not.toMatch(/dummies|do not determine/);

  const lacking = extract(measurements, { transcapacitance: false });
  expect(messagesOf(lacking)).toMatch(/dummies do not agree/);
  for (const [name, truth] of Object.entries(EXAMPLE_SHELL)) {
    const { value, stdError } = lacking.estimates[name];
    expect(Math.abs(value - truth), name).toBeLessThan(3.5 * stdError);
  }
});

test('bad points are left out only with a warning, and still count in the stated error', () => {
  const measurements = simulate(SHELL, [pinchOff(), hot()], new Random(1));
  const [cold, biased] = measurements.map(({ sweeps }) => sweeps[0].s);
  cold[8 * 79] += 40;
  biased[8 * 19 + 6] += 0.025;
  const found = extract(measurements);
  expectWithin(elementsOf(found), TRUTH, 0.05);
  expect(found.warnings).toContainEqual({
    file: measurements[0].file,
    message: expect.stringMatching(/at 40 GHz, which the fit leaves out/) as string,
  });
  expect(messagesOf(found)).toMatch(/Vds = 3 V jumps .* at 10 GHz,/);
  expect(messagesOf(found)).toMatch(/comes from the bad points/);
  expect(found.errors.sScreened).toBeLessThan(0.003);
  expect(found.errors.s).toBeGreaterThan(0.1);
  expect(messagesOf(extract(measurements, { screen: false }))).not.toMatch(/leaves out/);
});

test('a bad bias has no say in the parasitics, and is named', () => {
  const measurements = simulate(SHELL, biasGrid(12), new Random(1));
  const { s } = measurements[9].sweeps[0];
  const random = new Random(2);
  s.forEach((part, at) => (s[at] = part + 0.15 * random.normal()));
  const found = extract(measurements);
  expectWithin(found.shell, SHELL, 0.03);
  expect(found.biases.map(({ leftOut }) => leftOut)).toEqual(found.biases.map((_, k) => k === 9));
  expect(Object.values(found.biases[9].estimates).some(({ determined }) => determined)).toBe(false);
  expect(found.warnings).toContainEqual({
    file: measurements[9].file,
    message: expect.stringMatching(/noisy.*left out/) as string,
  });
});

test('swapped ports are a poor fit, with the cause', () => {
  const [measurement] = simulate(SHELL, [hot()], new Random(1));
  const [sweep] = measurement.sweeps;
  sweep.s = sweep.s.map((_, at, s) => s[at ^ 6]);
  expect(messagesOf(extract([measurement]))).toMatch(/poor fit[^]*ports may be swapped/);
});

test('a sweep with a probe lifted does not take the pads away', () => {
  const lifted = simulate({ Cpg: 5e-15 }, [hot({}, 0.3, 5)], new Random(2));
  const found = extract([...simulate(SHELL, [pinchOff(), hot(), hot()], new Random(1)), ...lifted]);
  expectWithin(found.shell, SHELL, 0.04);
  expect(messagesOf(found)).toMatch(/Vds = 5 V .* probe is lifted.*left out/);
  expect(messagesOf(found)).not.toMatch(/poor fit/);
});

test('mislabelled dummies and a device without gain are named', () => {
  const load = { role: 'open' as const, elements: { Gfs: 0.02, gds: 0.02 } };
  for (const dummy of [
    { ...SHORT, role: 'open' as const },
    { ...OPEN, role: 'short' as const },
    load,
  ]) {
    const found = extract(simulate(SHELL, [dummy, pinchOff(), hot()], new Random(1)));
    expectWithin(found.shell, SHELL, 0.05);
    expect(messagesOf(found)).toMatch(`the ${dummy.role} does not fit`);
  }
  expect(messagesOf(extract(simulate(SHELL, [hot(PINCHED)], new Random(1))))).toMatch(
    /no sweep shows any gain/,
  );
});

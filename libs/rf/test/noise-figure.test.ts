import { expect, test } from 'vitest';
import { linspace, Random } from 'pinchoff/numerics';
import * as rf from 'pinchoff/rf';

const device = { factor: 1.6, gain: 9 };
const receiver = { factor: 6, gain: 1 };

test('the uncertainty budget holds the derivatives of the second-stage correction', () => {
  const whole = rf.cascadeStages(device, receiver).factor;
  const figure = (system: number, second: number, gain: number) => {
    const measured = { factor: whole * rf.fromDb(system), gain: device.gain * rf.fromDb(gain) };
    return rf.toDb(
      rf.withoutSecondStage(measured, { factor: receiver.factor * rf.fromDb(second), gain: 1 })
        .factor,
    );
  };
  const step = 1e-6;
  const slope = (...by: [number, number, number]) =>
    Math.abs(figure(...by) - figure(0, 0, 0)) / step;
  const budget = rf.uncertaintyBudget(device, receiver.factor, {
    system: 1,
    receiver: 1,
    gain: 1,
    enr: 1,
  });
  expect(budget.system).toBeCloseTo(slope(step, 0, 0), 5);
  expect(budget.receiver).toBeCloseTo(slope(0, step, 0), 5);
  expect(budget.gain).toBeCloseTo(slope(0, 0, step), 5);
  expect(budget.enr).toBeCloseTo(slope(step, step, 0), 5);
});

test('a flicker spectrum is fitted through scatter and mains lines', () => {
  const random = new Random(4);
  const frequency = Array.from(linspace(1, 7, 200), (decade) => 10 ** decade);
  const density = frequency.map(
    (hertz, k) =>
      (3e-17 / hertz + 2e-22) * Math.exp(0.05 * random.normal()) * (k % 40 === 23 ? 300 : 1),
  );
  const fit = rf.fitSpectrum(frequency, density);
  expect(fit.flicker / 3e-17).toBeCloseTo(1, 1);
  expect(fit.corner / 1.5e5).toBeCloseTo(1, 1);
  expect(fit.exponent).toBeCloseTo(1, 1);
  expect(fit.spurs).toEqual([23, 63, 103, 143, 183]);
  expect(fit.shows).toBe('both');
  expect(rf.fitSpectrum(frequency.slice(0, 50), density.slice(0, 50)).shows).toBe('flicker');
  expect(
    rf.fitSpectrum(
      frequency,
      frequency.map(() => 1e-22),
    ).shows,
  ).toBe('white');
});

import { expect, test } from 'vitest';
import {
  type Block,
  linspace,
  mean,
  Random,
  solveLeastSquares,
  standardErrors,
  sum,
} from 'pinchoff/numerics';

const times = [...linspace(0, 3, 30)];
const free = (start: number) => ({ start, lower: -Infinity, upper: Infinity, scale: 1 });

/** y = height exp(-rate t) + offset, where the rate is shared. */
function decay(samples: number[], unknowns = [free(1), free(0)]): Block {
  const residuals = ([rate]: Float64Array, [height, offset]: Float64Array) =>
    times.map((t, k) => height * Math.exp(-rate * t) + offset - samples[k]);
  return {
    unknowns,
    residualCount: times.length,
    cost: (shared, own) => sum(residuals(shared, own).map((r) => r * r)),
    linearise(shared, own, hessian, gradient) {
      residuals(shared, own).forEach((r, k) => {
        const fall = Math.exp(-shared[0] * times[k]);
        const row = [-own[0] * times[k] * fall, fall, 1];
        row.forEach((slope, i) => {
          gradient[i] += slope * r;
          for (let j = 0; j <= i; j++) hessian[3 * i + j] += slope * row[j];
        });
      });
    },
  };
}

const samples = (height: number, offset: number, noise = () => 0) =>
  times.map((t) => height * Math.exp(-1.3 * t) + offset + noise());

test("recovers shared unknowns and each block's own from a poor start", () => {
  const fit = solveLeastSquares({
    shared: [free(8)],
    blocks: [decay(samples(2, 0.5)), decay(samples(-40, 3))],
  });
  expect(fit.status).toBe('converged');
  expect(fit.values.shared[0]).toBeCloseTo(1.3, 8);
  expect(fit.values.own[1][0]).toBeCloseTo(-40, 7);
  expect(fit.values.own[0][1]).toBeCloseTo(0.5, 8);
});

test('an unknown that ends on a bound gives the same fit as fixing it there', () => {
  const fitWith = (lower: number, upper: number) =>
    solveLeastSquares({
      shared: [free(1)],
      blocks: [decay(samples(2, -0.2), [free(1), { start: 1, lower, upper, scale: 1 }])],
    });
  const [bounded, fixed] = [fitWith(0, 5), fitWith(0, 0)];
  expect(bounded.values.own[0][1]).toBe(0);
  expect(bounded.values.shared[0]).toBeCloseTo(fixed.values.shared[0], 4);
  expect(bounded.values.shared[0]).toBeGreaterThan(1.4);
});

test('says why it stopped', () => {
  const problem = { shared: [free(8)], blocks: [decay(samples(2, 0.5))] };
  expect(solveLeastSquares(problem, { maxIterations: 1 }).status).toBe('out of budget');
  expect(solveLeastSquares({ ...problem, shared: [free(-1e6)] }).status).toBe('failed');
});

test('standard errors match the scatter of repeated fits', () => {
  const random = new Random(7);
  const noise = () => 0.02 * random.normal();
  const runs = Array.from({ length: 600 }, () => {
    const problem = {
      shared: [free(1)],
      blocks: [decay(samples(2, 0.5, noise)), decay(samples(-1, 3, noise))],
    };
    const fit = solveLeastSquares(problem);
    const errors = standardErrors(problem, fit);
    return [
      (fit.values.shared[0] - 1.3) / errors.shared[0],
      (fit.values.own[0][0] - 2) / errors.own[0][0],
      (fit.values.own[0][1] - 0.5) / errors.own[0][1],
    ];
  });
  for (const k of [0, 1, 2]) {
    expect(Math.abs(Math.sqrt(mean(runs.map((run) => run[k] ** 2))) - 1)).toBeLessThan(0.1);
  }
});

test('an unknown that the data do not see gets a huge error', () => {
  const random = new Random(1);
  const flat = decay(
    samples(0, 1, () => 0.01 * random.normal()),
    [{ start: 0, lower: 0, upper: 0, scale: 1 }, free(0)],
  );
  const problem = { shared: [free(1)], blocks: [flat] };
  expect(standardErrors(problem, solveLeastSquares(problem)).shared[0]).toBeGreaterThan(1e3);
});

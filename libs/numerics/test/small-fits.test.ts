import { expect, test } from 'vitest';
import { addNormalEquations, fitLine, fitResiduals, linspace, Random } from 'pinchoff/numerics';

test('the SIMD normal equations are the plain dot products, at every size', () => {
  const random = new Random(1);
  const vector = () => Float64Array.from({ length: 140 }, () => random.normal());
  const dot = (a: Float64Array, b: Float64Array) =>
    a.slice(0, 131).reduce((t, x, k) => t + x * b[k], 0);
  for (let size = 1; size <= 7; size++) {
    const [columns, residuals] = [Array.from({ length: size }, vector), vector()];
    const [hessian, gradient] = [new Float64Array(size * size), new Float64Array(size)];
    addNormalEquations(hessian, gradient, columns, residuals, 131);
    columns.forEach((column, i) => {
      expect(gradient[i]).toBeCloseTo(dot(column, residuals), 11);
      for (let j = 0; j <= i; j++)
        expect(hessian[i * size + j]).toBeCloseTo(dot(column, columns[j]), 11);
    });
  }
});

test('a weighted line is the line through points repeated as often', () => {
  const weighted = fitLine([1, 2, 4], [3, 1, 8], [2, 1, 1]);
  const repeated = fitLine([1, 1, 2, 4], [3, 3, 1, 8]);
  expect(weighted.slope).toBeCloseTo(5 / 3, 12);
  expect(weighted.intercept).toBeCloseTo(repeated.intercept, 12);
  expect(fitLine([2, 2], [1, 3])).toEqual({ intercept: 2, slope: 0 });
});

test('a fit by finite differences recovers a decay, and keeps to its bounds', () => {
  const times = linspace(0, 3, 20);
  const fit = (upper: number) =>
    fitResiduals(
      [
        { start: 1, lower: 0, upper: 10, scale: 1 },
        { start: 0.2, lower: 0, upper, scale: 1 },
      ],
      ([size, rate]) => times.map((t) => size * Math.exp(-rate * t) - 2.5 * Math.exp(-1.3 * t)),
    ).values;
  expect(fit(10)[0]).toBeCloseTo(2.5, 6);
  expect(fit(10)[1]).toBeCloseTo(1.3, 6);
  expect(fit(1)[1]).toBe(1);
});

import { expect, test } from 'vitest';
import { dot, Random, symmetricEigen } from 'pinchoff/numerics';
import { cornersOf } from '../../src/statistics/corners.js';
import { trueFactors } from '../../src/statistics/moments.js';
import { outliersAmong, studentQuantile } from '../../src/statistics/outliers.js';

const normals = (count: number, random: Random) =>
  Array.from({ length: count }, () => random.normal());

test('eigenpairs satisfy their equation, also where the diagonal is level', () => {
  const matrix = [
    [2, -1, 0.3],
    [-1, 2, 0.7],
    [0.3, 0.7, -4],
  ];
  const pairs = symmetricEigen(matrix);
  expect(pairs.reduce((trace, { value }) => trace + value, 0)).toBeCloseTo(0, 12);
  for (const { value, vector } of pairs) {
    expect(Math.hypot(...vector)).toBeCloseTo(1, 12);
    matrix.forEach((row, k) => expect(dot(row, vector)).toBeCloseTo(value * vector[k], 12));
  }
});

test('errors that hide a correlation are taken out of it', () => {
  const random = new Random(5);
  const [a, b, noise, again] = [0, 0, 0, 0].map(() => normals(20_000, random));
  const observed = [
    a.map((x, k) => 2 * x + 2 * noise[k]),
    a.map((x, k) => 0.6 * x + 0.8 * b[k] - noise[k]),
  ];
  const factors = trueFactors(observed, [again.map((x) => 2 * x), again.map((x) => -x)]);
  const [first, second] = [0, 1].map((i) => factors.map((factor) => factor[i]));
  expect(Math.hypot(...first)).toBeCloseTo(2, 1);
  expect(Math.hypot(...second)).toBeCloseTo(1, 1);
  expect(dot(first, second) / 2).toBeCloseTo(0.6, 1);
});

test.each([
  [5, 5.893],
  [10, 4.144],
  [30, 3.385],
])("Student's 0.1% point for %i degrees is near the tables'", (freedom, t) => {
  expect(Math.abs(studentQuantile(1e-3, freedom) / t - 1)).toBeLessThan(0.06);
});

test('sound dies are seldom flagged, and several bad ones do not hide each other', () => {
  const random = new Random(6);
  const traits = () =>
    Array.from({ length: 12 }, (_, k) => ({
      name: `${k}`,
      values: normals(25, random),
      leastSpread: 0,
    }));
  const alarms = Array.from({ length: 1000 }, () => outliersAmong(25, traits()).some(Boolean));
  expect(alarms.filter(Boolean).length).toBeLessThan(30);
  const spoilt = traits();
  spoilt[3].values.fill(12, 0, 4);
  expect(outliersAmong(25, spoilt).flatMap((one, k) => (one ? [k] : []))).toEqual([0, 1, 2, 3]);
});

test('a corner is the nearest die that is far out in each figure, and opposed figures turn round', () => {
  const figuresAt = ([x, y]: readonly number[]) => [x / 10, y / 20, -x / 5];
  const { points, senses } = cornersOf({ factors: 2, figuresAt, sigma: 3, dies: [[], [], []] });
  expect(senses).toEqual([1, 1, -1]);
  [...points.fast, ...points.slow].forEach((z, k) => expect(z).toBeCloseTo(k < 2 ? 3 : -3, 6));
});

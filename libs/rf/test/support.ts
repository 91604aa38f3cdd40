import { expect } from 'vitest';
import { Complex, ComplexMatrix, type Random } from 'pinchoff/numerics';

export function expectSame(actual: ComplexMatrix, expected: ComplexMatrix, tolerance = 1e-10) {
  const size = Math.max(...expected.entries.map((entry) => entry.abs()));
  const miss = Math.max(...actual.sub(expected).entries.map((entry) => entry.abs()));
  expect(miss).toBeLessThanOrEqual(tolerance * size);
}

export function randomComplex(random: Random, least: number, most: number) {
  return Complex.polar(random.uniform(least, most), random.uniform(-Math.PI, Math.PI));
}

/** An active two-port with no symmetry. */
export function randomDevice(random: Random) {
  return ComplexMatrix.of([
    [randomComplex(random, 0.3, 0.9), randomComplex(random, 0.02, 0.1)],
    [randomComplex(random, 1.5, 5), randomComplex(random, 0.1, 0.6)],
  ]);
}

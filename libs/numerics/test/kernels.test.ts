import { expect, test } from 'vitest';
import { choleskyFactor, Random, sum, Workspace } from 'pinchoff/numerics';

function filled(space: Workspace, columns: number, value: () => number) {
  const address = space.allocateColumns(columns);
  const values = Array.from({ length: columns }, () => Array.from({ length: space.batch }, value));
  space.view(address, columns * space.batch).set(values.flat());
  return { address, values };
}

test.each([
  [3, 2],
  [12, 37],
  [33, 120],
])('J^T J, J^T r and the factor of %i columns and %i rows equal plain loops', (size, rows) => {
  const [space, random] = [new Workspace(), new Random(size)];
  const [matrix, vector] = [space.allocate(size * size), space.allocate(size)];
  const { address, values } = filled(space, size + 1, () => random.normal());
  const even = rows - (rows % 2);
  const dot = (a: number, b: number, count: number) =>
    sum(values[a].slice(0, count).map((x, k) => x * values[b][k]));

  space.kernels.addProjections(vector, address, size, address + size * space.column, rows);
  space.view(vector, size).forEach((found, k) => expect(found).toBeCloseTo(dot(k, size, rows), 11));

  const square = space.view(matrix, size * size);
  for (let k = 0; k < size; k++) square[k * size + k] = 1;
  space.kernels.addGram(matrix, address, size, even);
  const plain = square.map(
    (_, at) => dot(Math.floor(at / size), at % size, even) + Number(at % (size + 1) === 0),
  );
  const lower = [...plain.keys()].filter((at) => at % size <= at / size);
  for (const at of lower) expect(square[at]).toBeCloseTo(plain[at], 11);

  expect(space.kernels.cholesky(matrix, size)).toBe(1);
  choleskyFactor(plain, size);
  for (const at of lower) expect(square[at]).toBeCloseTo(plain[at], 11);
});

test('the factorisation refuses a matrix that is not positive definite', () => {
  const space = new Workspace();
  const matrix = space.allocate(4);
  for (const entries of [
    [1, 0, 2, 1],
    [1, 0, NaN, 1],
  ]) {
    space.view(matrix, 4).set(entries);
    expect(space.kernels.cholesky(matrix, 2)).toBe(0);
  }
});

test.each([false, true])('activations are right to the last digits (integral: %s)', (integral) => {
  const [space, random] = [new Workspace(), new Random(5)];
  const [slopes, bends] = [space.allocateColumns(3), space.allocateColumns(3)];
  const { address, values } = filled(space, 3, () => 55 * random.uniform(-1, 1) ** 3);
  space.kernels.activate(address, slopes, bends, 3, space.batch, integral);
  values.flat().forEach((z, k) => {
    const [s, rest] = [1 / (1 + Math.exp(-z)), 1 / (1 + Math.exp(z))];
    const chain = [Math.log1p(Math.exp(z)), s, s * rest, s * rest * (rest - s)].slice(
      Number(!integral),
    );
    [address, slopes, bends].forEach((place, order) => {
      const miss = space.view(place, 3 * space.batch)[k] - chain[order];
      expect(Math.abs(miss)).toBeLessThan(4e-15 * Math.max(Math.abs(chain[order]), s * rest));
    });
  });
});

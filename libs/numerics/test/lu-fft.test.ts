import { expect, test } from 'vitest';
import { Complex, complex, Fft, Lu, Random, sum } from 'pinchoff/numerics';

test('LU solves a sparse, badly scaled system and its transpose', () => {
  const [random, size] = [new Random(4), 9];
  const rows = Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (__, column) =>
      (row + 2 * column) % 4 === 0 ? 0 : random.normal() * 10 ** (row - 4),
    ),
  );
  const x = rows.map(() => random.normal());
  const lu = Lu.of(Float64Array.from(rows.flat()))!;
  const found = lu.solve(rows.map((row) => sum(row.map((a, k) => a * x[k]))));
  const back = lu.solveTransposed(x);
  x.forEach((value, k) => {
    expect(found[k]).toBeCloseTo(value, 10);
    expect(sum(rows.map((row, i) => row[k] * back[i]))).toBeCloseTo(value, 10);
  });
});

test('the sign of the determinant allows for the swaps', () => {
  const signs = [
    [1, 2, 3, 4],
    [3, 4, 1, 2],
    [0, 1, -1, 0],
  ].map((rows) => Lu.of(Float64Array.from(rows))!.sign);
  expect(signs).toEqual([-1, 1, 1]);
});

test('a singular matrix, or one that holds NaN, has no factors', () => {
  expect(Lu.of(Float64Array.of(1, 2, 2, 4))).toBeUndefined();
  expect(Lu.of(Float64Array.of(1, NaN, 2, 4))).toBeUndefined();
});

test('the FFT is the plain sum', () => {
  const random = new Random(5);
  const x = Array.from({ length: 32 }, () => complex(random.normal(), random.normal()));
  const [re, im] = [Float64Array.from(x, (z) => z.re), Float64Array.from(x, (z) => z.im)];
  new Fft(32).transform(re, im);
  re.forEach((_, k) => {
    const terms = x.map((z, n) => z.mul(Complex.polar(1, (-2 * Math.PI * k * n) / 32)));
    expect(
      terms
        .reduce((a, b) => a.add(b))
        .sub(complex(re[k], im[k]))
        .abs(),
    ).toBeLessThan(1e-12);
  });
});

import { choleskyFactor, solveLower, solveUpper } from '../cholesky.js';
import { sum } from '../series.js';

export interface Regression {
  coefficients: Float64Array;
  /** The fitted value at a row of terms. */
  predict(row: readonly number[]): number;
  /** The variance of `predict`, over that of one value. At a fitted row, it is its leverage. */
  variance(row: readonly number[]): number;
}

/** A pivot this small beside its column is rounding error. */
const DEPENDENT = 1e-13;

/** Linear least squares on a few terms; undefined if the rows do not tell them apart. */
export function regress(
  rows: readonly (readonly number[])[],
  values: readonly number[],
): Regression | undefined {
  const size = rows.at(0)?.length ?? 0;
  if (size === 0 || rows.length < size) return undefined;
  const factor = new Float64Array(size * size);
  const coefficients = new Float64Array(size);
  rows.forEach((row, k) => {
    for (let i = 0; i < size; i++) {
      coefficients[i] += row[i] * values[k];
      for (let j = 0; j <= i; j++) factor[i * size + j] += row[i] * row[j];
    }
  });
  const diagonal = rows[0].map((_, i) => factor[i * size + i]);
  if (!choleskyFactor(factor, size)) return undefined;
  if (diagonal.some((square, i) => factor[i * size + i] ** 2 < DEPENDENT * square))
    return undefined;
  solveLower(factor, size, coefficients);
  solveUpper(factor, size, coefficients);
  return {
    coefficients,
    predict: (row) => row.reduce((total, term, i) => total + term * coefficients[i], 0),
    variance(row) {
      const reduced = Float64Array.from(row);
      solveLower(factor, size, reduced);
      return sum(reduced.map((value) => value * value));
    },
  };
}

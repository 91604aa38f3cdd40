import { dot, mean, sum, symmetricEigen } from 'pinchoff/numerics';

/** Lists of numbers: one for each quantity, or the rows of a matrix. */
export type Rows = readonly (readonly number[])[];

function covarianceOf(a: readonly number[], b: readonly number[]): number {
  if (a.length < 2) return 0;
  const [meanA, meanB] = [mean(a), mean(b)];
  return sum(a.map((x, k) => (x - meanA) * (b[k] - meanB))) / (a.length - 1);
}

export function deviationOf(values: readonly number[]): number {
  return Math.sqrt(covarianceOf(values, values));
}

/** Zero if either is constant. */
export function correlationOf(a: readonly number[], b: readonly number[]): number {
  return covarianceOf(a, b) / (deviationOf(a) * deviationOf(b) || Infinity);
}

/** Variances below this share are rounding. */
const NEGLIGIBLE = 1e-9;
/** A factor that moves no quantity by a thousandth of its spread is not worth a random number. */
const SLIGHT = 1e-6;

/**
 * Independent factors of unit variance, each as what it adds to every quantity, whose covariance is
 * that of the observations less that of their errors.
 *
 * The plain difference can have negative variances. They are cut off in the basis in which both
 * matrices are diagonal, so that no combination of the quantities, such as a sum that is known far
 * better than its terms, gets more variance than was observed or loses more than its error's.
 */
export function trueFactors(observations: Rows, errors: Rows): number[][] {
  const sizes = observations.map(deviationOf);
  const [observed, noise] = [observations, errors].map((rows) =>
    rows.map((a, i) => rows.map((b, k) => covarianceOf(a, b) / (sizes[i] * sizes[k]))),
  );
  const plus = (sign: number): Rows =>
    observed.map((row, i) => row.map((x, k) => x + sign * noise[i][k]));
  const axes = principalFactors(plus(1), NEGLIGIBLE);
  const duals = axes.map((axis) => axis.map((x) => x / dot(axis, axis)));
  const difference = plus(-1);
  const images = duals.map((dual) => difference.map((row) => dot(row, dual)));
  const whitened = duals.map((dual) => images.map((image) => dot(dual, image)));
  const kept = principalFactors(whitened, NEGLIGIBLE);
  const loadings = sizes.map((_, i) =>
    kept.map((mix) =>
      dot(
        mix,
        axes.map((axis) => axis[i]),
      ),
    ),
  );
  const covariance = loadings.map((a) => loadings.map((b) => dot(a, b)));
  return principalFactors(covariance, SLIGHT).map((factor) => factor.map((x, i) => x * sizes[i]));
}

function principalFactors(matrix: Rows, least: number): number[][] {
  return symmetricEigen(matrix)
    .filter(({ value }) => value > least)
    .map(({ value, vector }) => vector.map((x) => x * Math.sqrt(value)));
}

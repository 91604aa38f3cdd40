/** The LU factors of a real square matrix, by scaled row pivoting. Zeros cost next to nothing. */
export class Lu {
  private constructor(
    readonly size: number,
    private readonly factors: Float64Array,
    /** The original row that stands in each place. */
    private readonly order: Int32Array,
    /** Of the determinant. */
    readonly sign: number,
  ) {}

  /** Takes over `matrix`, which goes row by row. Undefined if it is singular or not finite. */
  static of(matrix: Float64Array): Lu | undefined {
    const size = Math.round(Math.sqrt(matrix.length));
    const order = new Int32Array(size).map((_, row) => row);
    const weights = rowWeights(matrix, size);
    const [rows, columns] = [new Int32Array(size), new Int32Array(size)];
    let sign = 1;
    for (let k = 0; k < size; k++) {
      let best = k;
      let bestSize = 0;
      for (let row = k; row < size; row++) {
        const candidate = Math.abs(matrix[row * size + k]) * weights[order[row]];
        if (candidate > bestSize) {
          best = row;
          bestSize = candidate;
        }
      }
      if (!(bestSize > 0 && bestSize < Infinity)) return undefined;
      swapRows(matrix, size, k, best);
      [order[k], order[best]] = [order[best], order[k]];
      sign *= Math.sign(matrix[k * size + k]) * (best === k ? 1 : -1);
      eliminate(matrix, size, k, rows, columns);
    }
    return new Lu(size, matrix, order, sign);
  }

  /** x such that A x = `right`. */
  solve(right: ArrayLike<number>): Float64Array {
    const { size, factors, order } = this;
    const x = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      let rest = right[order[row]];
      for (let k = 0; k < row; k++) rest -= factors[row * size + k] * x[k];
      x[row] = rest;
    }
    for (let row = size - 1; row >= 0; row--) {
      let rest = x[row];
      for (let k = row + 1; k < size; k++) rest -= factors[row * size + k] * x[k];
      x[row] = rest / factors[row * size + row];
    }
    return x;
  }

  /** x such that A^T x = `right`. */
  solveTransposed(right: ArrayLike<number>): Float64Array {
    const { size, factors, order } = this;
    const y = Float64Array.from(right);
    for (let row = 0; row < size; row++) {
      const value = (y[row] /= factors[row * size + row]);
      for (let k = row + 1; k < size; k++) y[k] -= factors[row * size + k] * value;
    }
    const x = new Float64Array(size);
    for (let row = size - 1; row >= 0; row--) {
      const value = (x[order[row]] = y[row]);
      for (let k = 0; k < row; k++) y[k] -= factors[row * size + k] * value;
    }
    return x;
  }
}

function rowWeights(matrix: Float64Array, size: number): Float64Array {
  return new Float64Array(size).map((_, row) => {
    let total = 0;
    for (let at = row * size; at < (row + 1) * size; at++) total += Math.abs(matrix[at]);
    return 1 / total;
  });
}

function swapRows(matrix: Float64Array, size: number, a: number, b: number): void {
  for (let column = 0; a !== b && column < size; column++) {
    const kept = matrix[a * size + column];
    matrix[a * size + column] = matrix[b * size + column];
    matrix[b * size + column] = kept;
  }
}

/**
 * Clears column `k` below the diagonal, and leaves the multipliers there. Only the `rows` and
 * `columns` that hold something are touched, four rows at a time, which halves the time of a dense one.
 */
function eliminate(
  matrix: Float64Array,
  size: number,
  k: number,
  rows: Int32Array,
  columns: Int32Array,
): void {
  const pivotRow = k * size;
  let width = 0;
  let height = 0;
  for (let other = k + 1; other < size; other++) {
    if (matrix[pivotRow + other] !== 0) columns[width++] = other;
    if (matrix[other * size + k] === 0) continue;
    matrix[other * size + k] /= matrix[pivotRow + k];
    rows[height++] = other * size;
  }
  for (; height >= 4; height -= 4) {
    const a = rows[height - 1];
    const b = rows[height - 2];
    const c = rows[height - 3];
    const d = rows[height - 4];
    const ofA = matrix[a + k];
    const ofB = matrix[b + k];
    const ofC = matrix[c + k];
    const ofD = matrix[d + k];
    for (let i = 0; i < width; i++) {
      const column = columns[i];
      const above = matrix[pivotRow + column];
      matrix[a + column] -= ofA * above;
      matrix[b + column] -= ofB * above;
      matrix[c + column] -= ofC * above;
      matrix[d + column] -= ofD * above;
    }
  }
  while (height-- > 0) {
    const row = rows[height];
    const factor = matrix[row + k];
    for (let i = 0; i < width; i++)
      matrix[row + columns[i]] -= factor * matrix[pivotRow + columns[i]];
  }
}

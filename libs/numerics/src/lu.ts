/** The LU factors of a real square matrix, by scaled row pivoting. Zeros cost next to nothing. */
export class Lu {
  private constructor(
    readonly size: number,
    private readonly factors: Float64Array,
    /** The original row that stands in each place. */
    private readonly order: Int32Array,
  ) {}

  /** Takes over `matrix`, which goes row by row. Undefined if it is singular or not finite. */
  static of(matrix: Float64Array): Lu | undefined {
    const size = Math.round(Math.sqrt(matrix.length));
    const order = new Int32Array(size).map((_, row) => row);
    const weights = rowWeights(matrix, size);
    const filled = new Int32Array(size);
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
      eliminate(matrix, size, k, filled);
    }
    return new Lu(size, matrix, order);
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

/** Clears column `k` below the diagonal, and leaves the multipliers there. */
function eliminate(matrix: Float64Array, size: number, k: number, filled: Int32Array): void {
  const pivotRow = k * size;
  let count = 0;
  for (let column = k + 1; column < size; column++) {
    if (matrix[pivotRow + column] !== 0) filled[count++] = column;
  }
  for (let row = pivotRow + size; row < matrix.length; row += size) {
    if (matrix[row + k] === 0) continue;
    const factor = (matrix[row + k] /= matrix[pivotRow + k]);
    for (let i = 0; i < count; i++)
      matrix[row + filled[i]] -= factor * matrix[pivotRow + filled[i]];
  }
}

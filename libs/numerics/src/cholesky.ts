// Symmetric matrices are flat, row by row, and only their lower triangle is read or written.

/** Overwrites `matrix` with L, where L L^T is the matrix. False if it is not positive definite. */
export function choleskyFactor(matrix: Float64Array, size: number): boolean {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = matrix[row * size + column];
      for (let k = 0; k < column; k++) sum -= matrix[row * size + k] * matrix[column * size + k];
      if (column < row) matrix[row * size + column] = sum / matrix[column * size + column];
      else if (sum > 0) matrix[row * size + row] = Math.sqrt(sum);
      else return false;
    }
  }
  return true;
}

/** Overwrites the `size` values at `offset` with L^-1 times them. */
export function solveLower(
  factor: Float64Array,
  size: number,
  vector: Float64Array,
  offset: number = 0,
): void {
  for (let row = 0; row < size; row++) {
    let sum = vector[offset + row];
    for (let k = 0; k < row; k++) sum -= factor[row * size + k] * vector[offset + k];
    vector[offset + row] = sum / factor[row * size + row];
  }
}

/** Overwrites the `size` values at `offset` with L^-T times them. */
export function solveUpper(
  factor: Float64Array,
  size: number,
  vector: Float64Array,
  offset: number = 0,
): void {
  for (let row = size - 1; row >= 0; row--) {
    let sum = vector[offset + row];
    for (let k = row + 1; k < size; k++) sum -= factor[k * size + row] * vector[offset + k];
    vector[offset + row] = sum / factor[row * size + row];
  }
}

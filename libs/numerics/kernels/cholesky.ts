import { dot } from './columns';

/**
 * Overwrites the lower triangle of a matrix with L, where L L^T is the matrix. False if it is not
 * positive definite. It goes by columns, whose elements do not wait for one another.
 */
export function cholesky(matrix: i32, size: i32): bool {
  const stride = 8 * size;
  for (let column = 0; column < size; column++) {
    const pivotRow = matrix + column * stride;
    const square = load<f64>(pivotRow + 8 * column) - dot(pivotRow, pivotRow, column);
    if (!(square > 0)) return false;
    const pivot = Math.sqrt(square);
    store<f64>(pivotRow + 8 * column, pivot);
    for (let row = pivotRow + stride; row < matrix + size * stride; row += stride) {
      const element = row + 8 * column;
      store<f64>(element, (load<f64>(element) - dot(row, pivotRow, column)) / pivot);
    }
  }
  return true;
}

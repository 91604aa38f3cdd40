import { solveLower, solveUpper } from './cholesky.js';

/** A row of a matrix, by its entries that are not zero. */
export interface SparseRow {
  columns: readonly number[];
  values: readonly number[];
}

/**
 * Normal equations whose rows start near the diagonal, as those of a spline do. Cholesky's factor
 * has no entry before a row's first, so the work goes with the square of the band's width.
 */
export class EnvelopeEquations {
  /** The lower triangle, row by row. */
  private readonly matrix: Float64Array;
  private readonly right: Float64Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.right = new Float64Array(size);
  }

  /** Adds `weight` (row . x - target)^2 to what is minimised. */
  addResidual(row: SparseRow, target: number, weight: number): void {
    this.addProduct(row, row, weight);
    this.addPull(row, weight * target);
  }

  /** Adds the lower triangle of `weight` a b^T. The sum of all that is added must be symmetric. */
  addProduct(a: SparseRow, b: SparseRow, weight: number): void {
    const { matrix, size } = this;
    for (let i = 0; i < a.columns.length; i++) {
      const [row, scaled] = [a.columns[i], weight * a.values[i]];
      for (let k = 0; k < b.columns.length; k++) {
        if (b.columns[k] <= row) matrix[row * size + b.columns[k]] += scaled * b.values[k];
      }
    }
  }

  /** Adds a multiple of a row to the right-hand side. */
  addPull({ columns, values }: SparseRow, pull: number): void {
    columns.forEach((column, k) => (this.right[column] += pull * values[k]));
  }

  /** The solution of these equations plus `weight` times others; undefined if that is singular. */
  solveWith(others: EnvelopeEquations, weight: number): Float64Array | undefined {
    const { size } = this;
    const factor = this.matrix.slice();
    for (let at = 0; at < factor.length; at++) factor[at] += weight * others.matrix[at];
    if (!factorEnvelope(factor, size)) return undefined;
    const solution = this.right.map((value, k) => value + weight * others.right[k]);
    solveLower(factor, size, solution);
    solveUpper(factor, size, solution);
    return solution;
  }
}

function factorEnvelope(matrix: Float64Array, size: number): boolean {
  const firsts = new Int32Array(size);
  for (let row = 0; row < size; row++) {
    const at = row * size;
    while (firsts[row] < row && matrix[at + firsts[row]] === 0) firsts[row]++;
    for (let column = firsts[row]; column <= row; column++) {
      const other = column * size;
      let rest = matrix[at + column];
      for (let k = Math.max(firsts[row], firsts[column]); k < column; k++) {
        rest -= matrix[at + k] * matrix[other + k];
      }
      if (column < row) matrix[at + column] = rest / matrix[other + column];
      else if (rest > 0) matrix[at + row] = Math.sqrt(rest);
      else return false;
    }
  }
  return true;
}

export function sparseDot({ columns, values }: SparseRow, x: ArrayLike<number>): number {
  return values.reduce((total, value, k) => total + value * x[columns[k]], 0);
}

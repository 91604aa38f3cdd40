import { type Address, solveLower, solveUpper, type Workspace } from 'pinchoff/numerics';

/** Neighbouring columns of a Jacobian. */
export interface ColumnGroup {
  /** The first of their unknowns. */
  offset: number;
  width: number;
  /** Writes some of their rows to the workspace. If those are odd in number, a zero follows. */
  fill(to: Address, first: number, rows: number): void;
}

/** Columns that have been worked out already. */
export function denseColumns(
  space: Workspace,
  offset: number,
  columns: readonly Float64Array[],
): ColumnGroup {
  const fill = (to: Address, first: number, rows: number): void =>
    columns.forEach((column, k) => {
      const target = space.view(to + k * space.column);
      target.fill(0, rows).set(column.subarray(first, first + rows));
    });
  return { offset, width: columns.length, fill };
}

/** The kernel for J^T J takes its columns in threes. */
const padded = (size: number): number => 3 * Math.ceil(size / 3);

/** Sums J^T r, and J^T J if that is wanted, a batch of rows at a time: J is never held whole. */
export class NormalEquations {
  gradient: Float64Array;
  private hessian?: Float64Array;
  private withHessian = false;
  private readonly columns: Address;
  private readonly residuals: Address;
  private readonly projections: Address;
  /** One block's J^T J while it is summed; afterwards, the Cholesky factor of the whole. */
  private square?: Address;

  constructor(
    private readonly space: Workspace,
    private readonly size: number,
  ) {
    this.gradient = new Float64Array(size);
    this.columns = space.allocateColumns(padded(size));
    this.residuals = space.allocateColumns(1);
    this.projections = space.allocate(size);
  }

  /** Starts again from a penalty of `decay` times the sum of the squared weights. */
  reset(weights: Float64Array, decay: number, withHessian: boolean): void {
    this.gradient = weights.map((weight) => decay * weight);
    this.withHessian = withHessian;
    if (!withHessian) return;
    this.square ??= this.space.allocate(padded(this.size) ** 2);
    const hessian = (this.hessian ??= new Float64Array(this.size ** 2)).fill(0);
    for (let k = 0; k < this.size; k++) hessian[k * this.size + k] = decay;
  }

  /** Adds `factor` times the squares of some residuals. Only the columns given cost any time. */
  add(residuals: Float64Array, given: readonly ColumnGroup[], factor: number): void {
    const { space, columns } = this;
    const groups = given.toSorted((a, b) => a.offset - b.offset);
    const places = groups.flatMap(({ offset, width }) =>
      Array.from({ length: width }, (_, k) => offset + k),
    );
    const stride = padded(places.length);
    const square = this.withHessian ? this.square : undefined;
    const projections = space.view(this.projections, places.length).fill(0);
    const gram = square === undefined ? undefined : space.view(square, stride ** 2).fill(0);
    for (let first = 0; first < residuals.length; first += space.batch) {
      const rows = Math.min(space.batch, residuals.length - first);
      let next = columns;
      for (const group of groups) {
        group.fill(next, first, rows);
        next += group.width * space.column;
      }
      space.view(this.residuals).set(residuals.subarray(first, first + rows));
      space.kernels.addProjections(this.projections, columns, places.length, this.residuals, rows);
      if (square !== undefined) space.kernels.addGram(square, columns, stride, rows + (rows % 2));
    }
    places.forEach((place, i) => (this.gradient[place] += factor * projections[i]));
    if (gram) this.scatter(gram, places, factor);
  }

  private scatter(gram: Float64Array, places: readonly number[], factor: number): void {
    const [{ hessian, size }, stride] = [this, padded(places.length)];
    for (let i = 0; hessian && i < places.length; i++) {
      const row = places[i] * size;
      for (let j = 0; j <= i; j++) hessian[row + places[j]] += factor * gram[i * stride + j];
    }
  }

  meanCurvature(): number {
    let trace = 0;
    for (let k = 0; k < this.size; k++) trace += this.hessian?.[k * this.size + k] ?? 0;
    return trace / this.size;
  }

  /**
   * What solves (J^T J + shift I) x = -b; nothing, if that is singular. It lasts until the next
   * factoring, or the next sum of J^T J.
   */
  factor(shift: number): ((b: Float64Array) => Float64Array) | undefined {
    const { space, size, square, hessian } = this;
    if (square === undefined || !hessian) throw new Error('J^T J has not been summed');
    const matrix = space.view(square, size ** 2);
    matrix.set(hessian);
    for (let k = 0; k < size; k++) matrix[k * size + k] += shift;
    if (!space.kernels.cholesky(square, size)) return undefined;
    return (b) => {
      const x = b.map((value) => -value);
      solveLower(matrix, size, x);
      solveUpper(matrix, size, x);
      return x;
    };
  }
}

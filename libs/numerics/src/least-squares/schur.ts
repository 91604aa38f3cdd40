import { choleskyFactor, solveLower, solveUpper } from '../cholesky.js';
import type { Block, Unknown } from './problem.js';

/** Keeps the equations of an unknown that the data do not see from being singular. */
const UNSEEN = 1e-9;

/**
 * One block's normal equations [A B^T; B C], with the shared unknowns first, and the elimination
 * of its own unknowns from them. A *held* unknown has its step given, not solved for.
 */
export class BlockEquations {
  readonly size: number;
  readonly ownCount: number;
  readonly hessian: Float64Array;
  readonly gradient: Float64Array;
  /** L, where L L^T is the damped C. */
  readonly factor: Float64Array;
  /** L^-1 B, a column for each shared unknown, and then L^-1 times the right-hand side. */
  readonly coupling: Float64Array;
  private readonly step: Float64Array;

  constructor(
    readonly block: Block,
    readonly sharedCount: number,
  ) {
    this.ownCount = block.unknowns.length;
    this.size = sharedCount + this.ownCount;
    const take = carver(this.size * (this.size + 2) + this.ownCount * (this.size + 1));
    this.hessian = take(this.size ** 2);
    this.gradient = take(this.size);
    this.step = take(this.size);
    this.factor = take(this.ownCount ** 2);
    this.coupling = take(this.ownCount * (sharedCount + 1));
  }

  linearise(shared: Float64Array, own: Float64Array): void {
    this.block.linearise(shared, own, this.hessian.fill(0), this.gradient.fill(0));
  }

  /** Adds A - B^T C^-1 B and its right-hand side to the reduced system. */
  eliminate(
    damping: number,
    held: Uint8Array,
    step: Float64Array,
    reduced: ReducedEquations,
  ): boolean {
    const { size, sharedCount, ownCount, hessian, factor, coupling } = this;
    const rightOffset = sharedCount * ownCount;
    for (let i = 0; i < ownCount; i++) {
      const row = (sharedCount + i) * size;
      for (let j = 0; j <= i; j++) factor[i * ownCount + j] = hessian[row + sharedCount + j];
      for (let k = 0; k < sharedCount; k++) {
        coupling[k * ownCount + i] = held[i] ? 0 : hessian[row + k];
        if (held[i]) reduced.right[k] -= hessian[row + k] * step[i];
      }
      coupling[rightOffset + i] = -this.gradient[sharedCount + i];
    }
    const diagonal = (i: number): number => hessian[(sharedCount + i) * (size + 1)];
    damp(factor, this.block.unknowns, diagonal, damping);
    hold(factor, coupling.subarray(rightOffset), held, step);
    if (!choleskyFactor(factor, ownCount)) return false;
    for (let k = 0; k <= sharedCount; k++) solveLower(factor, ownCount, coupling, k * ownCount);

    for (let j = 0; j < sharedCount; j++) {
      for (let k = 0; k <= j; k++) {
        reduced.matrix[j * sharedCount + k] += hessian[j * size + k] - this.couplingProduct(j, k);
      }
      reduced.diagonal[j] += hessian[j * size + j];
      reduced.right[j] -= this.gradient[j] + this.couplingProduct(j, sharedCount);
    }
    return true;
  }

  /** The block's own step that goes with a shared step. */
  backSubstitute(sharedStep: Float64Array, step: Float64Array): void {
    const { sharedCount, ownCount, coupling } = this;
    for (let i = 0; i < ownCount; i++) {
      step[i] = coupling[sharedCount * ownCount + i];
      for (let k = 0; k < sharedCount; k++) step[i] -= coupling[k * ownCount + i] * sharedStep[k];
    }
    solveUpper(this.factor, ownCount, step);
  }

  /** The change in cost that the linearised residuals give for a step. */
  predictedChange(sharedStep: Float64Array, ownStep: Float64Array): number {
    const { size, hessian } = this;
    const { step } = this;
    step.set(sharedStep);
    step.set(ownStep, this.sharedCount);
    let change = 0;
    for (let i = 0; i < size; i++) {
      let slope = this.gradient[i] + (hessian[i * size + i] * step[i]) / 2;
      for (let j = 0; j < i; j++) slope += hessian[i * size + j] * step[j];
      change += 2 * slope * step[i];
    }
    return change;
  }

  private couplingProduct(first: number, second: number): number {
    const { coupling, ownCount } = this;
    let product = 0;
    for (let i = 0; i < ownCount; i++) {
      product += coupling[first * ownCount + i] * coupling[second * ownCount + i];
    }
    return product;
  }
}

/** The equations in the shared unknowns that remain once every block is eliminated. */
export class ReducedEquations {
  readonly matrix: Float64Array;
  readonly right: Float64Array;
  /** Of J^T J before elimination. */
  readonly diagonal: Float64Array;

  constructor(private readonly unknowns: readonly Unknown[]) {
    this.matrix = new Float64Array(unknowns.length ** 2);
    this.right = new Float64Array(unknowns.length);
    this.diagonal = new Float64Array(unknowns.length);
  }

  /** Leaves the Cholesky factor in `matrix`, and the solution in `step`. */
  solve(damping: number, held: Uint8Array, step: Float64Array): boolean {
    const size = this.unknowns.length;
    damp(this.matrix, this.unknowns, (i) => this.diagonal[i], damping);
    hold(this.matrix, this.right, held, step);
    if (!choleskyFactor(this.matrix, size)) return false;
    step.set(this.right);
    solveLower(this.matrix, size, step);
    solveUpper(this.matrix, size, step);
    return true;
  }
}

/** Marquardt's damping, which is in proportion to each unknown's own curvature. */
function damp(
  matrix: Float64Array,
  unknowns: readonly Unknown[],
  curvature: (index: number) => number,
  damping: number,
): void {
  const size = unknowns.length;
  let strongest = 0;
  for (let i = 0; i < size; i++)
    strongest = Math.max(strongest, curvature(i) * unknowns[i].scale ** 2);
  for (let i = 0; i < size; i++) {
    const floor = (UNSEEN * (strongest || 1)) / unknowns[i].scale ** 2;
    matrix[i * size + i] += damping * (curvature(i) + floor);
  }
}

/** Replaces the equation of each held unknown by "its step is the given one". */
function hold(
  matrix: Float64Array,
  right: Float64Array,
  held: Uint8Array,
  step: Float64Array,
): void {
  const size = held.length;
  for (let i = 0; i < size; i++) {
    if (!held[i]) continue;
    for (let j = 0; j < size; j++) {
      const index = j > i ? j * size + i : i * size + j;
      if (!held[j]) right[j] -= matrix[index] * step[i];
      matrix[index] = 0;
    }
    matrix[i * size + i] = 1;
    right[i] = step[i];
  }
}

/** Hands out parts of one array, since each allocation costs as much as a small block's algebra. */
function carver(total: number): (length: number) => Float64Array {
  const whole = new Float64Array(total);
  let used = 0;
  return (length) => whole.subarray(used, (used += length));
}

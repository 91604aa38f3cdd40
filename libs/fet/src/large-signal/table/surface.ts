import {
  clamp,
  type EnvelopeEquations,
  type Expression,
  extent,
  median,
  type SparseRow,
  sumOf,
} from 'pinchoff/numerics';
import { levels } from '../data.js';
import { Axis, type Family } from './axis.js';

export interface Voltages {
  vgs: number;
  vds: number;
}

/** Rows that give a surface's value and its slopes at one point from the coefficients. */
export type SurfaceRows = Record<'value' | 'byGate' | 'byDrain', SparseRow>;

const DIFFERENCES = [[1], [-1, 1], [1, -2, 1], [-1, 3, -3, 1]];
/** A coefficient is written to this many digits, which is far finer than any measurement. */
const DIGITS = 9;

/** Tensor-product splines. The coefficients of several `layers` alternate, to keep the band narrow. */
export class Surface {
  readonly size: number;

  constructor(
    readonly gate: Axis,
    readonly drain: Axis,
    readonly layers: number = 1,
  ) {
    this.size = gate.count * drain.count * layers;
  }

  rows({ vgs, vds }: Voltages, layer: number = 0): SurfaceRows {
    const [x, y] = [this.gate.at(vgs), this.drain.at(vds)];
    const row = (across: number[], along: number[]): SparseRow =>
      this.outer(x.first, y.first, across, along, layer);
    return {
      value: row(x.values, y.values),
      byGate: row(x.slopes, y.values),
      byDrain: row(x.values, y.slopes),
    };
  }

  /** Penalises the coefficients' differences of every mixed kind whose orders sum to `order`. */
  addRoughness(
    equations: EnvelopeEquations,
    order: number,
    weight: number,
    layer: number = 0,
  ): void {
    for (let byGate = 0; byGate <= order; byGate++) {
      const [across, along] = [DIFFERENCES[byGate], DIFFERENCES[order - byGate]];
      for (let i = 0; i + across.length <= this.gate.count; i++) {
        for (let j = 0; j + along.length <= this.drain.count; j++) {
          equations.addResidual(this.outer(i, j, across, along, layer), 0, weight);
        }
      }
    }
  }

  expression(
    coefficients: Float64Array,
    vgs: Expression,
    vds: Expression,
    layer: number = 0,
  ): Expression {
    const along = this.drain.families(vds);
    const coefficient = (i: number, j: number): number =>
      Number(coefficients[this.place(i, j, layer)].toPrecision(DIGITS));
    const term = (x: Family, y: Family): Expression =>
      y.spline.mul(x.select((i) => y.select((j) => coefficient(i, j))));
    return sumOf(
      this.gate.families(vgs).map((x) => x.spline.mul(sumOf(along.map((y) => term(x, y))))),
    );
  }

  private place(i: number, j: number, layer: number): number {
    return (i * this.drain.count + j) * this.layers + layer;
  }

  private outer(i: number, j: number, across: number[], along: number[], layer: number): SparseRow {
    const columns: number[] = [];
    const values: number[] = [];
    for (let a = 0; a < across.length; a++) {
      for (let b = 0; b < along.length; b++) {
        columns.push(this.place(i + a, j + b, layer));
        values.push(across[a] * along[b]);
      }
    }
    return { columns, values };
  }
}

const FEWEST_INTERVALS = 4;

/** Axes that span some intrinsic voltages, about as finely as the pins' voltages were stepped. */
export function axesOver(
  intrinsic: readonly Voltages[],
  pins: readonly Voltages[],
  knee: number,
  most: Voltages,
): [Axis, Axis] {
  const [low, high] = extent(intrinsic.map(({ vgs }) => vgs));
  const gates = levels(pins.map(({ vgs }) => vgs));
  const step = median(gates.slice(1).map((level, k) => level - gates[k]));
  const drains = levels(pins.map(({ vds }) => vds)).length;
  const [, reach] = extent(intrinsic.map(({ vds }) => vds));
  return [
    new Axis(low, high, clamp(Math.round((high - low) / step) || 0, FEWEST_INTERVALS, most.vgs)),
    new Axis(0, reach, clamp(drains + 1, FEWEST_INTERVALS, most.vds), 2 * knee),
  ];
}

/** The sum of some rows, each times a factor. */
export function combined(...terms: [SparseRow, number][]): SparseRow {
  const sums = new Map<number, number>();
  for (const [{ columns, values }, factor] of terms) {
    columns.forEach((column, k) => sums.set(column, (sums.get(column) ?? 0) + factor * values[k]));
  }
  return { columns: [...sums.keys()], values: [...sums.values()] };
}

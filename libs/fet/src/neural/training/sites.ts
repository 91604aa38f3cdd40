import { type Address, compile, type Compiled, differentiator, variable } from 'pinchoff/numerics';
import type { Batch } from '../network/batch.js';
import {
  type Blueprint,
  inputVariables,
  type Points,
  scaledFeatures,
  tabulate,
  unscaledOutput,
} from '../network/network.js';
import type { Learner } from './learner.js';
import type { ColumnGroup } from './normal-equations.js';

/** One of a learner's networks. */
export interface Member {
  blueprint: Blueprint;
  batch: Batch;
  /** Its place among the learner's unknowns. */
  offset: number;
  width: number;
}

/** How some residuals depend on a network: each on its value and slopes at one site. */
export interface Dependence {
  /** The site of each residual; by default, its own index. */
  site?: Int32Array;
  onValue?: Float64Array;
  /** By input. */
  onSlopes?: readonly (Float64Array | undefined)[];
}

/** A network at fixed points: its values and slopes there, and their derivatives by its weights. */
export class Sites {
  private readonly count: number;
  private readonly features: Float64Array[];
  /** By feature, then input. */
  private readonly featureSlopes: Float64Array[][];
  private readonly form: Compiled;
  private readonly value: Float64Array;
  private readonly slopes: Float64Array[];
  /** The derivatives of the value, and of each slope, by the perceptron's output. */
  private readonly gain: Float64Array;
  private readonly slopeGains: Float64Array[];
  private evaluatedFor?: Float64Array;

  constructor(
    private readonly learner: Learner,
    private readonly member: Member,
    private readonly points: Points,
    private readonly withSlopes: boolean,
  ) {
    const size = points.length;
    const table = tabulate((inputs, names) => {
      const features = scaledFeatures(member.blueprint, inputs);
      return [...features, ...features.flatMap((f) => names.map((x) => differentiator(x)(f)))];
    }, points).map((column) => Float64Array.from(column));
    this.count = points[0].length;
    this.features = table.slice(0, size);
    this.featureSlopes = points.map((_, k) => table.slice((k + 1) * size, (k + 2) * size));
    this.form = compileForm(member.blueprint, withSlopes);
    const zeros = (): Float64Array => new Float64Array(this.count);
    [this.value, this.gain] = [zeros(), zeros()];
    [this.slopes, this.slopeGains] = [points.map(zeros), points.map(zeros)];
  }

  /** At the learner's present weights: the value, or the slope along one input. */
  read(by?: number): Float64Array {
    const { space, weights } = this.learner;
    if (this.evaluatedFor !== weights) {
      for (let first = 0; first < this.count; first += space.batch) {
        this.evaluate(first, Math.min(space.batch, this.count - first));
      }
      this.evaluatedFor = weights;
    }
    return by === undefined ? this.value : this.slopes[by];
  }

  columns(dependence: Dependence): ColumnGroup {
    this.read();
    const { offset, width } = this.member;
    return { offset, width, fill: (to, first, rows) => this.fill(dependence, to, first, rows) };
  }

  private evaluate(first: number, rows: number): void {
    const { points, value, gain, slopes, slopeGains, featureSlopes, withSlopes, form } = this;
    const [{ space }, { batch }, size] = [this.learner, this.member, points.length];
    this.features.forEach((feature, k) =>
      space.view(batch.inputs + k * space.column).set(feature.subarray(first, first + rows)),
    );
    batch.evaluate(rows + (rows % 2));
    if (withSlopes) batch.findGradients(rows + (rows % 2));

    const [y, gradients] = [
      space.view(batch.outputs),
      space.view(batch.gradients, size * space.batch),
    ];
    const [given, found] = [new Float64Array(size + 1), new Float64Array(3 + 2 * size)];
    for (let row = 0, site = first; row < rows; row++, site++) {
      for (let j = 0; j < size; j++) given[j] = points[j][site];
      given[size] = y[row];
      form(given, found);
      value[site] = found[0];
      gain[site] = found[1];
      for (let j = 0; withSlopes && j < size; j++) {
        let along = 0;
        for (let k = 0; k < size; k++) {
          along += gradients[k * space.batch + row] * featureSlopes[k][j][site];
        }
        slopes[j][site] = found[1] * along + found[3 + j];
        slopeGains[j][site] = found[2] * along + found[3 + size + j];
      }
    }
  }

  private fill(dependence: Dependence, to: Address, first: number, rows: number): void {
    const { site: siteOf, onValue, onSlopes = [] } = dependence;
    const { features, featureSlopes, gain, slopeGains } = this;
    const [{ space }, { batch }, size] = [this.learner, this.member, features.length];
    const inputs = space.view(batch.inputs, size * space.batch);
    const directions = space.view(batch.directions, size * space.batch).fill(0);
    const factors = space.view(batch.factors).fill(0);
    for (let row = 0; row < rows; row++) {
      const site = siteOf ? siteOf[first + row] : first + row;
      for (let k = 0; k < size; k++) inputs[k * space.batch + row] = features[k][site];
      if (onValue) factors[row] = onValue[first + row] * gain[site];
      for (let j = 0; j < onSlopes.length; j++) {
        const weight = onSlopes[j]?.[first + row] ?? 0;
        factors[row] += weight * slopeGains[j][site];
        for (let k = 0; k < size; k++) {
          directions[k * space.batch + row] += weight * gain[site] * featureSlopes[k][j][site];
        }
      }
    }
    batch.evaluate(rows + (rows % 2));
    batch.differentiate(to, rows + (rows % 2));
  }
}

/** From the inputs x and the perceptron's y, the output g and g_y; then g_yy, each g_x, each g_yx. */
function compileForm(blueprint: Blueprint, withSlopes: boolean): Compiled {
  const { names, variables } = inputVariables(blueprint.ranges.length);
  const output = unscaledOutput(blueprint, variables, variable('y'));
  const gain = differentiator('y')(output);
  const further = [
    differentiator('y')(gain),
    ...[output, gain].flatMap((each) => names.map((name) => differentiator(name)(each))),
  ];
  return compile([output, gain, ...(withSlopes ? further : [])], [...names, 'y']);
}

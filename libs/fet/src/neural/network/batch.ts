import type { Address, Workspace } from 'pinchoff/numerics';
import { type Architecture, type Layer, layersOf } from './perceptron.js';

/** A layer's columns. Tangents are derivatives along each row's own direction in the inputs. */
interface Stage extends Layer {
  /** What the layer takes in. */
  values: Address;
  tangents: Address;
  /** The first and second derivatives of its activations. */
  slopes: Address;
  bends: Address;
  /** The adjoints of its sums, and of their tangents. */
  ofValues: Address;
  ofTangents: Address;
}

/** Runs a perceptron on a batch of rows at a time, in the SIMD kernels. */
export class Batch {
  /** A column for each input, for the caller to fill. */
  readonly inputs: Address;
  /** A column for each input: the direction d of `differentiate`. */
  readonly directions: Address;
  /** One column: the factor a of `differentiate`. */
  readonly factors: Address;
  readonly outputs: Address;
  /** A column for each input: the output's derivative by it. */
  readonly gradients: Address;
  private readonly stages: Stage[];
  private readonly last: Stage;

  constructor(
    private readonly space: Workspace,
    private readonly architecture: Architecture,
    private readonly weights: Address,
  ) {
    this.stages = layersOf(architecture).map((layer) => {
      const [values, tangents] = [0, 1].map(() => space.allocateColumns(layer.inputs));
      const [slopes, bends, ofValues, ofTangents] = [0, 1, 2, 3].map(() =>
        space.allocateColumns(layer.outputs),
      );
      space.view(values + (layer.inputs - 1) * space.column).fill(1);
      return { ...layer, values, tangents, slopes, bends, ofValues, ofTangents };
    });
    this.last = this.stages[this.stages.length - 1];
    space.view(this.last.ofTangents).fill(1);
    [this.inputs, this.directions] = [this.stages[0].values, this.stages[0].tangents];
    this.factors = this.last.ofValues;
    this.outputs = space.allocateColumns(1);
    this.gradients = space.allocateColumns(architecture.inputs);
  }

  /** Fills `outputs`. The other methods carry on from here. */
  evaluate(rows: number): void {
    const { stages, last, architecture, space } = this;
    for (let depth = 0; depth < stages.length - 1; depth++) {
      const [stage, sums] = [stages[depth], stages[depth + 1].values];
      const integral = architecture.integral && depth === stages.length - 2;
      this.forward(stage, stage.values, sums, rows);
      space.kernels.activate(sums, stage.slopes, stage.bends, stage.outputs, rows, integral);
    }
    this.passDirectly(this.inputs, last.values);
    this.forward(last, last.values, this.outputs, rows);
  }

  /** Fills `gradients`: the derivative network, on the same hidden layers. */
  findGradients(rows: number): void {
    const { stages, last, architecture, space } = this;
    for (let depth = stages.length - 2; depth >= 0; depth--) {
      const [stage, next] = [stages[depth], stages[depth + 1]];
      this.backward(next, next.ofTangents, stage.ofTangents, stage.outputs, rows);
      space.kernels.products(stage.ofTangents, stage.slopes, stage.outputs, rows);
    }
    this.backward(stages[0], stages[0].ofTangents, this.gradients, architecture.inputs, rows);
    if (!architecture.linear) return;
    const direct = space.view(this.weightsOf(last), last.inputs - 1).slice(-architecture.inputs);
    direct.forEach((weight, input) => {
      const gradient = space.view(this.gradients + input * space.column);
      for (let row = 0; row < rows; row++) gradient[row] += weight;
    });
  }

  /** Writes a column for each weight: the derivative by it of a y + d . grad y. */
  differentiate(jacobian: Address, rows: number): void {
    const { stages, space } = this;
    const { kernels } = space;
    for (let depth = 0; depth < stages.length - 1; depth++) {
      const [stage, tangents] = [stages[depth], stages[depth + 1].tangents];
      this.forward(stage, stage.tangents, tangents, rows);
      kernels.products(stage.bends, tangents, stage.outputs, rows);
      kernels.products(tangents, stage.slopes, stage.outputs, rows);
    }
    this.passDirectly(this.directions, this.last.tangents);
    for (let depth = stages.length - 1; depth >= 0; depth--) {
      const { ofValues, ofTangents, outputs, values, tangents, inputs, offset, slopes, bends } =
        stages[depth];
      const next = stages.at(depth + 1);
      if (next) {
        this.backward(next, next.ofValues, ofValues, outputs, rows);
        this.backward(next, next.ofTangents, ofTangents, outputs, rows);
        kernels.backpropagate(ofValues, ofTangents, slopes, bends, outputs, rows);
      }
      const columns = jacobian + offset * space.column;
      kernels.outerProducts(columns, ofValues, ofTangents, outputs, values, tangents, inputs, rows);
    }
  }

  private forward(layer: Layer, from: Address, to: Address, rows: number): void {
    const { outputs, inputs } = layer;
    this.space.kernels.combine(to, outputs, from, inputs, this.weightsOf(layer), inputs, 1, rows);
  }

  /** Through the transposed weights, to the first `count` of the layer's inputs. */
  private backward(layer: Layer, from: Address, to: Address, count: number, rows: number): void {
    const { outputs, inputs } = layer;
    this.space.kernels.combine(to, count, from, outputs, this.weightsOf(layer), 1, inputs, rows);
  }

  private passDirectly(from: Address, toLastLayer: Address): void {
    const { space, architecture, last } = this;
    if (!architecture.linear) return;
    const count = architecture.inputs * space.batch;
    const to = toLastLayer + (last.inputs - 1 - architecture.inputs) * space.column;
    space.view(to, count).set(space.view(from, count));
  }

  private weightsOf({ offset }: Layer): Address {
    return this.weights + Float64Array.BYTES_PER_ELEMENT * offset;
  }
}

import {
  type Expression,
  type ExpressionLike,
  logistic,
  type Random,
  softplus,
  sum,
  sumOf,
} from 'pinchoff/numerics';

/** The shape of a multilayer perceptron with one output. */
export interface Architecture {
  inputs: number;
  /** The neurons in each hidden layer. */
  hidden: readonly number[];
  /**
   * Whether the last hidden layer is of softplus neurons. The partial derivatives are then logistic
   * networks that share that layer, and have a common integral whatever the weights.
   */
  integral: boolean;
  /** Whether the inputs also reach the output directly. */
  linear: boolean;
}

/** A matrix of weights, row by row. Its last column holds the biases. */
export interface Layer {
  outputs: number;
  /** The layer before; then, at a linear network's output, the inputs; then a constant one. */
  inputs: number;
  /** Of its first weight among the network's. */
  offset: number;
}

/** The hidden layers, and then the output. */
export function layersOf({ inputs, hidden, linear }: Architecture): Layer[] {
  let next = 0;
  return [...hidden, 1].map((outputs, depth) => {
    const direct = linear && depth === hidden.length ? inputs : 0;
    const layer = {
      outputs,
      inputs: (depth ? hidden[depth - 1] : inputs) + direct + 1,
      offset: next,
    };
    next += outputs * layer.inputs;
    return layer;
  });
}

export function weightCount(architecture: Architecture): number {
  return sum(layersOf(architecture).map(({ outputs, inputs }) => outputs * inputs));
}

/** Inputs of unit variance, evenly spread, reach this far. */
const INPUT_REACH = Math.sqrt(3);
const FIRST_STEEPNESS = 1.5;
/** Capacitances have sharp steps, and sharpening a neuron is slow: so some start this much steeper. */
const STEEPER = 3.5;
const FIRST_OUTPUT_WEIGHT = 0.1;

/** After Nguyen and Widrow: each neuron starts with its steep part somewhere among its inputs. */
export function randomWeights(architecture: Architecture, random: Random): number[] {
  const steepness = (): number =>
    FIRST_STEEPNESS * (architecture.integral ? STEEPER ** random.uniform() : 1);
  return layersOf(architecture).flatMap(({ outputs, inputs }, depth) => {
    const normals = (size: number): number[] =>
      Array.from({ length: inputs - 1 }, () => size * random.normal());
    if (depth === architecture.hidden.length) return [...normals(FIRST_OUTPUT_WEIGHT), 0];
    return Array.from({ length: outputs }, () => {
      const row = normals(depth ? 4 / Math.sqrt(inputs) : steepness());
      const centre = (): number => (depth ? 0.5 : random.uniform(-INPUT_REACH, INPUT_REACH));
      return [...row, -sum(row.map((weight) => weight * centre()))];
    }).flat();
  });
}

/** Simulators take the exponential of anything less than this. */
const SAFE_EXPONENT = 200;

/**
 * The network as a formula, for inputs no larger than their `reaches`. Its derivative networks are
 * this formula's exact derivatives.
 */
export function perceptron(
  architecture: Architecture,
  weights: readonly ExpressionLike[],
  inputs: readonly Expression[],
  reaches: readonly number[],
): Expression {
  const { hidden, integral, linear } = architecture;
  const outputs = layersOf(architecture).reduce((before, layer, depth) => {
    const signals = linear && depth === hidden.length ? [...before, ...inputs] : before;
    return Array.from({ length: layer.outputs }, (_, neuron) => {
      const first = layer.offset + neuron * layer.inputs;
      const terms = signals.map((signal, k) => signal.mul(weights[first + k]));
      const z = sumOf([...terms, weights[first + signals.length]]);
      if (depth === hidden.length) return z;
      if (!integral || depth < hidden.length - 1) return logistic(z);
      // A guard against overflow makes a card several times slower, so it goes only where needed.
      const most = sum(
        weights.slice(first, first + layer.inputs).map((weight, k) => {
          const size = typeof weight === 'number' ? Math.abs(weight) : Infinity;
          return size * ((depth ? undefined : reaches.at(k)) ?? 1);
        }),
      );
      return most < SAFE_EXPONENT ? z.exp().add(1).ln() : softplus(z);
    });
  }, inputs);
  return outputs[0];
}

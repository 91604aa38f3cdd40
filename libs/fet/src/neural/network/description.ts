import type { Form, Span } from './forms.js';
import { architectureOf, type NeuralNetwork, type Scaling } from './network.js';
import { layersOf } from './perceptron.js';

/** A network laid out for other programs to read. */
export interface NetworkDescription {
  name: string;
  form: Form;
  inputs: { name: string; range: Span; scaling: Scaling }[];
  layers: {
    activation: 'logistic' | 'softplus' | 'none';
    /** A row for each neuron. */
    weights: number[][];
    biases: number[];
  }[];
  /** From each scaled input straight to the output. */
  direct: number[];
  outputScaling: Scaling;
}

export function describeNetwork(network: NeuralNetwork): NetworkDescription {
  const { name, form, inputNames, ranges, featureScalings, outputScaling, hidden, weights } =
    network;
  const architecture = architectureOf(network, hidden);
  const layers = layersOf(architecture).map(({ outputs, inputs, offset }, depth) => {
    const starts = Array.from({ length: outputs }, (_, neuron) => offset + neuron * inputs);
    const before = depth ? hidden[depth - 1] : ranges.length;
    const integral = architecture.integral && depth === hidden.length - 1;
    return {
      activation: depth === hidden.length ? 'none' : integral ? 'softplus' : 'logistic',
      weights: starts.map((start) => weights.slice(start, start + before)),
      biases: starts.map((start) => weights[start + inputs - 1]),
    } as const;
  });
  return {
    ...{ name, form, layers, outputScaling },
    inputs: inputNames.map((name, k) => ({ name, range: ranges[k], scaling: featureScalings[k] })),
    direct: network.linear ? weights.slice(-1 - ranges.length, -1) : ranges.map(() => 0),
  };
}

import {
  compile,
  differentiator,
  expression,
  type Expression,
  type ExpressionLike,
  extent,
  mean,
  substituter,
  variable,
} from 'pinchoff/numerics';
import { featuresOf, followsTangent, type Form, outputOf, type Span, within } from './forms.js';
import { type Architecture, perceptron } from './perceptron.js';

/** A scaled value is (value - centre) / spread. */
export interface Scaling {
  centre: number;
  spread: number;
}

/** All that is settled about a network before it has a size. */
export interface Blueprint {
  name: string;
  form: Form;
  inputNames: readonly string[];
  /** Of each input, over the data. */
  ranges: readonly Span[];
  featureScalings: readonly Scaling[];
  outputScaling: Scaling;
  linear: boolean;
}

/** A function of some voltages, say, as plain data. */
export interface NeuralNetwork extends Blueprint {
  hidden: readonly number[];
  weights: readonly number[];
}

/** A list of values for each input. */
export type Points = readonly (readonly number[])[];

export function scalingOf(values: readonly number[]): Scaling {
  const centre = mean(values);
  const spread = Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
  return { centre, spread: spread > 1e-9 * Math.abs(centre) ? spread : Math.abs(centre) || 1 };
}

/** Takes the ranges and the scaling from the points at which there are data. */
export function blueprintOf(
  name: string,
  form: Form,
  inputs: Readonly<Record<string, readonly number[]>>,
  outputScaling: Scaling,
): Blueprint {
  const points = Object.values(inputs);
  const ranges = points.map((values) => extent(values));
  const features = tabulate((x) => featuresOf(form, ranges, x), points);
  const featureScalings = features.map(scalingOf);
  const inputNames = Object.keys(inputs);
  return { name, form, inputNames, ranges, featureScalings, outputScaling, linear: true };
}

export function architectureOf(blueprint: Blueprint, hidden: readonly number[]): Architecture {
  const { ranges, form, linear } = blueprint;
  const integral = form.kind === 'charge' || form.kind === 'diode';
  return { inputs: ranges.length, hidden, integral, linear };
}

export function scaledFeatures(blueprint: Blueprint, inputs: readonly Expression[]): Expression[] {
  const { form, ranges, featureScalings } = blueprint;
  return featuresOf(form, ranges, inputs).map((feature, k) =>
    feature.sub(featureScalings[k].centre).mul(1 / featureScalings[k].spread),
  );
}

/** From the perceptron's own output y. */
export function unscaledOutput(
  { form, ranges, outputScaling }: Blueprint,
  inputs: readonly Expression[],
  y: Expression,
): Expression {
  return outputOf(form, ranges, inputs, y.mul(outputScaling.spread).add(outputScaling.centre));
}

/** The network as a formula in its inputs, valid for any of their values. */
export function formulaOf(
  network: NeuralNetwork,
  inputs: readonly Expression[],
  weights: readonly ExpressionLike[] = network.weights,
): Expression {
  const architecture = architectureOf(network, network.hidden);
  // Only softplus neurons need these, and their features are no larger than their inputs.
  const reaches = network.ranges.map(
    ([low, high], k) => (1.5 * (high - low)) / network.featureScalings[k].spread,
  );
  const at = (x: readonly Expression[]): Expression =>
    unscaledOutput(
      network,
      x,
      perceptron(architecture, weights, scaledFeatures(network, x), reaches),
    );
  if (!followsTangent(network.form, inputs.length)) return at(inputs);

  const [[v], [range]] = [inputs, network.ranges];
  const slope = differentiator('edge')(at([variable('edge')]));
  const [below, above] = range.map((edge) => substituter({ edge })(slope).max(0));
  const inside = within(v, range);
  const beyond = v.sub(inside);
  return at([inside]).add(beyond.min(0).mul(below)).add(beyond.max(0).mul(above));
}

export function inputVariables(count: number): { names: string[]; variables: Expression[] } {
  const names = Array.from({ length: count }, (_, k) => `x${k}`);
  return { names, variables: names.map((name) => variable(name)) };
}

/** The values of some formulas at each point. */
export function tabulate(
  formulas: (inputs: Expression[], names: string[]) => readonly ExpressionLike[],
  points: Points,
): number[][] {
  const { names, variables } = inputVariables(points.length);
  const outputs = formulas(variables, names).map(expression);
  const [compiled, results] = [compile(outputs, names), new Float64Array(outputs.length)];
  const table = outputs.map((): number[] => []);
  points[0].forEach((_, row) => {
    compiled(
      points.map((values) => values[row]),
      results,
    );
    results.forEach((result, k) => table[k].push(result));
  });
  return table;
}

/** A network's value at each point; or its derivative by each of the inputs listed, in turn. */
export function valuesOf(
  network: NeuralNetwork,
  points: Points,
  by: readonly number[] = [],
): number[] {
  const derivative = (inputs: Expression[], names: string[]): Expression[] => [
    by.reduce((formula, k) => differentiator(names[k])(formula), formulaOf(network, inputs)),
  ];
  return tabulate(derivative, points)[0];
}

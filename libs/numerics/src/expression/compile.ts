import { type Expression, type Operation, OPERATIONS } from './expression.js';
import { type FlatNode, flattener } from './serialise.js';

/** Reads the inputs and writes the outputs, both in the order given to `compile`. */
export type Compiled = (inputs: ArrayLike<number>, outputs: Float64Array) => void;

/** Works out some of the nodes. `cells` has a place for every node. */
type Stage = (cells: Float64Array) => void;

type Step = { place: number; operation: Operation; operands: number[] };

const SOURCE: Record<Operation, (...operands: string[]) => string> = {
  add: (a, b) => `${a}+${b}`,
  sub: (a, b) => `${a}-${b}`,
  mul: (a, b) => `${a}*${b}`,
  div: (a, b) => `${a}/${b}`,
  neg: (a) => `-${a}`,
  exp: (a) => `Math.exp(${a})`,
  ln: (a) => `Math.log(${a})`,
  sqrt: (a) => `Math.sqrt(${a})`,
  pow: (a, b) => `${a}**${b}`,
  tanh: (a) => `Math.tanh(${a})`,
  atan: (a) => `Math.atan(${a})`,
  min: (a, b) => `${a}<${b}?${a}:${b}`,
  max: (a, b) => `${a}<${b}?${b}:${a}`,
  ifLess: (a, b, then, otherwise) => `${a}<${b}?${then}:${otherwise}`,
};

// JavaScript engines do not optimise very long functions.
const STEPS_PER_STAGE = 400;

/**
 * A fast function for the values of `outputs`, given those of the variables named in `inputs`.
 * The generated code holds only operators and places in an array: no name, and no constant.
 * Where a page's policy forbids generating code, the same steps are interpreted.
 */
export function compile(outputs: readonly Expression[], inputs: readonly string[]): Compiled {
  const { nodes, indexOf } = flattener();
  const results = Int32Array.from(outputs, indexOf);
  const cells = Float64Array.from(nodes, (node) => (typeof node === 'number' ? node : 0));
  const [sources, targets] = inputPlaces(nodes, inputs);
  const stages = stagesOf(nodes, results);
  return (values, out) => {
    for (let i = 0; i < sources.length; i++) cells[targets[i]] = values[sources[i]];
    for (let i = 0; i < stages.length; i++) stages[i](cells);
    for (let i = 0; i < results.length; i++) out[i] = cells[results[i]];
  };
}

function inputPlaces(nodes: readonly FlatNode[], inputs: readonly string[]): Int32Array[] {
  const order = new Map(inputs.map((name, index) => [name, index]));
  const sources: number[] = [];
  const targets: number[] = [];
  nodes.forEach((node, place) => {
    if (typeof node !== 'string') return;
    const source = order.get(node);
    if (source === undefined) throw new Error(`no value for ${node}`);
    sources.push(source);
    targets.push(place);
  });
  return [Int32Array.from(sources), Int32Array.from(targets)];
}

function stagesOf(nodes: readonly FlatNode[], results: Int32Array): Stage[] {
  const steps = nodes.flatMap((node, place) =>
    typeof node === 'object' ? [{ place, operation: node[0], operands: operandPlaces(node) }] : [],
  );
  const lastUse = new Float64Array(nodes.length);
  for (const { place, operands } of steps) for (const operand of operands) lastUse[operand] = place;
  for (const result of results) lastUse[result] = Infinity;

  const stages: Stage[] = [];
  for (let first = 0; first < steps.length; first += STEPS_PER_STAGE) {
    const part = steps.slice(first, first + STEPS_PER_STAGE);
    stages.push(generated(part, lastUse) ?? interpreted(part));
  }
  return stages;
}

function operandPlaces([, ...operands]: [Operation, ...number[]]): number[] {
  return operands;
}

let mayGenerate = true;

function generated(steps: readonly Step[], lastUse: Float64Array): Stage | undefined {
  if (!mayGenerate) return undefined;
  const local = new Set(steps.map(({ place }) => place));
  const end = steps[steps.length - 1].place;
  const read = (place: number): string => (local.has(place) ? `t${place}` : `c[${place}]`);
  const lines = steps.map(({ place, operation, operands }) => {
    const store = lastUse[place] > end ? `c[${place}]=` : '';
    return `const t${place}=${store}${SOURCE[operation](...operands.map(read))};`;
  });
  try {
    return Reflect.construct(Function, ['c', lines.join('\n')]) as Stage;
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    mayGenerate = false;
    return undefined;
  }
}

function interpreted(steps: readonly Step[]): Stage {
  return (cells) => {
    for (const { place, operation, operands } of steps) {
      const [a, b = a, c = a, d = a] = operands;
      cells[place] = OPERATIONS[operation](cells[a], cells[b], cells[c], cells[d]);
    }
  };
}

import { type Expression, type Operation, OPERATIONS } from './expression.js';
import { flattener } from './serialise.js';

const CODES = Object.keys(OPERATIONS) as Operation[];

/**
 * Values, and their exact derivatives by every input, by reverse accumulation. Where there are
 * many inputs this is far less work than a symbolic derivative for each, and it generates no code.
 */
export class Gradient {
  readonly values: Float64Array;
  /** A row for each output, and a column for each input. */
  readonly jacobian: Float64Array;
  private readonly cells: Float64Array;
  private readonly adjoints: Float64Array;
  private readonly operations: Operation[] = [];
  /** For each step: its place, and those of up to four operands. */
  private readonly steps: Int32Array;
  /** For each step: the two places that its value came from, and its slope by each. */
  private readonly parents: Int32Array;
  private readonly slopes: Float64Array;
  private readonly inputPlaces: Int32Array;
  private readonly results: Int32Array;
  /** For each output, the steps that it depends on, last first. */
  private readonly sweeps: Int32Array[];

  constructor(outputs: readonly Expression[], inputs: readonly string[]) {
    const { nodes, indexOf } = flattener();
    this.results = Int32Array.from(outputs, indexOf);
    const unused = nodes.length;
    const named = new Map<string, number>();
    const steps: number[] = [];
    nodes.forEach((node, place) => {
      if (typeof node === 'string') named.set(node, place);
      if (typeof node !== 'object') return;
      const [operation, a, b = a, c = a, d = a] = node;
      // The engine compares its own copy of a name by address.
      this.operations.push(CODES[CODES.indexOf(operation)]);
      steps.push(place, a, b, c, d);
    });
    const missing = [...named.keys()].find((name) => !inputs.includes(name));
    if (missing !== undefined) throw new Error(`no value for ${missing}`);
    this.steps = Int32Array.from(steps);
    this.inputPlaces = Int32Array.from(inputs, (name) => named.get(name) ?? unused);
    this.cells = Float64Array.from([...nodes, 0], (node) => (typeof node === 'number' ? node : 0));
    this.adjoints = new Float64Array(this.cells.length);
    this.parents = new Int32Array(2 * this.operations.length);
    this.slopes = new Float64Array(2 * this.operations.length);
    this.values = new Float64Array(outputs.length);
    this.jacobian = new Float64Array(outputs.length * inputs.length);
    this.sweeps = Array.from(this.results, (result) => this.stepsBehind(result));
  }

  /** Fills `values` alone. */
  evaluate(inputs: ArrayLike<number>): void {
    const { cells, inputPlaces, results, values } = this;
    for (let i = 0; i < inputPlaces.length; i++) cells[inputPlaces[i]] = inputs[i];
    this.forward();
    for (let i = 0; i < results.length; i++) values[i] = cells[results[i]];
  }

  /** Fills `values` and `jacobian`. */
  differentiate(inputs: ArrayLike<number>): void {
    this.evaluate(inputs);
    const { adjoints, steps, parents, slopes, inputPlaces, jacobian } = this;
    for (let output = 0, entry = 0; output < this.sweeps.length; output++) {
      const sweep = this.sweeps[output];
      adjoints.fill(0)[this.results[output]] = 1;
      for (let i = 0; i < sweep.length; i++) {
        const step = sweep[i];
        const adjoint = adjoints[steps[5 * step]];
        // Also keeps what a branch that was not taken holds, even NaN, out of the result.
        if (adjoint === 0) continue;
        adjoints[parents[2 * step]] += adjoint * slopes[2 * step];
        adjoints[parents[2 * step + 1]] += adjoint * slopes[2 * step + 1];
      }
      for (let i = 0; i < inputPlaces.length; i++) jacobian[entry++] = adjoints[inputPlaces[i]];
    }
  }

  private stepsBehind(result: number): Int32Array {
    const needed = new Uint8Array(this.cells.length).fill(1, result, result + 1);
    const sweep: number[] = [];
    for (let step = this.operations.length - 1; step >= 0; step--) {
      if (!needed[this.steps[5 * step]]) continue;
      sweep.push(step);
      for (let k = 1; k < 5; k++) needed[this.steps[5 * step + k]] = 1;
    }
    return Int32Array.from(sweep);
  }

  private forward(): void {
    const { cells, steps, parents, slopes, operations } = this;
    for (let step = 0; step < operations.length; step++) {
      let first = steps[5 * step + 1];
      const second = steps[5 * step + 2];
      const a = cells[first];
      const b = cells[second];
      let value: number;
      let byFirst = 1;
      let bySecond = 0;
      switch (operations[step]) {
        case 'mul':
          value = a * b;
          byFirst = b;
          bySecond = a;
          break;
        case 'add':
          value = a + b;
          bySecond = 1;
          break;
        case 'sub':
          value = a - b;
          bySecond = -1;
          break;
        case 'div':
          value = a / b;
          byFirst = 1 / b;
          bySecond = -value * byFirst;
          break;
        case 'neg':
          value = -a;
          byFirst = -1;
          break;
        case 'ifLess':
          first = steps[5 * step + (a < b ? 3 : 4)];
          value = cells[first];
          break;
        case 'min':
          if (!(a < b)) first = second;
          value = cells[first];
          break;
        case 'max':
          if (a < b) first = second;
          value = cells[first];
          break;
        case 'exp':
          value = byFirst = Math.exp(a);
          break;
        case 'ln':
          value = Math.log(a);
          byFirst = 1 / a;
          break;
        case 'sqrt':
          value = Math.sqrt(a);
          byFirst = 0.5 / value;
          break;
        case 'pow':
          value = a ** b;
          byFirst = (value * b) / a;
          bySecond = value * Math.log(a);
          break;
        case 'tanh':
          value = Math.tanh(a);
          byFirst = 1 - value * value;
          break;
        case 'atan':
          value = Math.atan(a);
          byFirst = 1 / (1 + a * a);
          break;
      }
      cells[steps[5 * step]] = value;
      parents[2 * step] = first;
      parents[2 * step + 1] = second;
      slopes[2 * step] = byFirst;
      slopes[2 * step + 1] = bySecond;
    }
  }
}

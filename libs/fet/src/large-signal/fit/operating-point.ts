import {
  compile,
  type Compiled,
  differentiator,
  type Expression,
  Gradient,
  variable,
} from 'pinchoff/numerics';
import type { PinBias } from '../data.js';
import { CONDITION_NAMES, type FetEquations, RISE, STATE_NAMES, VDS, VGS } from '../equations.js';

const PIN_NAMES = ['$gate', '$drain'];
/** The inputs of every function here are these, and then the free parameters. */
export const BIAS_INPUTS = [...STATE_NAMES, ...PIN_NAMES, ...CONDITION_NAMES];
const STATES = STATE_NAMES.length;

const MOST_ITERATIONS = 200;
const MOST_HALVINGS = 30;
const SETTLED_VOLTS = 1e-11;
/** Puts the thermal equation on the scale of the electrical ones. */
const VOLTS_PER_KELVIN = 1e-3;

export function pinCurrents({ ids, igs, igd }: FetEquations): { id: Expression; ig: Expression } {
  return { id: ids.sub(igd), ig: igs.add(igd) };
}

/** Three expressions that are zero when the intrinsic state belongs to the voltages at the pins. */
function imbalances(equations: FetEquations): Expression[] {
  const { Rg, Rd, Rs, Rth, ids, igs } = equations;
  const { id, ig } = pinCurrents(equations);
  const [gate, drain] = PIN_NAMES.map(variable);
  const source = Rs.mul(ids.add(igs));
  return [
    VGS.add(Rg.mul(ig)).add(source).sub(gate),
    VDS.add(Rd.mul(id)).add(source).sub(drain),
    RISE.sub(Rth.mul(ids).mul(VDS)).mul(VOLTS_PER_KELVIN),
  ];
}

/** Finds the intrinsic state at a bias, by Newton's method. */
export class BiasSolver {
  /** After `solve`, these hold the state. The parameters are the caller's to fill in. */
  readonly inputs: Float64Array;
  /** After `solve`: the imbalances, their Jacobian, Id and Ig. */
  private readonly outputs: Float64Array = new Float64Array(STATES * (STATES + 1) + 2);
  private readonly step: Float64Array = new Float64Array(STATES);
  private readonly evaluate: Compiled;
  private readonly lastStates: WeakMap<PinBias, Float64Array> = new WeakMap();

  constructor(equations: FetEquations, parameters: readonly string[]) {
    const balance = imbalances(equations);
    const slopes = STATE_NAMES.map(differentiator);
    const jacobian = balance.flatMap((row) => slopes.map((by) => by(row)));
    const { id, ig } = pinCurrents(equations);
    this.evaluate = compile([...balance, ...jacobian, id, ig], [...BIAS_INPUTS, ...parameters]);
    this.inputs = new Float64Array(BIAS_INPUTS.length + parameters.length);
  }

  get id(): number {
    return this.outputs[this.outputs.length - 2];
  }

  get ig(): number {
    return this.outputs[this.outputs.length - 1];
  }

  /** False if there is no solution. It starts from the last one at the same bias. */
  solve(bias: PinBias): boolean {
    const { inputs } = this;
    const { vgs, vds, conditions } = bias;
    let state = this.lastStates.get(bias);
    if (!state) this.lastStates.set(bias, (state = Float64Array.of(vgs, vds, 0)));
    for (let k = 0; k < STATES; k++) inputs[k] = state[k];
    inputs[STATES] = vgs;
    inputs[STATES + 1] = vds;
    inputs[STATES + 2] = conditions.temperature;
    inputs[STATES + 3] = conditions.fingers;
    inputs[STATES + 4] = conditions.fingerWidth;
    if (!this.newton() && !this.ramp(vgs, vds)) return false;
    for (let k = 0; k < STATES; k++) state[k] = inputs[k];
    return true;
  }

  /** Raises the supplies from zero, as a person would. */
  private ramp(vgs: number, vds: number): boolean {
    this.inputs.fill(0, 0, STATES);
    for (let tenths = 1; tenths <= 10; tenths++) {
      this.inputs.set([vgs * (tenths / 10), vds * (tenths / 10)], STATES);
      if (!this.newton()) return false;
    }
    return true;
  }

  private newton(): boolean {
    const { inputs, outputs, step } = this;
    let miss = this.miss();
    for (let iteration = 0; iteration < MOST_ITERATIONS && miss > SETTLED_VOLTS; iteration++) {
      solve3(outputs, STATES, STATES, outputs[0], outputs[1], outputs[2], step);
      const before = miss;
      for (let k = 0; k < STATES; k++) inputs[k] -= step[k];
      for (let halvings = 0; !((miss = this.miss()) < before); halvings++) {
        if (halvings === MOST_HALVINGS) return before < 1e3 * SETTLED_VOLTS;
        for (let k = 0; k < STATES; k++) inputs[k] += step[k] /= 2;
      }
    }
    return miss <= SETTLED_VOLTS;
  }

  private miss(): number {
    const { outputs } = this;
    this.evaluate(this.inputs, outputs);
    return Math.sqrt(outputs[0] ** 2 + outputs[1] ** 2 + outputs[2] ** 2);
  }
}

/** Quantities at a solved bias, and how they follow the parameters when the state follows too. */
export class Sensitivity {
  readonly values: Float64Array;
  /** A row for each quantity, and a column for each parameter. */
  readonly slopes: Float64Array;
  private readonly gradient: Gradient;
  private readonly drift: Float64Array = new Float64Array(STATES);

  constructor(
    equations: FetEquations,
    quantities: readonly Expression[],
    private readonly parameters: readonly string[],
  ) {
    const outputs = [...imbalances(equations), ...quantities];
    this.gradient = new Gradient(outputs, [...BIAS_INPUTS, ...parameters]);
    this.values = this.gradient.values.subarray(STATES);
    this.slopes = new Float64Array(quantities.length * parameters.length);
  }

  evaluate(inputs: Float64Array): void {
    this.gradient.evaluate(inputs);
  }

  differentiate(inputs: Float64Array): void {
    this.gradient.differentiate(inputs);
    const { drift, slopes, values } = this;
    const j = this.gradient.jacobian;
    const [width, count] = [inputs.length, this.parameters.length];
    for (let p = 0; p < count; p++) {
      const column = BIAS_INPUTS.length + p;
      solve3(j, 0, width, j[column], j[width + column], j[2 * width + column], drift);
      for (let k = 0, row = STATES * width; k < values.length; k++, row += width) {
        slopes[k * count + p] =
          j[row + column] - j[row] * drift[0] - j[row + 1] * drift[1] - j[row + 2] * drift[2];
      }
    }
  }
}

/** Cramer's rule, for the matrix that starts at `at` and whose rows are `stride` apart. */
function solve3(
  m: Float64Array,
  at: number,
  stride: number,
  x: number,
  y: number,
  z: number,
  solution: Float64Array,
): void {
  const a = m[at];
  const b = m[at + 1];
  const c = m[at + 2];
  const d = m[at + stride];
  const e = m[at + stride + 1];
  const f = m[at + stride + 2];
  const g = m[at + 2 * stride];
  const h = m[at + 2 * stride + 1];
  const i = m[at + 2 * stride + 2];
  const scale = 1 / (a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g));
  solution[0] = scale * (x * (e * i - f * h) - b * (y * i - f * z) + c * (y * h - e * z));
  solution[1] = scale * (a * (y * i - f * z) - x * (d * i - f * g) + c * (d * z - y * g));
  solution[2] = scale * (a * (e * z - y * h) - b * (d * z - y * g) + x * (d * h - e * g));
}

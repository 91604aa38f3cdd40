import { spanOf } from 'pinchoff/cards';
import {
  atRf,
  conditionsOf,
  isLinear,
  type Model,
  noiseParameters,
  operatingPoint,
  type PortConditions,
  sParameters,
} from 'pinchoff/circuit';
import { engineering, InputError } from 'pinchoff/core';
import type { Sweep } from 'pinchoff/formats';
import { type Bias, describeBias } from 'pinchoff/rf';

export interface OperatingRequest {
  /** A linear model's own, by default. */
  bias?: Bias;
  fingers?: number;
  /** In metres. */
  fingerWidth?: number;
  /** In kelvin. */
  temperature?: number;
}

export interface Evaluation {
  sweep: Sweep;
  /** Where the request lies outside what was measured. */
  warnings: string[];
}

const SAME_VOLTS = 1e-3;
const ROUNDING = 1e-9;

export function isTransistor({ circuit }: Model): boolean {
  return ['d', 'g', 's'].every((pin) => circuit.pins.includes(pin));
}

/** The biases at which a linear model holds, its own first. */
export function ownConditions(model: Model): PortConditions[] {
  return [undefined, ...model.variants].map((variant) => conditionsOf(model, variant));
}

function biasDistance(a: Bias = {}, b: Bias = {}): number {
  const apart = (x?: number, y?: number): number =>
    x === y ? 0 : Math.abs((x ?? Infinity) - (y ?? -Infinity));
  return Math.max(apart(a.vgs, b.vgs), apart(a.vds, b.vds));
}

/** Nothing, for a linear model that was not fitted there: it is never interpolated. */
export function conditionsAt(model: Model, bias: Bias | undefined): PortConditions | undefined {
  if (!isLinear(model.circuit)) return { ...conditionsOf(model), bias };
  return ownConditions(model).find((own) => biasDistance(own.bias, bias) <= SAME_VOLTS);
}

/** In common source. A model without noise sources gives no noise, rather than its resistors' alone. */
export function respond(model: Model, frequency: Float64Array, conditions: PortConditions): Sweep {
  const { circuit } = model;
  const currents = isLinear(circuit) ? undefined : operatingPoint(circuit, conditions).currents;
  const noisy = circuit.elements.some(({ kind }) => kind === 'noise');
  return {
    ...sParameters(circuit, frequency, conditions),
    ...(noisy && { noise: noiseParameters(circuit, frequency, conditions) }),
    bias: { ...conditions.bias, ...(currents && { ig: currents.g, id: currents.d }) },
    variables: {},
  };
}

export function evaluateModel(
  model: Model,
  frequency: Float64Array,
  request: OperatingRequest,
): Evaluation {
  if (!isTransistor(model)) throw new InputError(`${model.device} is not a transistor`);
  const base = conditionsFor(model, request.bias);
  const size = Object.entries({ nf: request.fingers, wf: request.fingerWidth }).filter(
    (entry): entry is [string, number] => entry[1] !== undefined,
  );
  if (
    size.some(([name]) => !model.circuit.parameters.some((parameter) => parameter.name === name))
  ) {
    throw new InputError(`the model of ${model.device} is of one size only`);
  }
  const conditions = {
    ...base,
    parameters: { ...base.parameters, ...Object.fromEntries(size) },
    temperature: request.temperature ?? base.temperature,
  };
  const asked = [
    ['frequency', frequency[0]],
    ['frequency', frequency[frequency.length - 1]],
    ...Object.entries({ ...request.bias, temperature: request.temperature }),
    ...Object.entries(request.bias ?? {}).map(([name, value]) => [atRf(name), value]),
    ...size,
  ] as [string, number | undefined][];
  const warnings = asked.flatMap(([quantity, value]) => outside(model, quantity, value));
  return { sweep: respond(model, frequency, conditions), warnings: [...new Set(warnings)] };
}

function conditionsFor(model: Model, bias: Bias = {}): PortConditions {
  const given = [bias.vgs, bias.vds].filter((volts) => volts !== undefined).length;
  if (given === 0 && isLinear(model.circuit)) return conditionsOf(model);
  if (given < 2) throw new InputError('give both vgs and vds');
  const conditions = conditionsAt(model, bias);
  if (conditions) return conditions;
  const [nearest] = ownConditions(model).sort(
    (a, b) => biasDistance(a.bias, bias) - biasDistance(b.bias, bias),
  );
  throw new InputError(
    `the model of ${model.device} is linear, and holds only at its measured biases; ` +
      `the nearest is ${describeBias(nearest.bias ?? {})}`,
  );
}

function outside(model: Model, quantity: string, value: number | undefined): string[] {
  const [low, high] = spanOf(model, quantity) ?? [-Infinity, Infinity];
  const slack = ROUNDING * Math.abs(value ?? 0);
  if (value === undefined || (value >= low - slack && value <= high + slack)) return [];
  const unit = model.validity.find((range) => range.quantity === quantity)?.unit ?? '';
  const [asked, from, to] = [value, low, high].map((amount) => engineering(amount, unit));
  return [`${quantity} ${asked} is outside the valid range, ${from} to ${to}`];
}

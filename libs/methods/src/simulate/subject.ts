import { spanOf, USUAL_BAND } from 'pinchoff/cards';
import {
  COMMON_SOURCE,
  conditionsOf,
  isLinear,
  type Model,
  operatingPoint,
  type PortConditions,
} from 'pinchoff/circuit';
import { engineering, InputError, type Warning } from 'pinchoff/core';
import { linspace, spread } from 'pinchoff/numerics';
import { type Bias, BIAS_NAMES, describeBias } from 'pinchoff/rf';
import type { SimulateOptions } from './options.js';

/** Of the current at the highest valid gate voltage. */
const CLASS_A_SHARE = 0.4;
const SAME_VOLTS = 1e-4;
const SAME_CURRENT = 5e-3;
const MOST_BIASES_LISTED = 8;

/** A model to simulate, and the user's settings for it. */
export class Subject {
  readonly kind: 'fet' | 'linear' | 'diode';
  readonly ports: readonly string[];

  constructor(
    readonly model: Model,
    /** Of its section in the report, and the stem of its files. */
    readonly name: string,
    readonly options: SimulateOptions,
  ) {
    const { circuit } = model;
    this.kind = circuit.pins.length === 2 ? 'diode' : isLinear(circuit) ? 'linear' : 'fet';
    this.ports = this.kind === 'diode' ? [circuit.pins[0]] : COMMON_SOURCE;
  }

  /** Without them, only the resistors are noisy, and a noise figure would be far too good. */
  get hasNoiseSources(): boolean {
    return this.model.circuit.elements.some(({ kind }) => kind === 'noise');
  }

  get band(): readonly [number, number] {
    return spanOf(this.model, 'frequency') ?? USUAL_BAND;
  }

  span(quantity: string): [number, number] {
    const span = spanOf(this.model, quantity);
    if (!span) throw new InputError(`the model of ${this.name} states no valid ${quantity}`);
    return span;
  }

  /** The user's temperature and parameters, at no bias. */
  get ambient(): PortConditions {
    const { temperature = this.model.temperature, parameters } = this.options;
    return { temperature, parameters, ports: this.ports };
  }

  /** At the bias that the options ask for; what they leave open comes from `usual`. */
  chosen(usual: Bias = {}): PortConditions {
    const { vgs, vds, id, voltage = 0 } = this.options;
    if (this.kind === 'diode') return { ...this.ambient, voltages: { [this.ports[0]]: voltage } };
    if (vgs !== undefined && id !== undefined) throw new InputError('give vgs or id, not both');
    if (this.kind === 'linear') return this.fixed({ vgs, vds, id });
    const drain = vds ?? usual.vds ?? this.span('vds')[1] / 2;
    const gate = vgs ?? (id === undefined ? usual.vgs : undefined) ?? this.gateFor(drain, id);
    return { ...this.ambient, bias: { vgs: gate, vds: drain } };
  }

  /** At the bias of a measurement; undefined if that is not known, or not one of the model's. */
  measuredAt(bias: Bias, temperature?: number): PortConditions | undefined {
    const ambient = { ...this.ambient, ...(temperature && { temperature }) };
    if (this.kind === 'linear') {
      const found = this.variantAt(bias);
      return found && { ...found, temperature: ambient.temperature };
    }
    const { vgs, vds, id } = bias;
    if (vds === undefined || (vgs === undefined && !(id && vds))) return undefined;
    try {
      return { ...ambient, bias: { vgs: vgs ?? this.gateFor(vds, id), vds } };
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** A warning for each quantity that leaves the range that the model was fitted over. */
  beyondValidity(what: string, reached: Readonly<Record<string, readonly number[]>>): Warning[] {
    return this.model.validity.flatMap(({ quantity, unit, low, high }) => {
      const slack = 0.02 * (quantity === 'frequency' ? low : high - low);
      const values = Object.hasOwn(reached, quantity) ? reached[quantity] : [];
      const outside = values.find((value) => value < low - slack || value > high + slack);
      if (outside === undefined) return [];
      const [value, from, to] = [outside, low, high].map((each) => engineering(each, unit, 3));
      const message = `${this.name}: ${what} reaches ${/^RF/.test(quantity) ? 'an' : 'a'} ${quantity} of ${value}, and the model is valid from ${from} to ${to}`;
      return [{ message }];
    });
  }

  private fixed(wanted: Bias): PortConditions {
    const found = this.variantAt(wanted);
    if (found) return found;
    const biases = [this.model, ...this.model.variants].map(({ bias = {} }) => describeBias(bias));
    throw new InputError(
      `the model of ${this.name} is linear, and was not fitted at ${describeBias(wanted)}; its biases include ${spread(biases, MOST_BIASES_LISTED).join('; ')}. A large-signal model takes any bias`,
    );
  }

  /** Voltages tell biases apart where both have them, and otherwise currents do. */
  private variantAt(wanted: Bias): PortConditions | undefined {
    const { model, ambient } = this;
    const matches = ({ bias = {} }: PortConditions): boolean => {
      const byVoltage = wanted.vgs !== undefined && bias.vgs !== undefined;
      return BIAS_NAMES.every((name) => {
        const [value, own] = [wanted[name], bias[name]];
        const isVoltage = name.startsWith('v');
        if (value === undefined || (byVoltage && !isVoltage)) return true;
        const slack = isVoltage ? SAME_VOLTS : SAME_CURRENT * Math.abs(value);
        return own !== undefined && Math.abs(own - value) <= slack;
      });
    };
    const fitted = [undefined, ...model.variants].map((each) => conditionsOf(model, each));
    const found = [...fitted, ...this.tunedTo(wanted)].find(matches);
    const parameters = { ...found?.parameters, ...ambient.parameters };
    return found && { ...ambient, bias: found.bias, parameters };
  }

  /** A linear model whose parameters are its voltages, as a network's inputs are, takes any bias. */
  private tunedTo(wanted: Bias): PortConditions[] {
    const { circuit, bias: own } = this.model;
    const parameters = Object.fromEntries(
      circuit.parameters.flatMap(({ name, value }) =>
        name === 'vgs' || name === 'vds' ? [[name, wanted[name] ?? value]] : [],
      ),
    );
    const held = (['vgs', 'vds'] as const).flatMap((name) =>
      own?.[name] === undefined ? [] : [[name, own[name]] as const],
    );
    const bias = { ...Object.fromEntries(held), ...parameters };
    return Object.keys(parameters).length > 0 ? [{ bias, parameters }] : [];
  }

  /** By bisection, below the first gate voltage at which that much flows. */
  private gateFor(vds: number, id?: number): number {
    const currentAt = (vgs: number): number =>
      operatingPoint(this.model.circuit, { ...this.ambient, bias: { vgs, vds } }).currents.d;
    const gates = linspace(...this.span('vgs'), 9);
    const currents = gates.map(currentAt);
    const [least, most] = [currents[0], Math.max(...currents)];
    const wanted = id ?? least + CLASS_A_SHARE * (most - least);
    const above = currents.findIndex((amperes) => amperes >= wanted);
    if (id !== undefined && above <= 0) {
      const [asked, from, to] = [id, least, most].map((amperes) => engineering(amperes, 'A', 3));
      throw new InputError(
        `${this.name} cannot draw ${asked} at ${describeBias({ vds })}: its valid gate voltages give ${from} to ${to}`,
      );
    }
    let [low, high] = [gates[Math.max(0, above - 1)], gates[above]];
    for (let halving = 0; halving < 32; halving++) {
      const middle = (low + high) / 2;
      if (currentAt(middle) < wanted) low = middle;
      else high = middle;
    }
    return id === undefined ? Number(high.toFixed(2)) : high;
  }
}

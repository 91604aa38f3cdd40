import type { Model } from 'pinchoff/circuit';
import { count, InputError, type Warning } from 'pinchoff/core';
import type { Sweep } from 'pinchoff/formats';
import type { Bench, Figures } from './figures.js';

export type Values = Record<string, number>;

/** One die, as its fit found it. */
export interface FittedDie {
  name: string;
  /** Its lot and wafer, if they are known. */
  wafer?: string;
  values: Values;
  /** From half of its points. They differ from `values` by as much as noise moves a fit. */
  halfValues?: Values;
  errors: Record<string, number>;
  /** Straight from its measurements, as far as they give them. */
  measured: Figures;
}

/** Dies of one device, which differ only in the values of one circuit's parameters. */
export interface Population {
  model: Model;
  bench: Bench;
  dies: FittedDie[];
  /** The parameters that one die cannot determine, and that all share for that reason. */
  held: string[];
  /** The standard errors of the common fit, before anything was held. */
  commonErrors: Partial<Values>;
  bounds: Partial<Record<string, readonly [number, number]>>;
  /** The most negative output conductance that the data show. */
  leastGds?: number;
  /** A model's S-parameters where one of the dies was measured. */
  sweepsAt: (values: Values) => Sweep[];
  notes: string[];
  warnings: Warning[];
}

export const FEWEST_DIES = 5;

export function requireEnoughDies(name: string, dies: number, causes: readonly Warning[]): void {
  if (dies >= FEWEST_DIES) return;
  const why = causes.slice(0, 3).map(({ message }) => `; ${message}`);
  throw new InputError(
    `statistics needs at least ${FEWEST_DIES} dies, and ${name} has ${count(dies, 'usable die')}${why.join('')}`,
  );
}

export function withParameters(model: Model, values: Readonly<Partial<Values>>): Model {
  const parameters = model.circuit.parameters.map((parameter) => ({
    ...parameter,
    value: values[parameter.name] ?? parameter.value,
  }));
  return { ...model, circuit: { ...model.circuit, parameters } };
}

const MOST_LISTED = 8;

export function listed(names: readonly string[]): string {
  const more = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

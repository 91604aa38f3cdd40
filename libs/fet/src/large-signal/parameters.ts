import type { Parameter } from 'pinchoff/circuit';
import { clamp, type Expression, variable } from 'pinchoff/numerics';

/** Where a parameter starts, and where a fit may take it. Equal bounds fix it. */
export interface ParameterSpec {
  value: number;
  unit: string;
  lower: number;
  upper: number;
  /** A typical size; absent for a positive parameter, whose logarithm is fitted. */
  scale?: number;
}

/** The part of the transistor that a parameter belongs to. Fits free whole parts at a time. */
export type Part =
  'current' | 'gate' | 'charge' | 'dispersion' | 'thermal' | 'scaling' | 'resistance' | 'reactance';

export interface FetParameter extends Parameter, ParameterSpec {
  part: Part;
}

/** Adds parameters to the model that is being built, and gives each as an expression. */
export type Declare = <Name extends string>(
  specs: Record<Name, ParameterSpec>,
) => Record<Name, Expression>;

export function declarer(into: FetParameter[], part: Part): Declare {
  return <Name extends string>(specs: Record<Name, ParameterSpec>) => {
    const entries = Object.entries<ParameterSpec>(specs);
    into.push(...entries.map(([name, spec]) => ({ ...spec, name, part })));
    const symbols = entries.map(([name]) => [name, variable(name)]);
    return Object.fromEntries(symbols) as Record<Name, Expression>;
  };
}

export function between(value: number, unit: string, lower: number, upper: number): ParameterSpec {
  return { value: clamp(value, lower, upper), unit, lower, upper, scale: (upper - lower) / 20 };
}

const REACH = 50;

/** Of either sign, and of about the given size. */
export function signed(value: number, unit: string, scale: number): ParameterSpec {
  return { value, unit, lower: value - REACH * scale, upper: value + REACH * scale, scale };
}

export function nonNegative(value: number, unit: string, scale: number): ParameterSpec {
  return { ...signed(Math.max(value, 0), unit, scale), lower: 0 };
}

/** Above zero, and unknown to within some decades. */
export function positive(
  value: number,
  unit: string,
  lower: number = value / 1e3,
  upper: number = value * 1e3,
): ParameterSpec {
  return { value: clamp(value, lower, upper), unit, lower, upper };
}

export function fixed(value: number, unit: string): ParameterSpec {
  return { value, unit, lower: value, upper: value, scale: Math.abs(value) || 1 };
}

export function isFitted({ lower, upper }: ParameterSpec): boolean {
  return lower < upper;
}

export function valuesOf(parameters: readonly Parameter[]): Record<string, number> {
  return Object.fromEntries(parameters.map(({ name, value }) => [name, value]));
}

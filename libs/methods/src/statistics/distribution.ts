import { LEAST_RESISTANCE, type Parameter } from 'pinchoff/circuit';
import { clamp, dot, extent, mean } from 'pinchoff/numerics';
import { deviationOf, trueFactors } from './moments.js';
import type { FittedDie, Population, Values } from './population.js';

/** A parameter in which the dies differ, and the scale on which it is taken for normal. */
export interface Varying {
  name: string;
  unit: string;
  logarithmic: boolean;
  lower: number;
  upper: number;
}

/** All but the bounds are on the parameter's scale: for a logarithmic one, they are shares. */
export interface Spread extends Varying {
  centre: number;
  /** The standard deviations of the fitted values, of their errors, and of the dies themselves. */
  observed: number;
  noise?: number;
  sigma: number;
  /** Whether the dies differ by significantly more than the errors. */
  resolved: boolean;
  /** What one standard deviation of each factor adds. */
  loadings: number[];
}

export interface Distribution {
  spreads: Spread[];
  factors: number;
  /** Of the parameters in which the dies do not differ. */
  constants: Values;
}

/** Values that agree this closely differ only by where their fits stopped. */
const SAME_VALUE = 1e-6;
/** The one-sided 1% point of the normal distribution. */
const SIGNIFICANT = 2.33;
const WIDEST_LOG_RATIO = 10;
const FEWEST_ERRORS = 3;

export function varyingIn({ model, bounds }: Population, dies: readonly FittedDie[]): Varying[] {
  return model.circuit.parameters.flatMap(({ name, unit }: Parameter) => {
    const values = dies.map((die) => die.values[name]);
    const [least, most] = extent(values);
    if (!(most - least > SAME_VALUE * Math.max(-least, most))) return [];
    const [given, upper] = bounds[name] ?? [-Infinity, Infinity];
    // A voltage has no natural zero. Anything else that no die has negative stays so.
    const positive = least >= 0 && unit !== 'V';
    const floor = unit === 'ohm' ? Math.min(LEAST_RESISTANCE, least) : 0;
    // Values that reach down to zero would have wild logarithms; a saturation current does span decades.
    const logarithmic = positive && least > (unit === 'A' ? 0 : most / WIDEST_LOG_RATIO);
    return [{ name, unit, logarithmic, upper, lower: positive ? Math.max(given, floor) : given }];
  });
}

export function onScale({ logarithmic }: Varying, value: number): number {
  return logarithmic ? Math.log(value) : value;
}

export function distributionOf(population: Population, dies: readonly FittedDie[]): Distribution {
  const varying = varyingIn(population, dies);
  const columns = varying.map((one) => dies.map(({ values }) => onScale(one, values[one.name])));
  const halved = dies.flatMap(({ values, halfValues }) =>
    halfValues ? [{ values, halfValues }] : [],
  );
  const known = halved.length >= FEWEST_ERRORS;
  const errors = varying.map(({ name, logarithmic }) =>
    (known ? halved : []).map(
      ({ values, halfValues }) =>
        (halfValues[name] - values[name]) / (logarithmic ? values[name] : 1),
    ),
  );
  const factors = trueFactors(columns, errors);
  // The logarithm of a ratio of two sample deviations has a variance of about 1 / (n - 1).
  const chance = Math.exp(SIGNIFICANT / Math.sqrt(dies.length - 1));
  const spreads = varying.map((one, i): Spread => {
    const loadings = factors.map((factor) => factor[i]);
    const [observed, noise] = [deviationOf(columns[i]), deviationOf(errors[i])];
    return {
      ...{ ...one, centre: mean(columns[i]), observed, loadings, ...(known && { noise }) },
      sigma: Math.hypot(...loadings),
      resolved: observed > chance * noise,
    };
  });
  const constant = population.model.circuit.parameters.filter(({ name }) =>
    varying.every((one) => one.name !== name),
  );
  const constants = Object.fromEntries(constant.map(({ name }) => [name, dies[0].values[name]]));
  return { spreads, factors: factors.length, constants };
}

/** The die at a point in the space of the factors; the typical one, if none is given. */
export function valuesAt(
  { spreads, constants }: Distribution,
  point: readonly number[] = [],
): Values {
  const entries = spreads.map(({ name, centre, loadings, logarithmic, lower, upper }) => {
    const scaled = centre + dot(point, loadings);
    return [name, clamp(logarithmic ? Math.exp(scaled) : scaled, lower, upper)] as const;
  });
  return { ...constants, ...Object.fromEntries(entries) };
}

export function trueCorrelation(a: Spread, b: Spread): number {
  return dot(a.loadings, b.loadings) / (a.sigma * b.sigma || Infinity);
}

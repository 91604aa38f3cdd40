import { type Estimate, percent } from 'pinchoff/core';
import {
  type BlockProblem,
  degreesOfFreedom,
  differenceBlock,
  type FitStatus,
  type FitSummary,
  median,
  solveLeastSquares,
  standardErrors,
  sum,
  type Unknown,
} from 'pinchoff/numerics';
import type { BiasedFet } from './biased-fet.js';
import {
  COEFFICIENT_NAMES,
  type CoefficientName,
  COEFFICIENTS,
  type NoiseEstimates,
  type NoiseValues,
} from './coefficients.js';
import type { MeasuredBias } from './gather.js';
import type { NoiseModel } from './models.js';
import { modelledNoise, residualsOf } from './residuals.js';

/** One way to fit a model. Whatever is neither shared nor a bias's own keeps its starting value. */
export interface Recipe {
  model: NoiseModel;
  shared: readonly CoefficientName[];
  own: readonly CoefficientName[];
  /** For each bias. */
  starts: readonly NoiseValues[];
  /** Whether large misses count in proportion, and not by their square. */
  robust?: boolean;
}

export interface NoiseFit {
  recipe: Recipe;
  biases: readonly MeasuredBias[];
  status: FitStatus;
  /** For each bias. */
  values: NoiseValues[];
  /** The mean squared residual. */
  variance: number;
  residualCount: number;
  unknownCount: number;
  /** The coefficients that ended on a bound. */
  onBounds: CoefficientName[];
  /** Of what was fitted, at each bias; shared values are repeated. */
  estimates(): NoiseEstimates[];
}

/** A coefficient is determined if its standard error is within this share of its size. */
const DETERMINED_WITHIN = 0.1;
/** A correlation's size, and not its value, is what its error is measured against. */
const CORRELATIONS: readonly CoefficientName[] = ['C', 'Cim'];

export function fitNoise(
  recipe: Recipe,
  biases: readonly MeasuredBias[],
  tick: () => void,
): NoiseFit {
  const { model, shared, own, robust } = recipe;
  const free = [...shared, ...own];
  const starts = recipe.starts.map((start) => ({ ...start, Cim: start.Cim / roomOf(start) }));
  const valuesAt = (bias: number, vector: ArrayLike<number>): NoiseValues => {
    const values = { ...starts[bias] };
    free.forEach((name, k) => (values[name] = vector[k]));
    values.Cim *= roomOf(values);
    return values;
  };
  const sharedUnknowns = shared.map((name) => unknownOf(name, median(starts.map((s) => s[name]))));
  const problem: BlockProblem = {
    shared: sharedUnknowns,
    blocks: biases.map(({ fet, readings }, bias) => {
      const unknowns = own.map((name) => unknownOf(name, starts[bias][name]));
      return differenceBlock(sharedUnknowns, unknowns, (vector) => {
        tick();
        const residuals = residualsOf(modelledNoise(model, valuesAt(bias, vector), fet), readings);
        return robust ? residuals.map(softened) : residuals;
      });
    }),
  };
  const summary = solveLeastSquares(problem, { tolerance: robust ? 1e-3 : 1e-6 });
  const vectors = summary.values.own.map((vector) => [...summary.values.shared, ...vector]);
  const values = vectors.map((vector, bias) => valuesAt(bias, vector));
  const residualCount = sum(problem.blocks.map((block) => block.residualCount));
  return {
    recipe,
    biases,
    status: summary.status,
    values,
    variance: summary.cost / residualCount,
    residualCount,
    unknownCount: shared.length + own.length * biases.length,
    onBounds: free.filter((name, k) => vectors.some((vector) => isOnBound(name, vector[k]))),
    estimates: () =>
      errorsOf(problem, summary).map((errors, bias) => {
        const entries = free.map((name, k) => {
          const error = errors[k] * (name === 'Cim' ? roomOf(values[bias]) : 1);
          const { fet } = biases[shared.includes(name) ? biases.length >> 1 : bias];
          const estimate = estimateOf(name, values[bias][name], error, fet);
          return [
            name,
            isOnBound(name, vectors[bias][k]) ? flagged(estimate, 'on its bound') : estimate,
          ];
        });
        return Object.fromEntries(entries) as NoiseEstimates;
      }),
  };
}

/** The most that the imaginary part of the correlation can be. */
function roomOf({ C }: NoiseValues): number {
  return Math.sqrt(Math.max(1e-12, 1 - C * C));
}

/** A residual whose square is the pseudo-Huber loss. */
function softened(residual: number): number {
  return residual * Math.sqrt(2 / (1 + Math.sqrt(1 + residual * residual)));
}

function unknownOf(name: CoefficientName, start: number): Unknown {
  const { lower, upper, scale = 0 } = COEFFICIENTS[name];
  return { start, lower, upper, scale: Math.max(scale, Math.abs(start)) || 1 };
}

function isOnBound(name: CoefficientName, value: number): boolean {
  return value <= COEFFICIENTS[name].lower || value >= COEFFICIENTS[name].upper;
}

/** With no residuals to spare the scatter is unknown, and each is taken to miss by its tolerance. */
function errorsOf(problem: BlockProblem, summary: FitSummary): number[][] {
  const { shared, own } = standardErrors(problem, {
    values: summary.values,
    cost: degreesOfFreedom(problem) > 0 ? summary.cost : 1,
  });
  return own.map((errors) => [...shared, ...errors]);
}

/** Its error is the fit's, with that of the circuit elements through which it is seen. */
function estimateOf(name: CoefficientName, value: number, error: number, fet: BiasedFet): Estimate {
  const { unit, through = {} } = COEFFICIENTS[name];
  const inherited = Object.entries(through).map(([element, power]) => {
    const known = fet.estimates[element];
    return known?.value ? (value * power * known.stdError) / known.value : 0;
  });
  const stdError = Math.hypot(error, ...inherited);
  const estimate = { value, stdError, unit, determined: true };
  const size = CORRELATIONS.includes(name) ? 1 : Math.abs(value);
  if (stdError <= DETERMINED_WITHIN * size) return estimate;
  const cause =
    error > DETERMINED_WITHIN * size ? '' : `, through ${Object.keys(through).join(' and ')}`;
  return flagged(estimate, `uncertain by over ${percent(DETERMINED_WITHIN)}${cause}`);
}

function flagged(estimate: Estimate, note: string): Estimate {
  return { ...estimate, determined: false, note };
}

/** Values that were not fitted. They count as determined only if they were given. */
export function heldEstimates(
  values: Partial<NoiseValues>,
  note: string,
  determined: boolean,
): NoiseEstimates {
  const entries = COEFFICIENT_NAMES.flatMap((name) => {
    const [value, { unit }] = [values[name], COEFFICIENTS[name]];
    return value === undefined ? [] : [[name, { value, stdError: 0, unit, determined, note }]];
  });
  return Object.fromEntries(entries) as NoiseEstimates;
}

import { dot, sum } from 'pinchoff/numerics';
import type { Learner } from './learner.js';
import { type ColumnGroup, NormalEquations } from './normal-equations.js';

/** Some residuals, and those columns of their Jacobian that are not zero. */
export interface Rows {
  residuals: Float64Array;
  columns: ColumnGroup[];
}

/** Residuals of one kind, at a learner's present weights. */
export interface Objective {
  /** How many independent measurements they are worth. */
  evidence: number;
  /** An RMS error below this is hardly worth lowering. */
  floor: number;
  /** Not finite, if the weights give no answer. */
  meanSquare(): number;
  /** What the mean is over. */
  count: number;
  /** Rows whose sum of squares has the same slope and curvature as that of the residuals. */
  linearise(): Rows[];
}

/** The prior on every weight: a standard deviation, with inputs and outputs scaled. */
const USUAL_WEIGHT = 3;

/** a + times b. */
export function moved(a: Float64Array, times: number, b: Float64Array): Float64Array {
  return a.map((value, k) => value + times * b[k]);
}

/**
 * A mean square in which errors above `outlier` count only by their size, so that a corner of the
 * data that no smooth function fits does not send ripples through the rest. Times its `trust`, each
 * error has the part in the gradient that it would have in a plain mean square.
 */
export function tempered(
  errors: Float64Array,
  outlier?: number,
): { meanSquare: number; trust: Float64Array } {
  const { length } = errors;
  const trust = new Float64Array(length).fill(1);
  if (!outlier) return { meanSquare: dot(errors, errors) / length, trust };
  let usual = 0;
  for (let k = 0; k < length; k++)
    usual += (trust[k] = Math.sqrt(errors[k] ** 2 + outlier ** 2)) / length;
  for (let k = 0; k < length; k++) trust[k] = Math.sqrt(usual / trust[k]);
  return { meanSquare: Math.max(0, usual ** 2 - outlier ** 2), trust };
}

/**
 * Twice the negative log posterior, when each objective has a noise level of its own that is not
 * known. So the objectives need no weights to balance them, and the decay of the network's weights
 * eases as the fit improves.
 */
export class Loss {
  readonly equations: NormalEquations;

  constructor(
    readonly learner: Learner,
    private readonly objectives: readonly Objective[],
    private readonly decay: number = USUAL_WEIGHT ** -2,
  ) {
    this.equations = new NormalEquations(learner.space, learner.size);
  }

  /** Infinite where there is none. */
  at(weights: Float64Array): number {
    this.learner.load(weights);
    const loss = misfit(this.objectives) + this.decay * dot(weights, weights);
    return Number.isNaN(loss) ? Infinity : loss;
  }

  /** The weight of each objective's mean square in the loss's tangent, at some weights. */
  balanceAt(weights: Float64Array): number[] {
    this.learner.load(weights);
    return this.objectives.map((each) => each.evidence / (each.meanSquare() + each.floor ** 2));
  }

  /** Fills the equations, and returns half the gradient. */
  linearise(
    weights: Float64Array,
    withHessian: boolean,
    balance: readonly number[] = this.balanceAt(weights),
  ): Float64Array {
    this.learner.load(weights);
    this.equations.reset(weights, this.decay, withHessian);
    this.objectives.forEach((objective, k) => {
      for (const { residuals, columns } of objective.linearise()) {
        this.equations.add(residuals, columns, balance[k] / objective.count);
      }
    });
    return this.equations.gradient;
  }
}

function misfit(objectives: readonly Objective[]): number {
  return sum(
    objectives.map((each) => each.evidence * Math.log(each.meanSquare() + each.floor ** 2)),
  );
}

/** The geometric mean of the objectives' RMS errors, each by its evidence. */
export function typicalError(objectives: readonly Objective[]): number {
  return Math.exp(misfit(objectives) / (2 * sum(objectives.map(({ evidence }) => evidence))));
}

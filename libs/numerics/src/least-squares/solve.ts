import { clamp, sum } from '../series.js';
import { boundedStep, type Damping } from './bounded-step.js';
import {
  type BlockProblem,
  type BlockVector,
  type FitOptions,
  type FitStatus,
  type FitSummary,
  isFree,
  mapUnknowns,
  type Unknown,
} from './problem.js';
import { BlockEquations } from './schur.js';

const FIRST_DAMPING = 1e-4;
/** A step with no more damping than this is Gauss and Newton's own. */
const SLIGHT_DAMPING = 1e-8;
const LEAST_DAMPING = 1e-12;
/** At this damping a step is a tiny one downhill; if even that fails, the point is a minimum. */
const MOST_DAMPING = 1e8;

/**
 * Bounded Levenberg-Marquardt. Each block has a damping of its own, so that one awkward block
 * does not shorten the steps of all the others.
 */
export function solveLeastSquares(problem: BlockProblem, options: FitOptions = {}): FitSummary {
  const { maxIterations = 100, tolerance = 1e-8, closeStart, onIteration } = options;
  const equations = problem.blocks.map((block) => new BlockEquations(block, problem.shared.length));
  const first = closeStart ? SLIGHT_DAMPING : FIRST_DAMPING;
  const damping: Damping = { shared: first, own: equations.map(() => first) };
  const followValley = valleyFollower(problem);
  let values = mapUnknowns(problem, ({ start, lower, upper }) => clamp(start, lower, upper));
  let blockCosts = costsAt(problem, values);
  let iterations = 0;
  const summary = (status: FitStatus): FitSummary => ({
    status,
    iterations,
    cost: sum(blockCosts),
    blockCosts,
    values,
  });

  /** Moves to a lower cost, or returns false if there is none. */
  function descend(): boolean {
    for (let growth = 4; damping.shared < MOST_DAMPING; growth *= 2) {
      const step = boundedStep(problem, equations, values, damping);
      if (step) {
        const trial = moved(problem, values, step);
        const trialCosts = costsAt(problem, trial);
        const predicted = equations.map((block, b) =>
          block.predictedChange(step.shared, step.own[b]),
        );
        const hopedFor = sum(predicted);
        if (
          sum(trialCosts) - sum(blockCosts) > hopedFor / 2 &&
          -hopedFor > tolerance * sum(blockCosts)
        ) {
          followValley(trial, trialCosts, damping);
        }
        const actual = trialCosts.map((cost, b) => cost - blockCosts[b]);
        adaptDamping(damping, predicted, actual);
        if (sum(actual) < 0) {
          [values, blockCosts] = [trial, trialCosts];
          return true;
        }
      }
      damping.shared *= growth;
      damping.own = damping.own.map((own) => Math.max(own, damping.shared));
    }
    return false;
  }

  if (!Number.isFinite(sum(blockCosts))) return summary('failed');
  let smallGains = 0;
  while (iterations < maxIterations) {
    const before = sum(blockCosts);
    onIteration?.(iterations, before);
    iterations++;
    equations.forEach((block, b) => block.linearise(values.shared, values.own[b]));
    if (!equations.every(({ gradient }) => gradient.every(Number.isFinite)))
      return summary('failed');
    const undamped = damping.own.every((own) => own <= SLIGHT_DAMPING);
    if (!descend()) return summary('converged');
    // One small gain may only mean that the step was heavily damped.
    smallGains = before - sum(blockCosts) <= tolerance * before ? smallGains + 1 : 0;
    if (smallGains === (undamped && damping.shared < SLIGHT_DAMPING ? 1 : 2))
      return summary('converged');
  }
  return summary('out of budget');
}

/**
 * A straight step in the shared unknowns leaves a curved valley. One more step in each block's own
 * unknowns returns to its floor, which lets steps be many times as long (Ruhe and Wedin's inner
 * iteration). The function that this gives improves a trial and its costs in place.
 */
function valleyFollower(
  problem: BlockProblem,
): (trial: BlockVector, costs: number[], damping: Damping) => void {
  if (!problem.shared.some(isFree)) return () => undefined;
  const shared = problem.shared.map((unknown) => ({ ...unknown, lower: 0, upper: 0 }));
  const still = new Float64Array(shared.length);
  const spare: BlockEquations[] = [];
  return (trial, costs, damping) => {
    problem.blocks.forEach((block, b) => {
      if (!block.unknowns.some(isFree) || !Number.isFinite(costs[b])) return;
      spare[b] ??= new BlockEquations(block, shared.length);
      spare[b].linearise(trial.shared, trial.own[b]);
      const alone = { shared, blocks: [block] };
      const from = { shared: still, own: [trial.own[b]] };
      const step = boundedStep(alone, [spare[b]], from, { shared: 1, own: [damping.own[b]] });
      if (!step) return;
      const [own] = moved(alone, from, step).own;
      const cost = block.cost(trial.shared, own);
      if (cost < costs[b]) [trial.own[b], costs[b]] = [own, cost];
    });
  };
}

function costsAt(problem: BlockProblem, values: BlockVector): number[] {
  return problem.blocks.map((block, b) => block.cost(values.shared, values.own[b]));
}

function moved(problem: BlockProblem, values: BlockVector, step: BlockVector): BlockVector {
  const add = (unknowns: readonly Unknown[], from: Float64Array, by: Float64Array): Float64Array =>
    from.map((value, i) => {
      const { lower, upper } = unknowns[i];
      // Land exactly on a bound, so that it is recognised as one.
      if (by[i] <= lower - value) return lower;
      return by[i] >= upper - value ? upper : value + by[i];
    });
  return {
    shared: add(problem.shared, values.shared, step.shared),
    own: problem.blocks.map((block, b) => add(block.unknowns, values.own[b], step.own[b])),
  };
}

/** Damps more where the linear model was too hopeful, and less where it held. */
function adaptDamping(damping: Damping, predicted: number[], actual: number[]): void {
  const adapt = (value: number, shortfall: number, hopedFor: number): number => {
    if (shortfall < 0.25 * hopedFor) return Math.max(value / 8, LEAST_DAMPING);
    return shortfall < 0.75 * hopedFor ? value : Math.min(value * 4, MOST_DAMPING);
  };
  const hopedFor = Math.abs(sum(predicted));
  const fairShare = hopedFor / predicted.length;
  damping.shared = adapt(damping.shared, sum(actual) - sum(predicted), hopedFor);
  damping.own = damping.own.map((own, b) =>
    adapt(own, actual[b] - predicted[b], Math.max(-predicted[b], fairShare)),
  );
}

import { clamp, extent, sum } from '../series.js';
import { boundedStep, type Damping, moved } from './bounded-step.js';
import {
  type BlockProblem,
  type BlockVector,
  type FitOptions,
  type FitStatus,
  type FitSummary,
  mapUnknowns,
} from './problem.js';
import { BlockEquations } from './schur.js';
import { valleyFollower } from './valley.js';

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

  /** Moves to a lower cost, and says whether any more is to be gained. */
  function descend(): 'done' | 'slowing' | 'going' {
    const before = sum(blockCosts);
    const enough = tolerance * before;
    for (let growth = 4; damping.shared < MOST_DAMPING; growth *= 4) {
      const step = boundedStep(problem, equations, values, damping);
      const predicted = step
        ? equations.map((block, b) => block.predictedChange(step.shared, step.own[b]))
        : [];
      const hopedFor = -sum(predicted);
      // Holding unknowns on their bounds can turn a long step uphill.
      if (step && hopedFor >= 0) {
        const whole =
          !step.shortened && Math.max(damping.shared, extent(damping.own)[1]) <= SLIGHT_DAMPING;
        const trial = moved(problem, values, step);
        const trialCosts = costsAt(problem, trial);
        const hoped = blockCosts.map((cost, b) => cost + predicted[b]);
        const surprise = sum(trialCosts.map((cost, b) => Math.abs(cost - hoped[b])));
        if (hopedFor > enough && before - sum(trialCosts) < hopedFor / 2) {
          const slack = hopedFor / (4 * hoped.length);
          followValley(trial, trialCosts, damping, (b) => trialCosts[b] > hoped[b] + slack);
        }
        const actual = trialCosts.map((cost, b) => cost - blockCosts[b]);
        adaptDamping(damping, predicted, actual);
        const gain = -sum(actual);
        if (gain > 0) [values, blockCosts] = [trial, trialCosts];
        // A whole step that went as the linear model said has reached that model's minimum.
        if (whole && Math.min(surprise, hopedFor) <= tolerance * sum(blockCosts)) return 'done';
        if (gain > 0) return gain <= enough ? 'slowing' : 'going';
      }
      damping.shared = Math.max(damping.shared, SLIGHT_DAMPING) * growth;
      damping.own = damping.own.map((own) => Math.max(own, damping.shared));
    }
    return 'done';
  }

  if (!Number.isFinite(sum(blockCosts))) return summary('failed');
  let smallGains = 0;
  while (iterations < maxIterations) {
    onIteration?.(iterations, sum(blockCosts));
    iterations++;
    equations.forEach((block, b) => block.linearise(values.shared, values.own[b]));
    if (!equations.every(({ gradient }) => gradient.every(Number.isFinite)))
      return summary('failed');
    const outcome = descend();
    // One small gain may only mean that the step was heavily damped.
    smallGains = outcome === 'slowing' ? smallGains + 1 : 0;
    if (outcome === 'done' || smallGains === 2) return summary('converged');
  }
  return summary('out of budget');
}

function costsAt(problem: BlockProblem, values: BlockVector): number[] {
  return problem.blocks.map((block, b) => block.cost(values.shared, values.own[b]));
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

import { boundedStep, type Damping, moved } from './bounded-step.js';
import { type BlockProblem, type BlockVector, isFree } from './problem.js';
import { BlockEquations } from './schur.js';

/** Improves a trial and its costs in place, in the blocks that have strayed. */
type ValleyFollower = (
  trial: BlockVector,
  costs: number[],
  damping: Damping,
  hasStrayed: (block: number) => boolean,
) => void;

/**
 * A straight step in the shared unknowns leaves a curved valley. One more step in a block's own
 * unknowns returns to its floor, which lets steps be many times as long.
 */
export function valleyFollower(problem: BlockProblem): ValleyFollower {
  if (!problem.shared.some(isFree)) return () => undefined;
  const shared = problem.shared.map((unknown) => ({ ...unknown, lower: 0, upper: 0 }));
  const still = new Float64Array(shared.length);
  const spare: BlockEquations[] = [];
  return (trial, costs, damping, hasStrayed) => {
    problem.blocks.forEach((block, b) => {
      if (!block.unknowns.some(isFree) || !Number.isFinite(costs[b]) || !hasStrayed(b)) return;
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

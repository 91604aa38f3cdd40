export interface Unknown {
  start: number;
  /** Equal bounds fix the unknown. */
  lower: number;
  upper: number;
  /** A typical size: it limits one step, and tames unknowns that the data do not see. */
  scale: number;
}

/** Residuals that depend on the problem's shared unknowns, and on some of their own. */
export interface Block {
  unknowns: readonly Unknown[];
  residualCount: number;
  /** The sum of squared residuals. */
  cost(shared: Float64Array, own: Float64Array): number;
  /**
   * Adds J^T J (its lower triangle, row by row) and J^T r to the zeroed arrays. The shared
   * unknowns come first, then the block's own.
   */
  linearise(
    shared: Float64Array,
    own: Float64Array,
    hessian: Float64Array,
    gradient: Float64Array,
  ): void;
}

/** Blocks meet only in the shared unknowns, so the work is linear in their number. */
export interface BlockProblem {
  shared: readonly Unknown[];
  blocks: readonly Block[];
}

/** One number for each unknown of a problem. */
export interface BlockVector {
  shared: Float64Array;
  own: Float64Array[];
}

export interface FitOptions {
  maxIterations?: number;
  /** Stop once a step gains less than this fraction of the cost. */
  tolerance?: number;
  /** For a start that is known to be close: the first step is then hardly damped. */
  closeStart?: boolean;
  onIteration?: (iteration: number, cost: number) => void;
}

export type FitStatus = 'converged' | 'out of budget' | 'failed';

export interface FitSummary {
  status: FitStatus;
  iterations: number;
  cost: number;
  blockCosts: number[];
  values: BlockVector;
}

export function isFree(unknown: Unknown): boolean {
  return unknown.lower < unknown.upper;
}

export function mapUnknowns(
  problem: BlockProblem,
  value: (unknown: Unknown) => number,
): BlockVector {
  const each = (unknowns: readonly Unknown[]): Float64Array =>
    new Float64Array(unknowns.map(value));
  return { shared: each(problem.shared), own: problem.blocks.map((block) => each(block.unknowns)) };
}

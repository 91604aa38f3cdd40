import { maxBy } from 'pinchoff/numerics';
import { thinnedData } from './data.js';
import { type Fet, widthOf } from './equations.js';
import type { Weights } from './fit/dc-term.js';
import { fitFet, type FitRequest, type FittedFet } from './fit/fit.js';
import type { PreparedFet } from './prepare.js';
import { scalable } from './scaling.js';

export interface SizedFit {
  prepared: PreparedFet;
  fet: Fet;
}

export interface ScalableFit extends FittedFet {
  /** The size that the parameters' values belong to. */
  reference: SizedFit;
  problem: Pick<FitRequest, 'data' | 'weights'>;
}

const IN_ALL = { points: 2400, sweeps: 120, frequencies: 8 };

/** One transistor for all the sizes. It starts from the most complete fit, and of those the middle size. */
export function fitSizes(
  sizes: readonly SizedFit[],
  weights: Weights,
  tick: () => void,
): ScalableFit {
  const logWidths = sizes.map(({ prepared }) => Math.log(widthOf(prepared.nominal)));
  const middle = (Math.min(...logWidths) + Math.max(...logWidths)) / 2;
  const reference = maxBy(
    sizes,
    ({ prepared }) =>
      (prepared.smallSignal ? 100 : 0) - Math.abs(Math.log(widthOf(prepared.nominal)) - middle),
  );
  const { prepared, fet } = reference;
  const share = {
    ...IN_ALL,
    points: IN_ALL.points / sizes.length,
    sweeps: IN_ALL.sweeps / sizes.length,
  };
  const parts = sizes.map((size) => thinnedData(size.prepared.data, share));
  const data = {
    points: parts.flatMap(({ points }) => points),
    sweeps: parts.flatMap(({ sweeps }) => sweeps),
  };
  const problem = { data, weights };
  const start = scalable(fet, prepared.nominal, prepared.features.swing);
  const rules = fitFet(start, prepared, { ...problem, parts: ['scaling'], iterations: 20, tick });
  return {
    ...fitFet(rules.fet, prepared, { ...problem, iterations: 100, tick }),
    reference,
    problem,
  };
}

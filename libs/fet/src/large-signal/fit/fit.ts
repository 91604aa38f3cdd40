import {
  type BlockProblem,
  type FitStatus,
  groupBy,
  Random,
  solveLeastSquares,
  sum,
} from 'pinchoff/numerics';
import type { ShellName } from '../../small-signal/elements.js';
import type { FetData } from '../data.js';
import { type Fet, widthOf, withValues } from '../equations.js';
import { type FetParameter, isFitted, type Part } from '../parameters.js';
import type { PreparedFet } from '../prepare.js';
import { dcTerm, type Weights } from './dc-term.js';
import { guardTerms } from './guard-term.js';
import { holdTerms } from './hold-term.js';
import { sweepTerm } from './sweep-term.js';
import { FreeParameters, type Term } from './unknowns.js';

export const DEFAULT_WEIGHTS: Weights = { current: 1, decades: 0.01, gate: 0.04, s: 0.5 };

export interface FitRequest {
  data: FetData;
  /** The parts whose parameters move; all, if absent. */
  parts?: readonly Part[];
  weights: Weights;
  iterations: number;
  /** Stop once a step gains less than this share of the cost. */
  tolerance?: number;
  /** How many more fits to try, from starting values scattered round the given ones. */
  restarts?: number;
  /** How firmly the fit is kept physical; one, if absent. */
  caution?: number;
  /** Called at each step; it throws to cancel. */
  tick?: () => void;
}

export interface FittedFet {
  fet: Fet;
  status: FitStatus;
  cost: number;
}

/** Fits a transistor's parameters to DC and S together, with the biases solved at the pins. */
export function fitFet(fet: Fet, prepared: PreparedFet, request: FitRequest): FittedFet {
  const { parts, iterations, tolerance = 1e-3, restarts = 0, caution = 1, tick } = request;
  const free = new FreeParameters(fet, movingParameters(fet, parts));
  const misfits = dataTerms(free, prepared, request);
  free.load(Float64Array.from(free.unknowns, ({ start }) => start));
  // The last term is that of S, if there is one: the parasitics answer for no fault of the gate's.
  const misfit = misfits.at(-1)?.cost() ?? 0;
  const guards = caution > 0 ? guardTerms(free, prepared, caution) : [];
  const holds = free.free.some(({ part }) => part === 'charge')
    ? holdTerms(free, prepared, misfit)
    : [];
  const terms = [...misfits, ...guards, ...holds, shellTerm(free, prepared, misfit)];
  const random = new Random(1);
  const fits = Array.from({ length: restarts + 1 }, (_, attempt) => {
    const shared = free.unknowns.map((unknown) => ({
      ...unknown,
      start: unknown.start + (attempt === 0 ? 0 : unknown.scale * random.normal()),
    }));
    const problem: BlockProblem = { shared, blocks: [free.block(terms)] };
    return solveLeastSquares(problem, { maxIterations: iterations, tolerance, onIteration: tick });
  });
  const best = fits.reduce((a, b) => (b.cost < a.cost || Number.isNaN(a.cost) ? b : a));
  free.load(best.values.shared);
  const values = Object.fromEntries(free.names.map((name, k) => [name, free.values[k]]));

  return { fet: withValues(fet, values), status: best.status, cost: best.cost };
}

export function movingParameters({ parameters }: Fet, parts?: readonly Part[]): FetParameter[] {
  return parameters.filter((each) => isFitted(each) && (parts?.includes(each.part) ?? true));
}

export function dataTerms(
  free: FreeParameters,
  { floors, nominal }: PreparedFet,
  { data, weights }: Pick<FitRequest, 'data' | 'weights'>,
): Term[] {
  const dcParts: readonly Part[] = ['current', 'gate', 'thermal', 'scaling', 'resistance'];
  const movesDc = free.free.some(({ part }) => dcParts.includes(part));
  // Each size counts alike, or the widest would decide.
  const sizes = groupBy(movesDc ? data.points : [], ({ conditions }) => widthOf(conditions));
  const currents = Array.from(sizes, ([width, points]) => {
    const ratio = width / widthOf(nominal) || 1;
    const scaled = { id: floors.id * ratio, ig: floors.ig * ratio };
    return dcTerm(free, points, weights, scaled, 1 / sizes.size);
  });
  return [
    ...currents,
    ...(weights.s > 0 && data.sweeps.length > 0 ? [sweepTerm(free, data.sweeps, weights.s)] : []),
  ];
}

/** The share of the misfit that a parasitic must remove to earn a move of its own uncertainty. */
const PRICE_OF_A_MOVE = 0.01;

/**
 * Ties the parasitics to their extracted values, or they would drift to hide a model's faults. The
 * tie is in proportion to the misfit, so a model that is right is left free to find them.
 */
function shellTerm(
  free: FreeParameters,
  { smallSignal, shell }: PreparedFet,
  misfit: number,
): Term {
  const ties = free.free.flatMap((parameter: FetParameter, k) => {
    if (!Object.hasOwn(shell, parameter.name)) return [];
    const value = shell[parameter.name as ShellName];
    const stdError = smallSignal?.estimates[parameter.name]?.stdError ?? Infinity;
    const scale = parameter.scale ?? value;
    const slack = Math.min(Math.max(2 * stdError, scale / 5), 3 * scale);
    return [{ k, value, weight: (PRICE_OF_A_MOVE * misfit) / slack ** 2 }];
  });
  return {
    residualCount: 0,
    cost: () => sum(ties.map(({ k, value, weight }) => weight * (free.values[k] - value) ** 2)),
    add(hessian, gradient) {
      for (const { k, value, weight } of ties) {
        hessian[k * (gradient.length + 1)] += weight;
        gradient[k] += weight * (free.values[k] - value);
      }
    },
  };
}

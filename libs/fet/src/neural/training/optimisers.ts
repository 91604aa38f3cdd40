import { dot } from 'pinchoff/numerics';
import { type Loss, moved } from './loss.js';

/** All that an optimiser carries from one step to the next, as plain data. */
export interface Position {
  weights: Float64Array;
  loss: number;
  /** Levenberg-Marquardt's, as a share of the mean curvature. */
  damping: number;
  /** L-BFGS's latest steps, and the change that each made to the gradient. */
  memory: { step: Float64Array; change: Float64Array }[];
}

/** Moves to a lower loss, if it can find one. `tick` is called between trials. */
export type Optimiser = (loss: Loss, from: Position, tick: () => void) => Position | undefined;

const LEAST_DAMPING = 1e-15;
const MOST_DAMPING = 1e6;

/**
 * A network's loss has narrow, curved valleys, and a straight step soon climbs their walls. So each
 * step is followed by a second with the same factors, which brings it back to the valley's floor.
 * That needs only a gradient, and allows far less damping.
 */
export const levenbergMarquardt: Optimiser = (loss, from, tick) => {
  const balance = loss.balanceAt(from.weights);
  const gradient = loss.linearise(from.weights, true, balance);
  const curvature = loss.equations.meanCurvature();
  for (let { damping } = from, growth = 2; damping < MOST_DAMPING; damping *= growth, growth *= 2) {
    tick();
    const shift = damping * curvature;
    const solve = loss.equations.factor(shift);
    if (!solve) continue;
    const step = solve(gradient);
    const hopedFor = shift * dot(step, step) - dot(step, gradient);
    let weights = moved(from.weights, 1, step);
    let reached = loss.at(weights);
    if (Number.isFinite(reached) && from.loss - reached < 0.75 * hopedFor) {
      const slope = moved(loss.linearise(weights, false, balance), shift, step);
      const corrected = moved(weights, 1, solve(slope));
      const lower = loss.at(corrected);
      if (lower < reached) [weights, reached] = [corrected, lower];
    }
    if (reached >= from.loss) continue;
    // Nielsen's rule.
    const gain = (from.loss - reached) / hopedFor;
    const eased = damping * Math.max(1 / 3, 1 - (2 * gain - 1) ** 3);
    return { ...from, weights, loss: reached, damping: Math.max(eased, LEAST_DAMPING) };
  }
  return undefined;
};

const REMEMBERED_STEPS = 30;
const SHORTEST_STEP = 1e-10;

/** For when there are too many weights to sum and factor J^T J. */
export const limitedMemoryBfgs: Optimiser = (loss, from, tick) => {
  const gradient = loss.linearise(from.weights, false);
  const direction = quasiNewton(gradient, from.memory);
  const slope = 2 * dot(direction, gradient);
  for (let length = 1; length > SHORTEST_STEP; length /= 3) {
    tick();
    const weights = moved(from.weights, -length, direction);
    const reached = loss.at(weights);
    if (!(reached < from.loss - 1e-4 * length * slope)) continue;
    const step = moved(weights, -1, from.weights);
    const change = moved(loss.linearise(weights, false), -1, gradient);
    const memory = dot(step, change) > 0 ? [...from.memory, { step, change }] : from.memory;
    return { ...from, weights, loss: reached, memory: memory.slice(-REMEMBERED_STEPS) };
  }
  return from.memory.length > 0
    ? limitedMemoryBfgs(loss, { ...from, memory: [] }, tick)
    : undefined;
};

/** The gradient times the remembered inverse Hessian, by Nocedal's two loops. */
function quasiNewton(gradient: Float64Array, memory: Position['memory']): Float64Array {
  let direction = gradient;
  const shares = memory.toReversed().map(({ step, change }) => {
    const share = dot(step, direction) / dot(step, change);
    direction = moved(direction, -share, change);
    return share;
  });
  const last = memory.at(-1);
  const scale = last
    ? dot(last.step, last.change) / dot(last.change, last.change)
    : 1 / Math.sqrt(dot(gradient, gradient));
  direction = direction.map((value) => scale * value);
  memory.forEach(({ step, change }, k) => {
    const share = shares[memory.length - 1 - k] - dot(change, direction) / dot(step, change);
    direction = moved(direction, share, step);
  });
  return direction;
}

import type { Lu } from 'pinchoff/numerics';

export interface Linearisation {
  residual: Float64Array;
  /** Factors the Jacobian there. Undefined if it is singular. */
  factor: () => Lu | undefined;
}

export interface Root {
  x: Float64Array;
  /** From some iterate near `x`; good enough to start the next solution with. */
  jacobian?: Lu;
}

const TOLERANCE = 1e-9;
const MOST_ITERATIONS = 60;
const LEAST_DAMPING = 1 / 1024;
const LEAST_STRIDE = 1e-4;
const MOST_STRIDES = 200;

/**
 * Damped Newton iteration. A step is accepted if the next correction, with the same Jacobian, is
 * smaller: that test does not care how the equations are scaled. The Jacobian is kept for as long
 * as each correction is under `keepBelow` times the last.
 */
export function newton(
  linearise: (x: Float64Array) => Linearisation,
  start: Root,
  keepBelow: number = 0,
): Root | undefined {
  let { x, jacobian } = start;
  let here = linearise(x);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const fresh = jacobian === undefined;
    jacobian ??= here.factor();
    if (!jacobian) return undefined;
    const step = jacobian.solve(here.residual);
    const length = norm(step);
    if (length <= TOLERANCE * Math.max(1, norm(x))) return { x: moved(x, step, 1), jacobian };

    let contraction = Infinity;
    for (let damping = 1; damping >= (fresh ? LEAST_DAMPING : 1); damping /= 2) {
      const trial = moved(x, step, damping);
      const there = linearise(trial);
      const ratio = norm(jacobian.solve(there.residual)) / length;
      if (!(ratio < 1 - damping / 4)) continue;
      [x, here, contraction] = [trial, there, ratio];
      break;
    }
    if (fresh && contraction === Infinity) return undefined;
    if (contraction >= keepBelow) jacobian = undefined;
  }
  return undefined;
}

/** Source stepping: from the root at 0 to that at 1, in one stride if it can be done. */
export function stepSources(
  solveAt: (share: number, near: Root) => Root | undefined,
  start: Root,
): Root | undefined {
  let [reached, root, stride] = [0, start, 1];
  for (let tries = 0; tries < MOST_STRIDES && stride >= LEAST_STRIDE; tries++) {
    const share = Math.min(1, reached + stride);
    const next = solveAt(share, root);
    if (next && share === 1) return next;
    if (next) [reached, root, stride] = [share, next, 2 * stride];
    else stride = (share - reached) / 4;
  }
  return undefined;
}

function norm(vector: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < vector.length; i++) squares += vector[i] * vector[i];
  return Math.sqrt(squares);
}

function moved(x: Float64Array, step: Float64Array, damping: number): Float64Array {
  const result = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) result[i] = x[i] - damping * step[i];
  return result;
}

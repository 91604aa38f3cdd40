import type { Points } from '../network/network.js';
import type { Learner } from './learner.js';
import { type Objective, type Rows, tempered } from './loss.js';

/** A network's value at some points, or its derivative `by` one input. */
export interface Term {
  network: string;
  at: Points;
  by?: number;
  /** One, if absent. */
  factor?: number;
  /** A further factor for each point. */
  factors?: readonly number[];
  /** Whether the term is the logarithm of the value's size, and not the value. */
  logarithm?: boolean;
}

/** Errors are taken in the sum of `share` asinh(y / `knee`): relative ones, above each knee. */
export type Compression = readonly { knee: number; share: number }[];

/** Measurements of one kind, as plain data: each of the sum of the terms, at its own point. */
export interface Observations {
  terms: readonly Term[];
  target: readonly number[];
  /** What each error is multiplied by. */
  weight: readonly number[];
  compression?: Compression;
  /** Whether a target is only a lower bound. */
  atLeast?: boolean;
  floor: number;
  /** Errors above this count by their size, and not by its square. */
  outlier?: number;
  /** How many independent measurements each one is worth. One, if absent. */
  worth?: number;
}

/** Each kind of measurement in two parts: what is trained on, and what is held out. */
export function split(
  kinds: readonly { observations: Observations; heldOut: readonly boolean[] }[],
): Record<'trained' | 'heldOut', Observations[]> {
  const part = (wanted: boolean): Observations[] =>
    kinds.map(({ observations, heldOut }) => only(observations, (row) => heldOut[row] === wanted));
  return { trained: part(false), heldOut: part(true) };
}

function only(all: Observations, keep: (row: number) => boolean): Observations {
  const kept = (values: readonly number[]): number[] => values.filter((_, row) => keep(row));
  return {
    ...all,
    terms: all.terms.map((term) => ({
      ...term,
      at: term.at.map(kept),
      ...(term.factors && { factors: kept(term.factors) }),
    })),
    target: kept(all.target),
    weight: kept(all.weight),
  };
}

export function objectivesOf(learner: Learner, all: readonly Observations[]): Objective[] {
  return all
    .filter(({ target, worth }) => target.length > 0 && worth !== 0)
    .map((observations) => objectiveOf(learner, observations));
}

function objectiveOf(learner: Learner, observations: Observations): Objective {
  const { terms, weight, compression, atLeast, floor, outlier, worth = 1 } = observations;
  const target = Float64Array.from(observations.target, (y) => compressed(y, compression));
  const rows = target.length;
  const sites = terms.map(({ network, at, by }) => learner.sites(network, at, by !== undefined));
  const factors = terms.map(({ factor = 1, factors }) =>
    target.map((_, row) => factor * (factors?.[row] ?? 1)),
  );
  const [model, residuals] = [new Float64Array(rows), new Float64Array(rows)];
  let evaluatedFor: Float64Array | undefined;

  function evaluate(): Float64Array {
    if (evaluatedFor === learner.weights) return residuals;
    model.fill(0);
    terms.forEach(({ by, logarithm }, k) => {
      const read = sites[k].read(by);
      const values = logarithm ? read.map((value) => Math.log(Math.abs(value))) : read;
      for (let row = 0; row < rows; row++) model[row] += factors[k][row] * values[row];
    });
    for (let row = 0; row < rows; row++) {
      const residual = weight[row] * (compressed(model[row], compression) - target[row]);
      residuals[row] = atLeast && residual > 0 ? 0 : residual;
    }
    evaluatedFor = learner.weights;
    return residuals;
  }

  function linearise(): Rows[] {
    const { trust } = tempered(evaluate(), outlier);
    // A bound that holds has no slope, and costs nothing.
    const site = atLeast ? indicesOfNonZero(residuals) : undefined;
    const active = site
      ? Float64Array.from(site, (row) => residuals[row])
      : residuals.map((r, row) => r * trust[row]);
    const columns = terms.map(({ by, logarithm }, k) => {
      const values = sites[k].read(by);
      const gains = new Float64Array(active.length);
      for (let at = 0; at < gains.length; at++) {
        const row = site ? site[at] : at;
        gains[at] =
          factors[k][row] * trust[row] * weight[row] * compressedSlope(model[row], compression);
        if (logarithm) gains[at] /= values[row];
      }
      if (by === undefined) return sites[k].columns({ site, onValue: gains });
      const onSlopes = terms[k].at.map((_, input) => (input === by ? gains : undefined));
      return sites[k].columns({ site, onSlopes });
    });
    return active.length > 0 ? [{ residuals: active, columns }] : [];
  }

  const meanSquare = (): number => tempered(evaluate(), outlier).meanSquare;
  return { evidence: worth * rows, count: rows, floor, meanSquare, linearise };
}

function indicesOfNonZero(values: Float64Array): Int32Array {
  return Int32Array.from(values.keys()).filter((row) => values[row] !== 0);
}

function compressed(y: number, compression?: Compression): number {
  if (!compression) return y;
  let total = 0;
  for (const { knee, share } of compression) total += share * Math.asinh(y / knee);
  return total;
}

function compressedSlope(y: number, compression?: Compression): number {
  if (!compression) return 1;
  let total = 0;
  for (const { knee, share } of compression) total += share / Math.sqrt(y * y + knee * knee);
  return total;
}

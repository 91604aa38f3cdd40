import {
  type Estimate,
  InputError,
  type ProgressListener,
  stage,
  type Warning,
} from 'pinchoff/core';
import { maxBy, median } from 'pinchoff/numerics';
import { type Network, selectPoints } from 'pinchoff/rf';
import type { Die } from '../dies/groups.js';
import type { FittedDie, Values } from '../population.js';

export type DieOutcome = FittedDie | { name: string; refusal: string };

export interface Uncertainty {
  name: string;
  stdError: number;
  size: number;
}

/** A parameter varies from die to die only if one die gives it to within this share. */
const DETERMINED_WITHIN = 0.05;
/** Holding one parameter settles others, so only the worst few are held at a time. */
const HELD_AT_ONCE = 0.25;

/**
 * The parameters to hold so that a die determines all the rest. Left free, they would wander along
 * a curved valley, and the wandering would pass for spread.
 */
export function undetermined(errorsHolding: (held: readonly string[]) => Uncertainty[]): string[] {
  const held: string[] = [];
  const share = ({ stdError, size }: Uncertainty): number =>
    stdError / Math.max(size, Number.EPSILON * stdError);
  for (;;) {
    const loose = errorsHolding(held)
      .filter((one) => !held.includes(one.name) && share(one) > DETERMINED_WITHIN)
      .sort((a, b) => share(b) - share(a));
    if (loose.length === 0) return held;
    held.push(...loose.slice(0, Math.ceil(HELD_AT_ONCE * loose.length)).map(({ name }) => name));
  }
}

export function stdErrorsOf(estimates: Readonly<Record<string, Estimate>>): Values {
  return Object.fromEntries(
    Object.entries(estimates).map(([name, { stdError }]) => [name, stdError]),
  );
}

/** Of the dies that were measured at least as fully as most, the one of median size. */
export function centralDie<Entry extends { die: Die }>(
  entries: readonly Entry[],
  sizeOf: (entry: Entry) => number,
): Entry {
  const parts = ({ die }: Entry): number =>
    die.measurements.flatMap(({ sweeps, tables }) => [...sweeps, ...tables]).length;
  const usual = median(entries.map(parts));
  const full = entries.filter((entry) => parts(entry) >= usual);
  const middle = median(full.map(sizeOf));
  return maxBy(full, (entry) => -Math.abs(sizeOf(entry) - middle));
}

export function inBatches<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, k) =>
    items.slice(k * size, (k + 1) * size),
  );
}

/** One die that cannot be fitted must not cost the others their statistics. */
export function fitEach<Entry extends { die: Die }>(
  entries: readonly Entry[],
  progress: ProgressListener,
  fit: (entry: Entry, progress: ProgressListener) => Omit<FittedDie, 'name' | 'wafer'>,
): DieOutcome[] {
  return entries.map((entry, k) => {
    const { name, wafer } = entry.die;
    const share = stage(progress, k / entries.length, (k + 1) / entries.length, name);
    try {
      return { name, wafer, ...fit(entry, share) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { name, refusal: error.message };
    }
  });
}

export function sortedOut(outcomes: readonly DieOutcome[]): {
  dies: FittedDie[];
  refusals: Warning[];
} {
  return {
    dies: outcomes.flatMap((one) => ('refusal' in one ? [] : [one])),
    refusals: outcomes.flatMap((one) =>
      'refusal' in one ? [{ message: `${one.name} was left out: ${one.refusal}` }] : [],
    ),
  };
}

/** Every other frequency, from the first or the second. */
export function halfOf(network: Network, parity: number = 0): Network {
  const points = [...network.frequency.keys()].filter((point) => (point + parity) % 2 === 0);
  return selectPoints(network, points);
}

import { spanOf, USUAL_BAND } from 'pinchoff/cards';
import { isLinear, type Model } from 'pinchoff/circuit';
import type { Sweep } from 'pinchoff/formats';
import { linspace, mean, spread, sum } from 'pinchoff/numerics';
import { type Bias, sError } from 'pinchoff/rf';
import { conditionsAt, isTransistor, ownConditions, respond } from './evaluate.js';
import { type FigureName, type Figures, figuresOf } from './figures.js';

export const DRIFT_NAMES = ['id', 'gm', 'ft', 'fmax', 'nfminDb', 's'] as const;

/** Ratios of RMS change to RMS value over the biases; for NFmin, the largest change in dB. */
export type Drift = Partial<Record<(typeof DRIFT_NAMES)[number], number>>;

export interface ComparedPoint {
  bias: Bias;
  before: Figures;
  after: Figures;
  /** The S error of the one against the other. */
  s: number;
}

export interface ModelComparison {
  drift: Drift;
  points: ComparedPoint[];
  /** Why there is nothing to compare. */
  obstacle?: string;
}

const [FREQUENCIES, MOST_BIASES] = [21, 100];
/** Shares of the range of each voltage: from near pinch-off up, and clear of Vds = 0. */
const [GATE_SHARES, DRAIN_SHARES] = [
  [0.2, 0.4, 0.6, 0.8, 1],
  [0.2, 0.5, 1],
];

/** Both models at the same biases and frequencies, within what both are valid for. */
export function compareModels(before: Model, after: Model): ModelComparison {
  const nothing = (obstacle: string): ModelComparison => ({ drift: {}, points: [], obstacle });
  if (!isTransistor(before) || !isTransistor(after))
    return nothing('they are not both transistors');
  const [low, high] = overlap(before, after, 'frequency') ?? USUAL_BAND;
  if (low > high) return nothing('their bands do not overlap');
  const frequency = linspace(low, high, FREQUENCIES);
  const pairs = commonBiases(before, after).flatMap((bias) => {
    const [a, b] = [conditionsAt(before, bias), conditionsAt(after, bias)];
    return a && b ? [{ bias, a, b }] : [];
  });
  if (pairs.length === 0) return nothing('they have no bias in common');
  const points = spread(pairs, MOST_BIASES).map(({ bias, a, b }) =>
    pointOf(bias, respond(before, frequency, a), respond(after, frequency, b)),
  );
  return { drift: driftOf(points), points };
}

function pointOf({ vgs, vds }: Bias, before: Sweep, after: Sweep): ComparedPoint {
  return {
    bias: { vgs, vds },
    before: figuresOf(before),
    after: figuresOf(after),
    s: sError(after, before),
  };
}

function overlap(a: Model, b: Model, quantity: string): [number, number] | undefined {
  const spans = [spanOf(a, quantity), spanOf(b, quantity)].filter((span) => span !== undefined);
  if (spans.length === 0) return undefined;
  return [Math.max(...spans.map(([low]) => low)), Math.min(...spans.map(([, high]) => high))];
}

function commonBiases(a: Model, b: Model): Bias[] {
  const linear = [a, b].find(({ circuit }) => isLinear(circuit));
  if (linear) return ownConditions(linear).map(({ bias = {} }) => bias);
  const [gate, drain] = [overlap(a, b, 'vgs'), overlap(a, b, 'vds')];
  if (!gate || !drain || gate[0] > gate[1] || drain[0] > drain[1]) return [];
  const at = ([low, high]: number[], share: number): number => low + share * (high - low);
  return DRAIN_SHARES.flatMap((d) =>
    GATE_SHARES.map((g) => ({ vgs: at(gate, g), vds: at([Math.max(drain[0], 0), drain[1]], d) })),
  );
}

function driftOf(points: readonly ComparedPoint[]): Drift {
  const pairsOf = (name: FigureName): [number, number][] =>
    points.flatMap(({ before: { [name]: a }, after: { [name]: b } }) =>
      a === undefined || b === undefined ? [] : [[a, b] as [number, number]],
    );
  const drift: Drift = { s: mean(points.map(({ s }) => s)) };
  for (const name of ['id', 'gm', 'ft', 'fmax'] as const) {
    const pairs = pairsOf(name);
    const scale = sum(pairs.map(([a]) => a ** 2));
    if (scale > 0) drift[name] = Math.sqrt(sum(pairs.map(([a, b]) => (b - a) ** 2)) / scale);
  }
  const noise = pairsOf('nfminDb');
  if (noise.length > 0) drift.nfminDb = Math.max(...noise.map(([a, b]) => Math.abs(b - a)));
  return drift;
}

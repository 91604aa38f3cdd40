import type { ProgressListener } from 'pinchoff/core';
import { median } from 'pinchoff/numerics';
import { type CornerName, cornersOf } from './corners.js';
import { type Distribution, distributionOf, onScale, valuesAt, varyingIn } from './distribution.js';
import { type FigureName, figureNames, modelFigures } from './figures.js';
import { deviationOf } from './moments.js';
import type { StatisticsOptions } from './options.js';
import { type Outlier, outliersAmong, type Trait } from './outliers.js';
import { type FittedDie, type Population, requireEnoughDies, type Values } from './population.js';

/** Its figures are in the order of the analysis's. */
export interface JudgedDie extends FittedDie {
  /** As measured, less the misfit that all dies share. */
  figures: number[];
  outlier?: Outlier;
  /** Whether it counts in the statistics. */
  used: boolean;
}

export interface FigureSummary extends Record<'typical' | CornerName, number> {
  name: FigureName;
  /** The median of modelled over measured. */
  ratio: number;
  /** As shares: the standard deviation of the dies' models, and how much of that is noise. */
  spread: number;
  noise: number;
  /** As a share: how far a die's measurement scatters about its model. */
  scatter: number;
  bounded: boolean;
}

export interface Analysis {
  population: Population;
  dies: JudgedDie[];
  distribution: Distribution;
  figures: FigureSummary[];
  values: Record<'typical' | CornerName, Values>;
  widened: boolean;
}

/** As a share of a value. Exact data would otherwise make outliers of rounding. */
const LEAST_SPREAD = 2e-3;
/** Fit errors that are below this, or alike within this share, tell nothing of a die. */
const [SLIGHT_ERROR, ALIKE_ERRORS] = [2e-3, 0.2];

export function safeLog(value: number): number {
  return Math.log(Math.max(value, Number.MIN_VALUE));
}

export function analyse(
  population: Population,
  options: StatisticsOptions,
  progress: ProgressListener,
): Analysis {
  const { model, bench } = population;
  const names = figureNames(bench);
  const figuresOf = (values: Values): number[] => {
    progress({ fraction: 0, message: 'setting the corners' });
    const figures = modelFigures(model, bench, values);
    return names.map((name) => figures[name] ?? NaN);
  };
  const modelled = population.dies.map(({ values }) => figuresOf(values));
  const ratios = names.map(
    (name, f) =>
      median(
        population.dies.flatMap(({ measured: { [name]: own } }, k) =>
          own ? [modelled[k][f] / own] : [],
        ),
      ) || 1,
  );
  const seen = population.dies.map(({ measured }, k) =>
    names.map((name, f) =>
      measured[name] === undefined ? modelled[k][f] : measured[name] * ratios[f],
    ),
  );
  const outliers = outliersAmong(seen.length, traitsOf(population, names, seen));
  const dies = population.dies.map((die, k): JudgedDie => {
    const outlier = outliers[k];
    return { ...die, figures: seen[k], outlier, used: !outlier || options.outliers === 'keep' };
  });
  const places = [...dies.keys()].filter((k) => dies[k].used);
  requireEnoughDies(model.device, places.length, [
    { message: 'the others are outliers, which outliers=keep would keep' },
  ]);

  const distribution = distributionOf(
    population,
    places.map((k) => dies[k]),
  );
  const { points, senses, widened } = cornersOf({
    factors: distribution.factors,
    figuresAt: (point) => figuresOf(valuesAt(distribution, point)).map(safeLog),
    sigma: options.sigma,
    dies: names.map((_, f) => (options.widen ? places.map((k) => safeLog(seen[k][f])) : [])),
  });
  const [typical, slow, fast] = [[], points.slow, points.fast].map((at) =>
    valuesAt(distribution, at),
  );
  const corners = [typical, slow, fast].map(figuresOf);
  const halved = dies.map(({ halfValues, used }, k) =>
    halfValues && used ? figuresOf(halfValues) : modelled[k],
  );
  const figures = names.map((name, f): FigureSummary => {
    const apart = (from: (k: number) => number): number =>
      deviationOf(places.map((k) => safeLog(modelled[k][f]) - safeLog(from(k))));
    return {
      ...{ name, ratio: ratios[f], bounded: senses[f] !== 0 },
      ...{ typical: corners[0][f], slow: corners[1][f], fast: corners[2][f] },
      ...{
        spread: apart(() => 1),
        noise: apart((k) => halved[k][f]),
        scatter: apart((k) => seen[k][f]),
      },
    };
  });
  return { population, dies, distribution, figures, values: { typical, slow, fast }, widened };
}

function traitsOf(
  population: Population,
  names: readonly FigureName[],
  figures: readonly number[][],
): Trait[] {
  const { dies } = population;
  const plain = (name: string, values: number[]): Trait => ({
    ...{ name, values },
    leastSpread: LEAST_SPREAD * Math.abs(median(values)),
  });
  const parameters = varyingIn(population, dies).flatMap((one): Trait[] => {
    const values = dies.map((die) => onScale(one, die.values[one.name]));
    // Where many fits end on a bound, the few that do not are no outliers.
    if (values.filter((value) => value <= onScale(one, one.lower)).length > dies.length / 4)
      return [];
    return [
      one.logarithmic
        ? { name: one.name, values, leastSpread: LEAST_SPREAD }
        : plain(one.name, values),
    ];
  });
  const errors = Object.keys(dies[0].errors).map((kind) => ({
    name: `its ${kind === 's' ? 'S' : kind} error`,
    values: dies.map((die) => Math.log(SLIGHT_ERROR + (die.errors[kind] || 0))),
    ...{ leastSpread: ALIKE_ERRORS, oneSided: true },
  }));
  return [
    ...names.map((name, f) =>
      plain(
        name,
        figures.map((own) => own[f]),
      ),
    ),
    ...parameters,
    ...errors,
  ];
}

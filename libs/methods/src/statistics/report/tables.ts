import { engineering } from 'pinchoff/core';
import { groupBy, median } from 'pinchoff/numerics';
import { describeError } from '../../export-models.js';
import type { ResultTable } from '../../result.js';
import { type Analysis, type JudgedDie, safeLog } from '../analysis.js';
import { onScale, type Spread, trueCorrelation } from '../distribution.js';
import { FIGURE_UNITS } from '../figures.js';
import { deviationOf } from '../moments.js';
import type { Draw } from '../monte-carlo.js';

type Table = Omit<ResultTable, 'section'>;

const labelled = (...labels: string[]): ResultTable['columns'] =>
  labels.map((label) => ({ label }));
const inPercent = (...labels: string[]): ResultTable['columns'] =>
  labels.map((label) => ({ label, unit: '%' }));

export function tablesOf(analysis: Analysis, draws: readonly Draw[]): ResultTable[] {
  const sections: [string, Table[]][] = [
    ['Spread', [spreadTable(analysis, draws), correlationTable(analysis)]],
    ['Corners', [figureTable(analysis, draws)]],
    ['Dies', [dieTable(analysis), ...waferTables(analysis)]],
  ];
  return sections.flatMap(([section, tables]) =>
    tables.map((table) => ({
      ...table,
      section,
      title: `${analysis.population.model.device}: ${table.title}`,
    })),
  );
}

function spreadTable(
  { population, distribution, values }: Analysis,
  draws: readonly Draw[],
): Table {
  const rows = population.model.circuit.parameters.map(({ name, unit }) => {
    const corners = [values.typical[name], values.slow[name], values.fast[name]];
    const spread = distribution.spreads.find((one) => one.name === name);
    if (!spread) {
      const note = population.held.includes(name)
        ? 'held: one die does not determine it'
        : 'the same in every die';
      return [name, unit, ...corners, null, null, null, null, null, note];
    }
    const { observed, noise, logarithmic, resolved } = spread;
    const sigma = Math.sqrt(Math.max(0, observed ** 2 - (noise ?? 0) ** 2));
    const size = Math.abs(values.typical[name]);
    const drawn =
      draws.length > 0
        ? deviationOf(draws.map((draw) => onScale(spread, draw.values[name])))
        : undefined;
    const shares = [sigma, observed, noise, drawn].map((x) =>
      x === undefined || size === 0 ? null : (100 * x) / (logarithmic ? 1 : size),
    );
    const note =
      (logarithmic ? 'log-normal' : 'normal') +
      (resolved ? '' : "; not told apart from the extraction's error");
    return [name, unit, ...corners, sigma * (logarithmic ? size : 1), ...shares, note];
  });
  return {
    title: 'spread of the parameters',
    columns: [
      ...labelled('Parameter', 'Unit', 'Typical', 'Slow', 'Fast', 'Sigma'),
      ...inPercent('True spread', 'Observed spread', 'Extraction error', 'Monte Carlo spread'),
      ...labelled('Note'),
    ],
    rows,
  };
}

/** Correlations of what is mostly noise would mean nothing. */
export function resolvedSpreads({ distribution }: Analysis): Spread[] {
  return distribution.spreads.filter(({ resolved }) => resolved);
}

function correlationTable(analysis: Analysis): Table {
  const spreads = resolvedSpreads(analysis);
  return {
    title: 'correlations',
    columns: labelled('Parameter', ...spreads.map(({ name }) => name)),
    rows: spreads.map((a) => [
      a.name,
      ...spreads.map((b) => Number(trueCorrelation(a, b).toFixed(3))),
    ]),
  };
}

function figureTable({ figures, dies }: Analysis, draws: readonly Draw[]): Table {
  const used = dies.filter((die) => die.used);
  return {
    title: 'dies against the corners',
    columns: [
      ...labelled('Figure', 'Slow', 'Lowest die', 'Typical', 'Highest die', 'Fast'),
      ...inPercent('Spread of the dies', 'Monte Carlo spread', 'Model above measurement'),
      ...labelled('Slow, in sigma', 'Fast, in sigma'),
    ],
    rows: figures.map(({ name, slow, typical, fast, ratio, spread }, f) => {
      const own = used.map((die) => die.figures[f]).sort((a, b) => a - b);
      const drawn = draws.flatMap((draw) => draw.figures[name] ?? []);
      return [
        name,
        ...[slow, own[0], typical, own[own.length - 1], fast].map((x) =>
          engineering(x, FIGURE_UNITS[name]),
        ),
        ...[own, drawn].map((some) =>
          some.length > 0 ? 100 * deviationOf(some.map(safeLog)) : null,
        ),
        100 * (ratio - 1),
        ...[slow, fast].map((x) => (spread > 0 ? (safeLog(x) - safeLog(typical)) / spread : null)),
      ];
    }),
  };
}

export function describeOutlier({ outlier }: JudgedDie): string {
  if (!outlier) return '';
  const { trait, distance } = outlier;
  return `${trait} is ${Number(Math.abs(distance).toPrecision(2))} sigma ${distance > 0 ? 'high' : 'low'}`;
}

function figureColumns({ figures }: Analysis): ResultTable['columns'] {
  return figures.map(({ name }) => ({ label: `Measured ${name}`, unit: FIGURE_UNITS[name] }));
}

function dieTable(analysis: Analysis): Table {
  const {
    dies,
    figures,
    distribution: { spreads },
  } = analysis;
  return {
    title: 'dies',
    columns: [
      ...labelled('Die', 'Outlier', 'Fit errors'),
      ...figureColumns(analysis),
      ...spreads.map(({ name, unit }) => ({ label: name, unit })),
    ],
    rows: dies.map((die) => [
      die.name,
      describeOutlier(die),
      Object.entries(die.errors)
        .map((entry) => describeError(...entry))
        .join(', '),
      ...figures.map(({ name }) => die.measured[name] ?? null),
      ...spreads.map(({ name }) => die.values[name]),
    ]),
  };
}

function waferTables(analysis: Analysis): Table[] {
  const wafers = groupBy(analysis.dies, ({ wafer = '' }) => wafer);
  if (wafers.size < 2) return [];
  const rows = Array.from(wafers, ([wafer, dies]) => [
    wafer,
    dies.length,
    dies.filter(({ outlier }) => outlier).length,
    ...analysis.figures.map(({ ratio }, f) => median(dies.map((die) => die.figures[f] / ratio))),
  ]);
  const columns = [...labelled('Lot and wafer', 'Dies', 'Outliers'), ...figureColumns(analysis)];
  return [{ title: 'medians of each wafer', columns, rows }];
}

import { extent } from 'pinchoff/numerics';
import { type Axis, type Plot, series, type Series } from '../../plot.js';
import type { Analysis, JudgedDie } from '../analysis.js';
import { type Spread, trueCorrelation } from '../distribution.js';
import { FIGURE_UNITS } from '../figures.js';
import type { Draw } from '../monte-carlo.js';
import { resolvedSpreads } from './tables.js';

const MOST_HISTOGRAMS = 24;
const MOST_PAIRS = 6;
const MOST_DRAWS_SHOWN = 300;

export function plotsOf(analysis: Analysis, draws: readonly Draw[]): Plot[] {
  const spreads = resolvedSpreads(analysis);
  const pairs = spreads
    .flatMap((a, k) => spreads.slice(0, k).map((b) => ({ a, b, r: trueCorrelation(a, b) })))
    .sort((x, y) => Math.abs(y.r) - Math.abs(x.r));
  return [
    ...spreads.slice(0, MOST_HISTOGRAMS).map((one) => histogram(analysis, one, draws)),
    ...pairs.slice(0, MOST_PAIRS).map(({ a, b }) => scatter(analysis, a, b, draws)),
    ...analysis.figures.map((_, f) => againstCorners(analysis, f)),
  ].map((plot) => ({ ...plot, title: `${analysis.population.model.device}: ${plot.title}` }));
}

function axisOf({ name, unit }: Spread): Axis {
  return { label: name, unit };
}

function histogram({ dies }: Analysis, spread: Spread, draws: readonly Draw[]): Plot {
  const used = dies.filter((die) => die.used);
  const [own, drawn] = [used, draws].map((some) => some.map(({ values }) => values[spread.name]));
  const [low, high] = extent([...own, ...drawn]);
  const bins = Math.ceil(Math.log2(own.length)) + 4;
  const width = (high - low) / bins;
  const outline = (name: string, style: Series['style'], values: readonly number[]): Series => {
    const shares = new Array<number>(bins).fill(0);
    for (const x of values)
      shares[Math.min(bins - 1, Math.floor((x - low) / width))] += 100 / values.length;
    const edges = [...shares, 0].flatMap((_, k) => [low + k * width, low + k * width]);
    return series(name, style, edges, [0, ...shares.flatMap((share) => [share, share]), 0]);
  };
  return {
    ...{ kind: 'xy', section: 'Spread', title: `histogram of ${spread.name}` },
    ...{ x: axisOf(spread), y: { label: 'Share of the dies', unit: '%' } },
    series: [outline('Dies', 'line', own), outline('Monte Carlo', 'dashed', drawn)],
  };
}

function scatter({ dies, values }: Analysis, a: Spread, b: Spread, draws: readonly Draw[]): Plot {
  const points = (
    name: string,
    some: readonly Pick<Draw, 'values'>[],
    style: Series['style'] = 'points',
  ): Series =>
    series(
      name,
      style,
      some.map((one) => one.values[a.name]),
      some.map((one) => one.values[b.name]),
    );
  const corners = [values.slow, values.typical, values.fast].map((own) => ({ values: own }));
  return {
    ...{ kind: 'xy', section: 'Spread', x: axisOf(a), y: axisOf(b) },
    title: `${b.name} against ${a.name}, correlation ${trueCorrelation(a, b).toFixed(2)}`,
    series: [
      points('Monte Carlo', draws.slice(0, MOST_DRAWS_SHOWN)),
      points(
        'Dies',
        dies.filter((die) => die.used),
      ),
      points('Slow to fast', corners, 'dashed'),
    ],
  };
}

function againstCorners({ dies, figures }: Analysis, f: number): Plot {
  const figure = figures[f];
  const points = (name: string, shown: (die: JudgedDie) => boolean): Series =>
    series(
      name,
      'points',
      dies.map((_, k) => k + 1),
      dies.map((die) => (shown(die) ? die.figures[f] : NaN)),
    );
  const levels = (['slow', 'typical', 'fast'] as const).map((corner) =>
    series(
      corner,
      corner === 'typical' ? 'line' : 'dashed',
      [1, dies.length],
      [figure[corner], figure[corner]],
    ),
  );
  return {
    ...{ kind: 'xy', section: 'Corners', title: `${figure.name} of the dies against the corners` },
    ...{
      x: { label: 'Die', unit: '' },
      y: { label: figure.name, unit: FIGURE_UNITS[figure.name] },
    },
    series: [
      points('Dies', ({ outlier }) => !outlier),
      points('Outliers', ({ outlier }) => !!outlier),
      ...levels,
    ].filter(({ x }) => x.length > 0),
  };
}

import { engineering, percent, type Warning } from 'pinchoff/core';
import { describeBias } from 'pinchoff/rf';
import type { Analysis } from '../analysis.js';
import { listed } from '../population.js';
import { describeOutlier } from './tables.js';

const FEW_DIES = 20;
const SLIGHT_SCATTER = 0.003;
const MANY_OUTLIERS = 0.15;

export function notesOn({ population, dies, figures, widened }: Analysis, sigma: number): string[] {
  const { model, bench, held } = population;
  const used = dies.filter((die) => die.used).length;
  const names = figures.flatMap(({ name, bounded }) => (bounded ? [name] : [])).join(', ');
  const at = bench.dc
    ? `, at ${describeBias(bench.dc)} (Imax at Vgs = ${engineering(bench.dc.openVgs, 'V')})`
    : '';
  return [
    ...population.notes,
    `${used} of ${dies.length} dies count, so each spread is uncertain by about ${percent(1 / Math.sqrt(2 * (used - 1)))} of itself.`,
    held.length > 0 &&
      `One die does not determine ${held.join(', ')}, so all dies share their values; any spread in them, and any error in those values, shows in the other parameters.`,
    `Slow and fast are at least ${sigma} sigma from typical in ${names}${at}${widened ? ', and were moved further out to take in every die' : ''}.`,
  ].flatMap((note) => (note ? [`${model.device}: ${note}`] : []));
}

export function warningsOn({ population, dies, figures, distribution }: Analysis): Warning[] {
  const used = dies.filter((die) => die.used);
  const outliers = dies.filter(({ outlier }) => outlier);
  const unresolved = distribution.spreads
    .filter(({ resolved }) => !resolved)
    .map(({ name }) => name);
  const messages = [
    ...outliers.map(
      (die) =>
        `${die.name} is an outlier, and was ${die.used ? 'kept' : 'left out'}: ${describeOutlier(die)}`,
    ),
    dies.length - used.length > Math.max(2, MANY_OUTLIERS * dies.length) &&
      'so many outliers may be a second population, such as another wafer, or fits that ended in another minimum; outliers=keep makes the corners cover them',
    used.length < FEW_DIES &&
      `${used.length} dies give only a rough spread, and hardly any correlation; measure ${FEW_DIES} or more`,
    distribution.spreads.some(({ noise }) => noise === undefined) &&
      "the extraction's own error is not known, and counts as spread; it takes each die's measurements, at eight frequencies or more",
    unresolved.length === distribution.spreads.length
      ? "the dies differ by no more than the extraction's own error: is this one die, measured many times?"
      : unresolved.length > 0 &&
        `the spread of ${listed(unresolved)} cannot be told from the extraction's own error`,
    ...figures.flatMap(({ name, bounded, slow, fast, ratio, spread, scatter }) => [
      scatter > Math.max(spread / 2, SLIGHT_SCATTER) &&
        `the dies' models follow their measured ${name} only to ${percent(scatter)}, against a spread of ${percent(spread)}: the measurement is noisy, or the model misses how the dies differ`,
      !bounded &&
        `the corners do not bound ${name}, since no plausible die is extreme in it and the other figures; use Monte Carlo for it`,
      bounded &&
        slow > fast * 1.001 &&
        `${name} is lower at the fast corner, since it falls as ${figures[0].name} rises among these dies`,
      Math.abs(ratio - 1) > Math.max(spread, 0.01) &&
        `every die's model is off in ${name} by about ${percent(ratio - 1)}, which is more than the spread; the corners are off by as much, and the dies are compared with them after allowing for it`,
    ]),
  ];
  return [
    ...population.warnings,
    ...messages.flatMap((message) => (message ? [{ message }] : [])),
  ].map((warning) => ({ ...warning, message: `${population.model.device}: ${warning.message}` }));
}

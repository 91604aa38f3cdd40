import { checkInSimulator, checkModel, type Probe, probeAt, probesOf } from 'pinchoff/cards';
import type { Model } from 'pinchoff/circuit';
import { type Check, percent, type ProgressListener, stage } from 'pinchoff/core';
import { extent, maxBy, mean, median, Random } from 'pinchoff/numerics';
import { type Analysis, safeLog } from './analysis.js';
import { CORNER_NAMES } from './corners.js';
import { onScale, valuesAt } from './distribution.js';
import { type Library, sectionIn } from './library.js';
import { correlationOf, deviationOf } from './moments.js';
import type { Draw, MonteCarlo } from './monte-carlo.js';
import { listed, type Values, withParameters } from './population.js';

/** A sample may be this many of its standard errors off: among hundreds, some are three off. */
const STANDARD_ERRORS = 4.5;
/** As a share. No instrument resolves less. */
const UNSEEN = 2e-4;
const REFERENCE_DRAWS = 4000;
/** A model with a greater error than this does not describe its die. */
const WORST_USABLE_ERROR = 0.25;

export function fitCheck({ dies }: Analysis): Check {
  const used = dies.filter((die) => die.used);
  const value = median(used.map(({ errors }) => Math.max(0, ...Object.values(errors))));
  const detail = `the median die is fitted to ${percent(value)}`;
  return {
    name: 'fit',
    passed: value <= WORST_USABLE_ERROR,
    detail,
    value,
    limit: WORST_USABLE_ERROR,
  };
}

/** A die may be beyond a corner only by what its measurement scatters. */
export function cornersCheck({ dies, figures }: Analysis): Check {
  const used = dies.filter((die) => die.used);
  const outside = used.flatMap((die) => {
    const missed = figures.filter(({ slow, fast, scatter, bounded }, f) => {
      const [low, high] = extent([slow, fast]);
      const slack = 1 + 3 * scatter + UNSEEN;
      return bounded && !(die.figures[f] >= low / slack && die.figures[f] <= high * slack);
    });
    return missed.length > 0 ? [`${die.name} (${missed.map(({ name }) => name).join(', ')})`] : [];
  });
  const names = figures.flatMap(({ name, bounded }) => (bounded ? [name] : [])).join(', ');
  const detail =
    outside.length > 0
      ? `outside the corners: ${listed(outside)}`
      : `all ${used.length} dies that count lie between slow and fast in ${names}`;
  return { name: 'corners', passed: outside.length === 0, detail, value: outside.length, limit: 0 };
}

export function probesFor({ population: { bench } }: Analysis, model: Model): Probe[] {
  return bench.dc ? probesOf(model) : [probeAt(model, {})];
}

/** Each corner's section in ngspice, and the physics of each nonlinear corner. */
export async function cornerCardChecks(
  analysis: Analysis,
  library: Library,
  progress: ProgressListener,
): Promise<Check[]> {
  const { model, bench, leastGds } = analysis.population;
  const checks: Check[] = [];
  for (const [k, corner] of CORNER_NAMES.entries()) {
    const share = stage(progress, k / 2, (k + 1) / 2, corner);
    const own = withParameters(model, analysis.values[corner]);
    const card = {
      text: sectionIn(library, corner),
      name: library.subcircuit,
      pins: model.circuit.pins,
    };
    const biases = bench.dc
      ? [bench.dc.vgs, bench.dc.openVgs].map((vgs) => ({ vgs, vds: bench.dc?.vds }))
      : [undefined];
    const simulated = await checkInSimulator(
      card,
      biases.map((bias) => probeAt(own, { bias })),
      share,
    );
    // A corner lies beyond the data, and so may the negative conductance that they show.
    const physics = bench.dc
      ? checkModel(own, { leastGds: 2 * (leastGds ?? 0), progress: share })
      : [];
    const failed = [simulated, ...physics].find(({ passed }) => !passed);
    const detail = failed
      ? `${failed.name}: ${failed.detail}`
      : simulated.detail + (bench.dc ? ', and the physics checks pass' : '');
    checks.push({ name: `${corner} corner`, passed: !failed, detail });
  }
  return checks;
}

export const MONTE_CARLO_CHECK = 'Monte Carlo';

interface Comparison {
  what: string;
  miss: number;
  allowed: number;
}

/** ngspice's draws against the distribution, and their figures against the dies' own. */
export function monteCarloCheck(analysis: Analysis, { draws, shared }: MonteCarlo): Check {
  const { spreads, correlations, centres } = parameterComparisons(analysis, draws);
  const figures = figureComparisons(analysis, draws);
  const all = [...spreads, ...correlations, ...centres, ...figures];
  const worst = maxBy(all, ({ miss, allowed }) => miss / allowed);
  const verdict = { name: MONTE_CARLO_CHECK, value: worst.miss / worst.allowed, limit: 1 };
  if (!all.every(({ miss, allowed }) => miss <= allowed)) {
    const detail = `${worst.what} is off by ${percent(worst.miss)} in ${draws.length} dies from ngspice, where chance allows ${percent(worst.allowed)}`;
    return { ...verdict, passed: false, detail };
  }
  const kinds = (some: readonly Draw[]): number =>
    new Set(
      some.map(({ values }) =>
        Object.values(values)
          .map((x) => x.toPrecision(6))
          .join(),
      ),
    ).size;
  const varies = analysis.distribution.factors > 0;
  if (shared.some((run) => kinds(run) > 1) || (varies && kinds(shared.flat()) < shared.length)) {
    return {
      ...verdict,
      passed: false,
      detail: 'the section mc does not draw one new die for each run',
    };
  }
  const most = (some: readonly Comparison[]): number =>
    Math.max(0, ...some.map(({ miss }) => miss));
  const detail = `${draws.length} dies from ngspice give back each parameter's spread within ${percent(most(spreads))}, each correlation within ${most(correlations).toFixed(2)} and each figure's spread within ${percent(most(figures))}, as chance allows`;
  return { ...verdict, passed: true, detail };
}

/** The reference is drawn too, because a bound narrows a spread. */
function parameterComparisons(
  { distribution }: Analysis,
  draws: readonly Draw[],
): Record<'spreads' | 'correlations' | 'centres', Comparison[]> {
  const random = new Random(1);
  const reference = Array.from({ length: REFERENCE_DRAWS }, () =>
    valuesAt(
      distribution,
      Array.from({ length: distribution.factors }, () => random.normal()),
    ),
  );
  const columns = distribution.spreads.flatMap((one) => {
    const column = (dies: readonly Values[]): number[] =>
      dies.map((die) => onScale(one, die[one.name]));
    const [found, wanted] = [column(draws.map(({ values }) => values)), column(reference)];
    return one.sigma > 1e-3 * one.observed ? [{ name: one.name, found, wanted }] : [];
  });
  const chance = STANDARD_ERRORS / Math.sqrt(draws.length);
  return {
    centres: columns.map(({ name, found, wanted }) => ({
      what: `the mean of ${name}, as a share of its spread,`,
      miss: Math.abs(mean(found) - mean(wanted)) / deviationOf(wanted),
      allowed: chance,
    })),
    spreads: columns.map(({ name, found, wanted }) => ({
      what: `the spread of ${name}`,
      miss: Math.abs(deviationOf(found) / deviationOf(wanted) - 1),
      allowed: chance * Math.SQRT1_2,
    })),
    correlations: columns.flatMap((a, k) =>
      columns.slice(0, k).map((b) => {
        const wanted = correlationOf(a.wanted, b.wanted);
        return {
          what: `the correlation of ${a.name} and ${b.name}`,
          miss: Math.abs(correlationOf(a.found, b.found) - wanted),
          allowed: chance * (1 - wanted ** 2) + 0.03,
        };
      }),
    ),
  };
}

/** Right spreads of the parameters do not yet make right transistors. */
function figureComparisons({ figures }: Analysis, draws: readonly Draw[]): Comparison[] {
  return figures.map(({ name, spread, noise }) => {
    const logs = draws.flatMap((draw) => draw.figures[name] ?? []).map(safeLog);
    const found = deviationOf(logs);
    const least = Math.sqrt(Math.max(0, spread ** 2 - noise ** 2));
    return {
      what: `the spread of ${name}`,
      miss: Math.max(0, found - spread, least - found) / Math.max(spread, 10 * UNSEEN),
      allowed: STANDARD_ERRORS / Math.sqrt(2 * logs.length),
    };
  });
}

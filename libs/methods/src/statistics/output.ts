import { checkModel, SimulatorError } from 'pinchoff/cards';
import type { Parameter } from 'pinchoff/circuit';
import { type Check, type Estimate, type ProgressListener, stage } from 'pinchoff/core';
import { median } from 'pinchoff/numerics';
import type { MethodOutput } from '../method.js';
import type { DeviceResult } from '../result.js';
import { analyse, type Analysis } from './analysis.js';
import {
  cornerCardChecks,
  cornersCheck,
  fitCheck,
  MONTE_CARLO_CHECK,
  monteCarloCheck,
  probesFor,
} from './checks.js';
import { type Library, LIBRARY_SUFFIX, libraryOf } from './library.js';
import { type Draw, monteCarlo } from './monte-carlo.js';
import type { StatisticsOptions } from './options.js';
import { type Population, withParameters } from './population.js';
import { plotsOf } from './report/plots.js';
import { notesOn, warningsOn } from './report/remarks.js';
import { tablesOf } from './report/tables.js';

/** As a share of the value. */
const DETERMINED_WITHIN = 0.1;

/** The statistics of one population: its cards, their checks, and the report. */
export async function outputOf(
  population: Population,
  options: StatisticsOptions,
  progress: ProgressListener,
): Promise<MethodOutput> {
  const analysis = analyse(population, options, stage(progress, 0, 0.1));
  const { typical } = analysis.values;
  const title = `${population.model.title}; typical of ${analysis.dies.filter(({ used }) => used).length} dies`;
  const model = { ...withParameters(population.model, typical), title };
  const library = libraryOf(analysis);
  const { bench, leastGds, dies } = population;
  const physics = bench.dc
    ? checkModel(model, { leastGds, progress: stage(progress, 0.1, 0.2) })
    : [];
  const corners = await cornerCardChecks(analysis, library, stage(progress, 0.2, 0.4));
  const { check, draws } = await sampled(analysis, library, options.runs, stage(progress, 0.4, 1));
  const fit = Object.keys(dies[0].errors).length > 0 ? [fitCheck(analysis)] : [];
  return {
    devices: [deviceResult(analysis)],
    models: [
      {
        model,
        probes: probesFor(analysis, model),
        sweeps: population.sweepsAt(typical),
        checks: [...fit, ...physics, cornersCheck(analysis), ...corners, check],
        attachments: [{ suffix: LIBRARY_SUFFIX, text: library.text }],
      },
    ],
    notes: notesOn(analysis, options.sigma),
    warnings: warningsOn(analysis),
    tables: tablesOf(analysis, draws),
    plots: plotsOf(analysis, draws),
  };
}

async function sampled(
  analysis: Analysis,
  library: Library,
  runs: number,
  progress: ProgressListener,
): Promise<{ check: Check; draws: Draw[] }> {
  try {
    const found = await monteCarlo(analysis, library, runs, progress);
    return { check: monteCarloCheck(analysis, found), draws: found.draws };
  } catch (error) {
    if (!(error instanceof SimulatorError)) throw error;
    const detail = `ngspice could not run it: ${error.message}`;
    return { check: { name: MONTE_CARLO_CHECK, passed: false, detail }, draws: [] };
  }
}

/** The typical die. Its errors are those of the median die. */
function deviceResult(analysis: Analysis): DeviceResult {
  const { population, dies } = analysis;
  const used = dies.filter((die) => die.used);
  const parameters = population.model.circuit.parameters.map(
    (parameter) => [parameter.name, typicalEstimate(analysis, parameter, used.length)] as const,
  );
  const errors = Object.keys(used[0].errors).map(
    (kind) =>
      [
        kind,
        median(used.flatMap((die) => (kind in die.errors ? [die.errors[kind]] : []))),
      ] as const,
  );
  return {
    ...{ name: population.model.device, status: 'converged', biases: [] },
    errors: Object.fromEntries(errors),
    parameters: Object.fromEntries(parameters),
  };
}

/** What is held is as uncertain as one die leaves it, and passes that on however many dies there are. */
function typicalEstimate(
  { population: { held, commonErrors }, distribution, values }: Analysis,
  { name, unit }: Parameter,
  dies: number,
): Estimate {
  const value = values.typical[name];
  const spread = distribution.spreads.find((one) => one.name === name);
  const ofMean = spread
    ? (spread.observed * (spread.logarithmic ? value : 1)) / Math.sqrt(dies)
    : 0;
  const inherited = held.length > 0 ? (commonErrors[name] ?? 0) : 0;
  const note = held.includes(name)
    ? 'one die does not determine it, so all share this value'
    : inherited > DETERMINED_WITHIN * Math.abs(value) && 'its value depends on those that are held';
  return {
    value,
    stdError: Math.hypot(ofMean, inherited),
    unit,
    determined: !note,
    ...(note && { note }),
  };
}

import { isLinear, type Model } from 'pinchoff/circuit';
import { InputError, type ProgressListener } from 'pinchoff/core';
import { fetParameters } from 'pinchoff/fet';
import { UNNAMED_DEVICE } from 'pinchoff/formats';
import { groupBy, maxBy } from 'pinchoff/numerics';
import { commonBias } from '../dies/bias.js';
import { benchFor, figureNames, modelFigures } from '../figures.js';
import type { StatisticsOptions } from '../options.js';
import {
  type FittedDie,
  listed,
  type Population,
  requireEnoughDies,
  withParameters,
} from '../population.js';

/** Two circuits are the same if, with the same values, their figures agree within this share. */
const SAME_CIRCUIT = 2e-3;

/** Each model is a die. They must be one circuit, with other values. */
export function earlierPopulation(
  given: readonly Model[],
  options: StatisticsOptions,
  progress: ProgressListener,
): Population {
  const kinds = [...groupBy(given, kindOf).values()];
  const alike = maxBy(kinds, (kind) => kind.length);
  const name = sharedName(alike.map(({ device }) => device));
  requireOneSize(alike);
  const warnings = unlike(given.filter((one) => !alike.includes(one)));
  requireEnoughDies(name, alike.length, warnings);
  const {
    models,
    notes,
    warnings: biasWarnings,
  } = isLinear(alike[0].circuit)
    ? atCommonBias(name, alike, options.bias)
    : { models: alike, notes: [], warnings: [] };
  const model = { ...models[0], device: name, variants: [] };
  const bench = benchFor(model, options.bias);
  if (model.circuit.pins.join() !== 'd,g,s' || figureNames(bench).length === 0) {
    throw new InputError(`statistics needs models of a FET, and ${models[0].device} is not one`);
  }
  const dies = models.map((own, k): FittedDie => {
    progress({ fraction: k / models.length, message: 'comparing the models' });
    const values = fetParameters.valuesOf(own.circuit.parameters);
    return { name: own.device, values, errors: {}, measured: modelFigures(own, bench, {}) };
  });
  // Tables and networks keep what was fitted in their formulas, and not in their parameters.
  const strangers = dies.filter(({ values, measured }) => {
    const figures = modelFigures(model, bench, values);
    return figureNames(bench).some(
      (one) => !(Math.abs((figures[one] ?? 0) / (measured[one] ?? 0) - 1) <= SAME_CIRCUIT),
    );
  });
  warnings.push(...biasWarnings, ...unlike(strangers.map((die) => models[dies.indexOf(die)])));
  requireEnoughDies(name, dies.length - strangers.length, warnings);
  return {
    ...{ model, bench, warnings, held: [], commonErrors: {}, bounds: {}, sweepsAt: () => [] },
    dies: dies.filter((die) => !strangers.includes(die)),
    notes: ['Each earlier model was taken for one die.', ...notes],
  };
}

function kindOf({ family, circuit, temperature = 300 }: Model): string {
  return [
    family,
    Math.round(temperature / 20),
    ...circuit.parameters.map(({ name }) => name),
  ].join();
}

function unlike(models: readonly Model[]): { message: string }[] {
  if (models.length === 0) return [];
  const names = listed(models.map(({ device }) => device));
  return [
    {
      message: `left out, as their circuit or temperature is not that of the others: ${names}; given the measurements, statistics fits one circuit to all`,
    },
  ];
}

/** '4x50_W1_3' and '4x50_W2_7' give '4x50'. */
function sharedName(names: readonly string[]): string {
  const words = names.map((name) => name.split('_'));
  const end = words[0].findIndex((word, k) => words.some((other) => other[k] !== word));
  return words[0].slice(0, end < 0 ? undefined : end).join('_') || UNNAMED_DEVICE;
}

function requireOneSize(models: readonly Model[]): void {
  const sizeOf = ({ device, circuit }: Model): string => {
    const { nf, wf }: Partial<Record<string, number>> = fetParameters.valuesOf(circuit.parameters);
    return nf && wf
      ? `${nf}x${Number((1e6 * wf).toPrecision(4))}`
      : (/^\d+x[\d.]+/.exec(device)?.[0] ?? '');
  };
  const sizes = [...new Set(models.map(sizeOf))].filter(Boolean);
  if (sizes.length > 1) {
    throw new InputError(
      `statistics needs dies of one size, and the models are of ${listed(sizes)}`,
    );
  }
}

function atCommonBias(
  name: string,
  models: readonly Model[],
  wanted?: readonly [number, number],
): Pick<Population, 'notes' | 'warnings'> & { models: Model[] } {
  // A linear model's own bias is that of its highest gain.
  const offers = models.map((model) => ({
    name: model.device,
    biases: [model, ...model.variants].map(({ bias = {} }, k) => ({ bias, gain: -k })),
  }));
  const { bias, places, ...remarks } = commonBias(name, offers, wanted);
  return {
    ...remarks,
    models: models.flatMap((model, k) => {
      const values = places[k] > 0 ? model.variants[places[k] - 1].values : {};
      return places[k] < 0 ? [] : [{ ...withParameters(model, values), bias }];
    }),
  };
}

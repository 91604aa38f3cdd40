import { engineering, percent, type ProgressListener } from 'pinchoff/core';
import { type NeuralNetwork, neuralNoise } from 'pinchoff/fet';
import { extent, mean } from 'pinchoff/numerics';
import { fromDb, type NoiseParameters } from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { FREQUENCY_AXIS, type Plot, series } from '../../plot.js';
import { smallSignalResult } from '../../small-signal/device-result.js';
import type { Trained } from '../pipeline.js';
import type { Refitted } from '../refit.js';
import { noiseCard } from './card.js';
import type { NoisePlan } from './kind.js';

const section = 'Noise';
const MOST_PLOTTED_BIASES = 8;
/** A card that is further than this from its networks is remarked on. */
const CLOSE_CARD = 0.01;

const gammaOf = ({ gammaOpt }: NoiseParameters, k: number): [number, number] => [
  gammaOpt[2 * k + 1],
  gammaOpt[2 * k],
];

/** Each noise parameter at one frequency. */
const MEASURES = {
  fmin: {
    label: 'Fmin',
    unit: '',
    at: (noise: NoiseParameters, k: number) => fromDb(noise.nfminDb[k]),
  },
  rn: { label: 'Rn', unit: 'ohm', at: (noise: NoiseParameters, k: number) => noise.rn[k] },
  gammaOpt: {
    label: '|Gamma_opt|',
    unit: '',
    at: (noise: NoiseParameters, k: number) => Math.hypot(...gammaOf(noise, k)),
  },
  gammaOptAngle: {
    ...{ label: 'Angle of Gamma_opt', unit: 'deg' },
    at: (noise: NoiseParameters, k: number) => (180 / Math.PI) * Math.atan2(...gammaOf(noise, k)),
  },
};

interface Pair {
  id: number;
  measured: NoiseParameters;
  modelled: NoiseParameters;
}

/** For each measure, its RMS miss over its RMS size; the mean of that over some biases. */
function errorsOver(pairs: readonly Pair[]): [string, number][] {
  return Object.entries(MEASURES).map(([name, { at, unit }]) => {
    const each = pairs.map(({ measured, modelled }) => {
      const points = [...measured.frequency.keys()];
      const misses = points
        .map((k) => at(modelled, k) - at(measured, k))
        .map((miss) => (unit === 'deg' ? miss - 360 * Math.round(miss / 360) : miss));
      return Math.hypot(...misses) / (Math.hypot(...points.map((k) => at(measured, k))) || 1);
    });
    return [name, mean(each)];
  });
}

export function noiseReport(
  { device, plan, finished }: Trained<NoisePlan, Refitted>,
  progress: ProgressListener,
): MethodOutput {
  const { name } = device;
  const { extraction, biases, ambient } = plan;
  const pairsOf = (networks: readonly NeuralNetwork[], onlyHeldOut: boolean): Pair[] =>
    biases.flatMap(({ measured }) => {
      if (!measured || (onlyHeldOut && !measured.heldOut)) return [];
      const { noise, z0, id } = measured;
      return [
        {
          id,
          measured: noise,
          modelled: neuralNoise(networks, measured, noise.frequency, { ambient, z0 }),
        },
      ];
    });
  const all = pairsOf(finished.shipped, false);
  const [fitted, held] = [errorsOver(all), errorsOver(pairsOf(finished.judged, true))];
  const { output, miss } = noiseCard(name, plan, finished.shipped, progress);
  const result = smallSignalResult(name, extraction);
  const errors = {
    ...result.errors,
    ...Object.fromEntries(fitted),
    ...Object.fromEntries(
      held.map(([key, error]) => [`heldOut${key[0].toUpperCase()}${key.slice(1)}`, error]),
    ),
    card: miss,
  };
  const [least, most] = extent(all.map(({ id }) => id));
  const messages = [
    ...biases
      .filter(({ id }) => id < least || id > most)
      .map(
        ({ id }) =>
          `the noise at ${engineering(id, 'A')} is outside the drain currents that the networks were trained on`,
      ),
    ...(miss > CLOSE_CARD
      ? [`the card's noise is up to ${percent(miss)} from the networks', which the .mdf holds`]
      : []),
  ];
  const table = {
    ...{ section, title: `${name}: errors in the noise parameters` },
    columns: [
      { label: 'Parameter' },
      { label: 'On every bias', unit: '%' },
      { label: 'Held out', unit: '%' },
    ],
    rows: Object.values(MEASURES).map(({ label }, k) => [
      label,
      100 * fitted[k][1],
      100 * held[k][1],
    ]),
  };
  return {
    devices: [
      {
        ...result,
        status: result.status === 'converged' ? finished.status : result.status,
        errors,
      },
    ],
    models: [output],
    warnings: [
      ...plan.warnings,
      ...messages.map((message) => ({ message: `${name}: ${message}` })),
    ],
    tables: [table],
    plots: plotsOf(name, all.slice(0, MOST_PLOTTED_BIASES)),
  };
}

function plotsOf(device: string, pairs: readonly Pair[]): Plot[] {
  return Object.values(MEASURES).map(({ label, unit, at }) => ({
    ...{ kind: 'xy', section, title: `${device}: ${label}`, x: FREQUENCY_AXIS, y: { label, unit } },
    series: pairs.flatMap(({ id, measured, modelled }) =>
      [measured, modelled].map((noise, isModel) =>
        series(
          `Id = ${engineering(id, 'A', 3)}`,
          isModel ? 'line' : 'points',
          noise.frequency,
          noise.frequency.map((_, k) => at(noise, k)),
        ),
      ),
    ),
  }));
}

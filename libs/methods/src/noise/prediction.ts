import { engineering } from 'pinchoff/core';
import {
  fukuiTrend,
  type GeometryRatios,
  type NoiseExtraction,
  noiseOfBias,
  predictedBias,
  widened,
} from 'pinchoff/fet';
import { describeBias } from 'pinchoff/rf';
import type { MethodOutput } from '../method.js';
import type { LinearCircuits } from './circuits.js';
import type { HostCircuits } from './large-signal-cards.js';
import { linearNoiseOutput } from './linear-cards.js';
import type { NoiseOptions } from './options.js';
import { BIAS_COLUMN, FREQUENCY_COLUMN, noiseCells, noiseColumns, shown } from './report/cells.js';
import { noiseGridOf, usualGridOf } from './sweeps.js';

const SECTION = 'Predictions';
const AS_MEASURED: GeometryRatios = {
  width: 1,
  gateLength: 1,
  doping: 1,
  depth: 1,
  fingerWidth: 1,
  metalHeight: 1,
};

/** What the `predict` options ask for: a second card at another width or ambient, and Fukui's trends. */
export function predictionOutput(
  name: string,
  circuits: LinearCircuits | HostCircuits,
  extraction: NoiseExtraction,
  { predict, followSimulator }: NoiseOptions,
): MethodOutput {
  const { width, ambient, ...geometry } = predict;
  const trends =
    Object.keys(geometry).length > 0
      ? trendOutput(name, extraction, { ...AS_MEASURED, ...geometry, width: width ?? 1 })
      : {};
  if (width === undefined && ambient === undefined) return trends;
  if ('host' in circuits) {
    const message = 'a large-signal card needs no prediction: set its nf, wf and Tnoise';
    return { ...trends, warnings: [...(trends.warnings ?? []), { message }] };
  }
  const { form, biases } = extraction;
  const [times, kelvin] = [width ?? 1, ambient ?? biases[0].fet.ambient];
  const predicted = biases.map((bias) => {
    const { fet, values } = predictedBias(bias, times, kelvin);
    return { ...bias, values, fet: { ...fet, sweep: bias.fet.sweep } };
  });
  const intrinsic = new Map(circuits.fets.map((fet, k) => [fet, circuits.intrinsic[k]]));
  const output = linearNoiseOutput(
    {
      name,
      fets: predicted.map(({ fet }) => fet),
      shell: widened(circuits.shell, times),
      intrinsic: biases.map(({ fet }) => widened(intrinsic.get(fet) ?? {}, times)),
      band: circuits.band,
      sources: { form, biases: predicted },
    },
    followSimulator,
  );
  const what = `${times} times the width at ${engineering(kelvin, 'K')}`;
  const model = { ...output.model, title: `a prediction for ${what}: ${output.model.title}` };
  const rows = shown(predicted).flatMap((bias) =>
    Array.from(noiseGridOf(bias) ?? usualGridOf(biases), (hertz) => [
      describeBias(bias.fet.bias),
      hertz,
      ...noiseCells(noiseOfBias(form, bias)(hertz)),
    ]),
  );
  const table = {
    title: `${name}: predicted for ${what}`,
    section: SECTION,
    columns: [BIAS_COLUMN, FREQUENCY_COLUMN, ...noiseColumns()],
    rows,
  };
  return {
    ...trends,
    models: [{ ...output, model, name: `${name}_predicted` }],
    tables: [table, ...(trends.tables ?? [])],
  };
}

function trendOutput(
  name: string,
  { biases }: NoiseExtraction,
  ratios: GeometryRatios,
): MethodOutput {
  const rows = shown(biases).flatMap((bias) =>
    Array.from(noiseGridOf(bias) ?? []).flatMap((hertz) => {
      const [before, after] = [AS_MEASURED, ratios].map((each) => fukuiTrend(bias, each, hertz));
      return before && after
        ? [[describeBias(bias.fet.bias), hertz, ...noiseCells(before), ...noiseCells(after)]]
        : [];
    }),
  );
  if (rows.length === 0)
    return { warnings: [{ message: "Fukui's trends need noise parameters or tuner data" }] };
  const columns = [
    BIAS_COLUMN,
    FREQUENCY_COLUMN,
    ...noiseColumns('as made'),
    ...noiseColumns('changed'),
  ];
  return {
    tables: [
      {
        title: `${name}: Fukui's trend with geometry, without pads or feeds`,
        section: SECTION,
        columns,
        rows,
      },
    ],
  };
}

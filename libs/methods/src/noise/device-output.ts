import { count, engineering, type ProgressListener, stage, type Warning } from 'pinchoff/core';
import {
  channelOf,
  type NoiseBench,
  noiseErrors,
  type NoiseExtraction,
  noiseOfBias,
} from 'pinchoff/fet';
import { T0 } from 'pinchoff/rf';
import type { MethodOutput, ModelOutput } from '../method.js';
import type { DeviceResult } from '../result.js';
import { type Circuits, type LinearCircuits } from './circuits.js';
import type { NoiseDevice } from './devices.js';
import { fitDevice } from './fit-device.js';
import { type HostCircuits, largeSignalNoiseOutput } from './large-signal-cards.js';
import { linearNoiseOutput } from './linear-cards.js';
import { type NoiseOptions } from './options.js';
import { predictionOutput } from './prediction.js';
import { designReport } from './report/design.js';
import { fitReport } from './report/fit.js';
import { sourcesReport } from './report/sources.js';
import type { ShippedBias } from './sweeps.js';

/** Past this RMS miss of a noise figure, a user is told that the model is poor. */
const POOR_DB = 0.3;

/** Everything that is reported of one device: its fit, its cards, its tables and its plots. */
export function noiseOutput(
  device: NoiseDevice,
  bench: NoiseBench,
  options: NoiseOptions,
  progress: ProgressListener,
): MethodOutput {
  const { name, measurements } = device;
  const labelled = measurements.findLast(({ labels }) => labels.temperature)?.labels.temperature;
  // A large-signal model has a temperature whether or not one was measured.
  const inherited =
    device.model && !channelOf(device.model.circuit) ? device.model.temperature : undefined;
  const known = options.ambient ?? labelled ?? inherited;
  const ambient = known ?? T0;
  const { circuits, extraction } = fitDevice(
    device,
    bench,
    ambient,
    options,
    stage(progress, 0, 0.8),
  );

  const { output, shipped } = cardsOf(
    device,
    circuits,
    extraction,
    options,
    stage(progress, 0.8, 1),
  );
  const result = withNoise(circuits, extraction, shipped);
  const prediction = predictionOutput(name, circuits, extraction, options);
  const reports = [
    fitReport(name, extraction, shipped),
    sourcesReport(name, extraction, shipped),
    designReport(name, extraction.form, shipped, options.frequency),
    prediction,
  ];
  const corrected = [bench.input, bench.output].flatMap((network) => network?.file ?? []);
  const silent = circuits.fets.length - shipped.length;
  const notes = [
    ...circuits.notes,
    ...(known ? [] : [`No temperature is given, so the ambient is taken as ${T0} K.`]),
    ...corrected.map((file) => `Tuner and 50 ohm figures are corrected for ${file}.`),
    ...extraction.notes,
    ...reports.flatMap(({ notes = [] }) => notes),
    ...('host' in circuits || silent === 0
      ? []
      : [`The card leaves out ${count(silent, 'bias', 'biases')} whose noise is not known.`]),
  ];
  const own = [
    ...extraction.warnings,
    ...limitsOf(result, 'host' in circuits, shipped),
    ...reports.flatMap(({ warnings = [] }) => warnings),
  ];
  return {
    devices: [result],
    models: [output, ...(prediction.models ?? [])],
    notes: notes.map((note) => `${name}: ${note}`),
    warnings: [
      ...circuits.warnings,
      ...own.map((warning) => ({ ...warning, message: `${name}: ${warning.message}` })),
    ],
    tables: reports.flatMap(({ tables = [] }) => tables),
    plots: reports.flatMap(({ plots = [] }) => plots),
  };
}

function cardsOf(
  { name }: NoiseDevice,
  circuits: LinearCircuits | HostCircuits,
  extraction: NoiseExtraction,
  { followSimulator }: NoiseOptions,
  progress: ProgressListener,
): { output: ModelOutput; shipped: ShippedBias[] } {
  const { form, biases } = extraction;
  if ('host' in circuits) {
    const measured = biases.filter((bias) => bias.measured);
    const { output, shipped } = largeSignalNoiseOutput(
      circuits,
      measured,
      followSimulator,
      progress,
    );
    return { output: { ...output, name }, shipped };
  }
  return {
    output: linearNoiseOutput({ ...circuits, name, sources: extraction }, followSimulator),
    shipped: biases.map((bias) => ({ ...bias, noiseAt: noiseOfBias(form, bias) })),
  };
}

/** The errors are those of the card, against all the data, outliers among the parameters too. */
function withNoise(
  { result, fets }: Circuits,
  extraction: NoiseExtraction,
  shipped: readonly ShippedBias[],
): DeviceResult {
  const errorsOf = (biases: readonly ShippedBias[]): Record<string, number> =>
    noiseErrors(
      biases.flatMap(({ measured, noiseAt }) => (measured ? [{ bias: measured, noiseAt }] : [])),
    );
  const byFet = new Map(shipped.map((bias) => [bias.fet, bias]));
  return {
    ...result,
    status:
      result.status === 'failed' || extraction.status === 'converged'
        ? result.status
        : extraction.status,
    errors: { ...result.errors, ...errorsOf(shipped) },
    parameters: { ...result.parameters, ...extraction.estimates },
    biases: result.biases.map((bias, k) => {
      const own = byFet.get(fets[k]);
      if (!own) return bias;
      return {
        ...bias,
        errors: { ...bias.errors, ...errorsOf([own]) },
        parameters: { ...bias.parameters, ...own.estimates },
      };
    }),
  };
}

function limitsOf(
  { errors }: DeviceResult,
  anyBias: boolean,
  shipped: readonly ShippedBias[],
): Warning[] {
  const { nfminDb = 0, nfDb = 0 }: Partial<DeviceResult['errors']> = errors;
  const miss = Math.max(nfminDb, nfDb);
  const messages = [
    miss > POOR_DB &&
      `the noise model fits poorly: it misses the noise figures by ${engineering(miss, 'dB', 2)} RMS`,
    anyBias &&
      shipped.length === 1 &&
      'noise was measured at one bias; elsewhere it is only taken in proportion to the drain current',
  ];
  return messages.flatMap((message) => (message ? [{ message }] : []));
}

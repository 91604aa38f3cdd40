import { InputError } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import {
  availableGain,
  frequencyWarning,
  lossyStage,
  type NoiseStage,
  noiseTemperature,
  outputReflection,
  pointsWhere,
  toDb,
  uncertaintyBudget,
  withoutFirstStage,
  withoutSecondStage,
} from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import type { ResultTable } from '../../result.js';
import {
  about,
  type Column,
  columnsOf,
  curves,
  fullTable,
  placeName,
  shortTable,
} from '../findings.js';
import { describeSurroundings, type Surroundings } from '../surroundings.js';
import { type FileTable, gammaOf } from '../tables.js';
import type { NoiseFigureOptions } from './options.js';
import type { Reading, Technique } from './readings.js';

interface Figure extends Reading {
  /** Its gain is NaN where none was measured. */
  device: NoiseStage;
  budget?: ReturnType<typeof uncertaintyBudget>;
}

/** The device's own noise figure from each reading, as a table and plots. */
export function deviceFigures(
  source: FileTable,
  technique: Technique,
  readings: readonly Reading[],
  around: Surroundings,
  options: NoiseFigureOptions,
): MethodOutput & { full: ResultTable } {
  const figures = readings.map((reading) => correct(reading, technique, around, options));
  const impossible = pointsWhere(figures, ({ device }) => !(device.factor > 0));
  const hertz = figures.map(({ row }) => row.frequency ?? NaN);
  const located = (message: string, points: number[]): string[] =>
    hertz.every(Number.isFinite)
      ? frequencyWarning(message, hertz, points)
      : points.slice(0, 1).map(
          () =>
            `${message} in data rows ${points
              .slice(0, 10)
              .map((k) => k + 1)
              .join(', ')}`,
        );
  const none = located(
    'there is no noise figure (hot is not above cold, or the corrections exceed the noise)',
    impossible,
  );
  if (impossible.length === figures.length) throw new InputError(none[0]);
  const messages = [
    ...none,
    ...located(
      'the noise figure is below 0 dB, which no device has: check the ENR and the losses',
      pointsWhere(figures, ({ device }) => device.factor > 0 && device.factor < 1),
    ),
    ...(technique !== 'meter readings' &&
    readings.some(({ receiverFactor }) => receiverFactor === undefined)
      ? [
          'the receiver\'s own noise is not removed: add a table of the receiver alone, with "receiver" in its name, or set receiverNfDb',
        ]
      : []),
    ...(around.output && !around.device
      ? ["the device's output is taken as matched, for want of its S-parameters at this bias"]
      : []),
  ];
  const section = placeName(source.file, source.table.bias);
  const { across, figure, gain, others } = figureColumns(figures);
  const full = fullTable(`Noise figure (${technique})`, section, [
    across,
    ...figure,
    gain,
    ...others,
  ]);
  const x = hertz.every(Number.isFinite)
    ? across
    : { label: 'Row', values: hertz.map((_, k) => k + 1) };
  return {
    full,
    warnings: about(source.file, messages),
    notes: [
      ...describeSurroundings(around),
      ...(technique === 'Y-factor'
        ? [`The noise source, when off, is taken to be at ${options.coldTemperature} K.`]
        : []),
    ],
    tables: [shortTable(full)],
    plots: [
      ...curves('Noise figure', section, x, { label: 'Noise figure', unit: 'dB' }, figure),
      ...curves('Gain', section, x, { label: 'Gain', unit: 'dB' }, [gain]),
      ...curves(
        'Uncertainty budget',
        section,
        x,
        { label: 'Uncertainty', unit: 'dB' },
        others.slice(1),
      ),
    ],
  };
}

/** Takes off the receiver, then the passive networks, each at the source that it really sees. */
function correct(
  reading: Reading,
  technique: Technique,
  { input, output, device }: Surroundings,
  options: NoiseFigureOptions,
): Figure {
  const { row, factor, receiverFactor } = reading;
  const source = gammaOf(row, 'source') ?? Complex.ZERO;
  const [before, after] = [input?.at(row.frequency), output?.at(row.frequency)];
  const known =
    row.frequency !== undefined && device?.covers(row.frequency)
      ? device.at(row.frequency)
      : undefined;
  const atInput = before ? outputReflection(before, source) : source;
  const atOutput = known ? outputReflection(known, atInput) : Complex.ZERO;
  const first = lossyStage(before ? availableGain(before, source) : 1, options.lossTemperature);
  const last = lossyStage(after ? availableGain(after, atOutput) : 1, options.lossTemperature);
  // A receiver measures the gain into its 50 ohm; Friis's formula wants the available gain.
  const accepted = known ? 1 - (after ? outputReflection(after, atOutput) : atOutput).abs2() : 1;
  const fromS = known ? first.gain * availableGain(known, atInput) * last.gain : NaN;
  const gain = reading.gain === undefined ? fromS : reading.gain / accepted;
  if (reading.gain === undefined && !known && (after || receiverFactor !== undefined)) {
    throw new InputError(
      "to remove what follows the device, its gain is needed: give a column of gain, the option gainDb, or the device's S-parameters",
    );
  }
  const inserted =
    receiverFactor === undefined
      ? { factor, gain }
      : withoutSecondStage({ factor, gain }, { factor: receiverFactor, gain: 1 });
  const inner = withoutFirstStage(inserted, first);
  const budget =
    technique === 'Y-factor' && receiverFactor !== undefined && inserted.factor > 0
      ? uncertaintyBudget(inserted, receiverFactor, options.uncertainty)
      : undefined;
  return { ...reading, device: after ? withoutSecondStage(inner, last) : inner, budget };
}

function figureColumns(
  figures: readonly Figure[],
): Record<'across' | 'gain', Column> & Record<'figure' | 'others', Column[]> {
  const [across, device, measured, receiver, gain, ...others] = columnsOf(figures, [
    ['Frequency', 'Hz', ({ row }) => row.frequency],
    ['Noise figure', 'dB', ({ device }) => toDb(device.factor)],
    ['As measured', 'dB', ({ factor }) => toDb(factor)],
    ['Receiver', 'dB', ({ receiverFactor }) => receiverFactor && toDb(receiverFactor)],
    ['Gain', 'dB', ({ device }) => toDb(device.gain)],
    [
      'Noise temperature',
      'K',
      ({ device }) => (device.factor > 0 ? noiseTemperature(device.factor) : undefined),
    ],
    ['Uncertainty', 'dB', ({ budget }) => budget?.total],
    ['From the system figure', 'dB', ({ budget }) => budget?.system],
    ['From the receiver figure', 'dB', ({ budget }) => budget?.receiver],
    ['From the gain', 'dB', ({ budget }) => budget?.gain],
    ['From the ENR', 'dB', ({ budget }) => budget?.enr],
  ]);
  return { across, figure: [device, measured, receiver], gain, others };
}

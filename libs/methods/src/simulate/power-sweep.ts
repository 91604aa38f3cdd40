import { NO_POWER_DBM, type SteadyState } from 'pinchoff/circuit';
import { engineering, type ProgressListener } from 'pinchoff/core';
import { extent, linspace, spread } from 'pinchoff/numerics';
import { compressionOf, spotIntercept, toDbm } from 'pinchoff/rf';
import { type Column, columnsOf, curves, fullTable, shortTable } from '../measurement/findings.js';
import type { MethodOutput } from '../method.js';
import { type Plot, series } from '../plot.js';
import { type Amplifier, type Reading, readingOf } from './amplifier.js';
import { sweepDrive } from './drive-sweep.js';
import { stepsOf } from './options.js';
import { simulatedCsv } from './points.js';

const SAMPLES_IN_A_PERIOD = 96;
const MOST_WAVEFORMS = 4;
const LEVEL_AXIS = { label: 'Output', unit: 'dBm' };
/** Below the drive for 3 dB of compression, so far that only the lowest orders count. */
const LINEAR_BACK_OFF = 45;

export const READING_COLUMNS = [
  ['Pin', 'dBm', ({ pinDbm }: Reading) => pinDbm],
  ['Pout', 'dBm', ({ poutDbm }: Reading) => level(poutDbm)],
  ['Gain', 'dB', ({ poutDbm, pinDbm }: Reading) => level(poutDbm) - pinDbm],
  ['PAE', '%', ({ pae = NaN }: Reading) => 100 * pae],
  ['Drain efficiency', '%', ({ drainEfficiency = NaN }: Reading) => 100 * drainEfficiency],
  ['Id', 'A', ({ id }: Reading) => id],
  ['Ig', 'A', ({ ig }: Reading) => ig],
  ['Pdc', 'W', ({ pdc }: Reading) => pdc],
  ['Delivered input', 'dBm', ({ deliveredWatts }: Reading) => toDbm(deliveredWatts)],
] as const;

/** A line with no power has no place in a table or a plot. */
function level(dbm: number): number {
  return dbm > NO_POWER_DBM + 50 ? dbm : NaN;
}

export function simulatePowerSweep(amplifier: Amplifier, progress: ProgressListener): MethodOutput {
  const { subject, hertz } = amplifier;
  const section = `${subject.name}: power sweep`;
  const lines = [hertz, 2 * hertz, 3 * hertz];
  const powersDbm = powersOf(amplifier, 0, 31);
  const sweep = { what: section, tones: [hertz], order: subject.options.order, powersDbm, lines };
  const seconds = linspace(0, 1 / hertz, SAMPLES_IN_A_PERIOD + 1);
  const read = (state: SteadyState): Reading & Waveforms & { levels: number[] } => ({
    ...readingOf(state),
    levels: lines.map((line) => level(state.outputDbm(line))),
    gate: state.waveform('g', seconds),
    drain: state.waveform('d', seconds),
  });
  const { rows, order, warnings } = sweepDrive(amplifier, sweep, read, progress);
  const last = rows.at(-1);
  if (!last) return { warnings };

  const [pin, pout, gain, pae, efficiency, ...rest] = columnsOf(rows, READING_COLUMNS);
  const harmonics = columnsOf(rows, [
    ['Pout2', 'dBm', ({ levels }) => levels[1]],
    ['Pout3', 'dBm', ({ levels }) => levels[2]],
  ]);
  const columns = [tone(rows, hertz), pin, pout, ...harmonics, gain, pae, efficiency, ...rest];
  const table = fullTable(`One tone, with ${order} harmonics`, section, columns);
  const waveforms = waveformFindings(amplifier, section, seconds, rows);
  const swing = { vgs: extent(last.gate.voltage), vds: extent(last.drain.voltage) };
  return {
    warnings,
    notes: subject
      .beyondValidity(`at ${engineering(last.pinDbm, 'dBm')} the waveform`, swing)
      .map(({ message }) => message),
    tables: [
      fullTable('Compression', section, compressionColumns(amplifier, rows)),
      shortTable(table),
    ],
    plots: [
      ...curves('Output and harmonics', section, pin, LEVEL_AXIS, [pout, ...harmonics]),
      ...curves('Gain', section, pin, { label: 'Gain', unit: 'dB' }, [gain]),
      ...curves('Efficiency', section, pin, { label: 'Efficiency', unit: '%' }, [pae, efficiency]),
      ...waveforms.plots,
    ],
    files: [simulatedCsv(subject.name, 'power-sweep', table), ...waveforms.files],
  };
}

export function simulateTwoTone(amplifier: Amplifier, progress: ProgressListener): MethodOutput {
  const { subject, twoTones: tones } = amplifier;
  const section = `${subject.name}: two tones`;
  const [low, high] = tones;
  const lines = [low, 2 * low - high, 2 * high - low];
  const { mixingOrder } = subject.options;
  // Two tones peak 6 dB above one.
  const sweep = {
    what: section,
    tones,
    order: mixingOrder,
    powersDbm: powersOf(amplifier, 6, 11),
    lines,
  };
  const read = (state: SteadyState): Reading & { levels: number[] } => ({
    ...readingOf(state),
    levels: [...lines, high].map((line) => level(state.outputDbm(line))),
  });
  const { rows, order, warnings } = sweepDrive(amplifier, sweep, read, progress);
  if (rows.length === 0) return { warnings };

  const [pin, pout, ...rest] = columnsOf(rows, READING_COLUMNS);
  const [lower, upper, second, intercept] = columnsOf(rows, [
    ['IM3', 'dBm', ({ levels }) => levels[1]],
    ['Upper IM3', 'dBm', ({ levels }) => levels[2]],
    ['Upper tone', 'dBm', ({ levels }) => levels[3]],
    ['OIP3', 'dBm', ({ levels }) => spotIntercept(levels[0], levels[1], 3)],
  ]);
  const title = `Tones at ${engineering(low, 'Hz', 9)} and ${engineering(high, 'Hz', 9)}, to order ${order}`;
  const table = fullTable(title, section, [
    tone(rows, low),
    pin,
    pout,
    lower,
    upper,
    second,
    intercept,
    ...rest,
  ]);
  const small = read(
    amplifier.balance({ tones, order: 3 }).solve(amplifier.compressedDbm - LINEAR_BACK_OFF),
  );
  const oip3 = spotIntercept(small.levels[0], Math.max(small.levels[1], small.levels[2]), 3);
  const summary = columnsOf(
    [oip3],
    [
      ['OIP3', 'dBm', (dbm) => dbm],
      ['IIP3', 'dBm', (dbm) => dbm - small.gainDb],
    ],
  );
  return {
    warnings,
    tables: [fullTable('Intercepts at small drive', section, summary), shortTable(table)],
    plots: curves('Intermodulation', section, pin, LEVEL_AXIS, [pout, lower, upper]),
    files: [simulatedCsv(subject.name, 'two-tone', table)],
  };
}

function powersOf(amplifier: Amplifier, backOff: number, points: number): number[] {
  const { power } = amplifier.subject.options;
  const to = power.to ?? amplifier.compressedDbm - backOff;
  return Array.from(stepsOf(power, { from: to - 30, to, points }));
}

function tone(rows: readonly unknown[], hertz: number): Column {
  return { label: 'Frequency', unit: 'Hz', values: rows.map(() => hertz) };
}

/** The gain is the true small-signal one, wherever the sweep starts. */
function compressionColumns(amplifier: Amplifier, rows: readonly Reading[]): Column[] {
  const quietest = Math.min(rows[0].pinDbm - 1, amplifier.compressedDbm - LINEAR_BACK_OFF);
  const small = readingOf(amplifier.balance().solve(quietest));
  const points = [small, ...rows];
  const { p1dB, mostOutDbm } = compressionOf({
    pinDbm: points.map(({ pinDbm }) => pinDbm),
    poutDbm: points.map(({ poutDbm }) => poutDbm),
  });
  const spanned = rows[0].gainDb > small.gainDb - 1 ? p1dB : undefined;
  return columnsOf(
    [small],
    [
      ['Small-signal gain', 'dB', ({ poutDbm, pinDbm }) => level(poutDbm) - pinDbm],
      ['Input P1dB', 'dBm', () => spanned?.inDbm],
      ['Output P1dB', 'dBm', () => spanned?.outDbm],
      ['Greatest output', 'dBm', () => level(mostOutDbm)],
      ['Greatest PAE', '%', () => 100 * extent(rows.map(({ pae = NaN }) => pae))[1]],
    ],
  );
}

type Waveforms = Record<'gate' | 'drain', ReturnType<SteadyState['waveform']>>;

function waveformFindings(
  { subject }: Amplifier,
  section: string,
  seconds: Float64Array,
  rows: readonly (Reading & Waveforms)[],
): Required<Pick<MethodOutput, 'plots' | 'files'>> {
  const drawn = spread(rows.slice(rows.length >> 1), MOST_WAVEFORMS);
  const axes = {
    time: { label: 'Time', unit: 's', of: () => seconds },
    vgs: { label: 'Vgs', unit: 'V', of: ({ gate }: Waveforms) => gate.voltage },
    ig: { label: 'Ig', unit: 'A', of: ({ gate }: Waveforms) => gate.current },
    vds: { label: 'Vds', unit: 'V', of: ({ drain }: Waveforms) => drain.voltage },
    id: { label: 'Id', unit: 'A', of: ({ drain }: Waveforms) => drain.current },
  };
  type Quantity = (typeof axes)[keyof typeof axes];
  const plot = (title: string, { of: xOf, ...x }: Quantity, { of: yOf, ...y }: Quantity): Plot => {
    const lines = drawn.map((row) =>
      series(engineering(row.pinDbm, 'dBm'), 'line', xOf(row), yOf(row)),
    );
    return { kind: 'xy', title, section, x, y, series: lines };
  };
  const columns = [
    {
      label: 'Pin',
      unit: 'dBm',
      values: rows.flatMap(({ pinDbm }) => Array.from(seconds, () => pinDbm)),
    },
    ...Object.values(axes).map(({ of, ...axis }) => ({
      ...axis,
      values: rows.flatMap((row) => [...of(row)]),
    })),
  ];
  return {
    plots: [
      plot('Load lines, at the pins', axes.vds, axes.id),
      plot('Gate voltage', axes.time, axes.vgs),
      plot('Drain voltage', axes.time, axes.vds),
      plot('Drain current', axes.time, axes.id),
    ],
    files: [simulatedCsv(subject.name, 'waveforms', fullTable('Waveforms', section, columns))],
  };
}

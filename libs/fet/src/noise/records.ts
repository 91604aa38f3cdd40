import { InputError } from 'pinchoff/core';
import type { LabelledSweep, LabelledTable, Measurement, Role } from 'pinchoff/formats';
import { type Complex, complex, groupBy, median } from 'pinchoff/numerics';
import { type Bias, BIAS_NAMES, noiseAt } from 'pinchoff/rf';
import type { NoiseRow } from './readings.js';

export const NOISE_INPUTS = ['parameters', 'tuner', 'f50'] as const;
export type NoiseInput = (typeof NOISE_INPUTS)[number];

/** A noise figure as a file has it, with the source's reflection against 50 ohm. */
export interface RawFigure {
  hertz: number;
  gamma: Complex;
  nfDb: number;
}

/** The noise data of one file at one bias. */
export type NoiseRecord = { file: string; bias: Bias } & (
  | { kind: 'parameters'; sweep: LabelledSweep; rows: NoiseRow[] }
  | { kind: 'tuner' | 'f50'; figures: RawFigure[]; hasSources: boolean }
);

const FIGURE_ROLES: readonly Role[] = ['tuner', 'f50'];
/** Noise parameters in these roles are not a transistor's. */
const TRANSISTOR_ROLES: readonly Role[] = ['hot', 'pinchoff', 'forward', 'other', ...FIGURE_ROLES];

function hasNoiseBlock({ noise, role }: LabelledSweep): boolean {
  return TRANSISTOR_ROLES.includes(role) && (noise?.frequency.length ?? 0) > 0;
}

/** Whether any of the measurements holds noise parameters, tuner data or a 50 ohm sweep. */
export function hasNoiseData(measurements: readonly Measurement[]): boolean {
  return measurements.some(
    ({ sweeps, tables }) =>
      sweeps.some(hasNoiseBlock) || tables.some(({ role }) => FIGURE_ROLES.includes(role)),
  );
}

export function noiseRecordsOf(measurements: readonly Measurement[]): NoiseRecord[] {
  return measurements.flatMap(({ file, sweeps, tables }) => [
    ...sweeps.filter(hasNoiseBlock).map((sweep) => parameterRecord(file, sweep)),
    ...tables.flatMap((table) => figureRecords(file, table)),
  ]);
}

function parameterRecord(file: string, sweep: LabelledSweep): NoiseRecord {
  const { noise, z0, bias } = sweep;
  const rows = noise
    ? Array.from(noise.frequency, (hertz, point) => ({
        hertz,
        noise: noiseAt(noise, point, z0[0]),
      }))
    : [];
  return { kind: 'parameters', file, bias, sweep, rows };
}

function figureRecords(file: string, table: LabelledTable): NoiseRecord[] {
  const { role: kind } = table;
  if (kind !== 'tuner' && kind !== 'f50') return [];
  const columns: Partial<Record<string, Float64Array>> = table.columns;
  const { frequency, nfDb, sourceGammaRe: re, sourceGammaIm: im } = columns;
  if (!frequency || !nfDb) {
    throw new InputError(`${kind} data need a frequency and a noise figure column`, { file });
  }
  if (kind === 'tuner' && !(re && im)) {
    throw new InputError("tuner data need the source's reflection coefficient", { file });
  }
  return rowsByBias(table).map(({ bias, rows }) => ({
    kind,
    file,
    bias,
    hasSources: Boolean(re && im),
    figures: rows.map((row) => ({
      hertz: frequency[row],
      gamma: complex(re?.[row] ?? 0, im?.[row] ?? 0),
      nfDb: nfDb[row],
    })),
  }));
}

/** A table may sweep the bias too. Voltages are set, so they tell biases apart; currents drift. */
export function rowsByBias(table: LabelledTable): { bias: Bias; rows: number[] }[] {
  const swept = BIAS_NAMES.filter((name) => name in table.columns);
  const set = swept.includes('vgs') ? ['vgs', 'vds'] : ['id', 'vds'];
  const keys = swept.filter((name) => set.includes(name));
  const all = Array.from(Object.values(table.columns).at(0)?.keys() ?? []);
  const keyOf = (row: number): string =>
    keys.map((name) => table.columns[name][row].toPrecision(3)).join();
  return Array.from(groupBy(all, keyOf).values(), (rows) => {
    const typical = swept.map((name) => [name, median(rows.map((k) => table.columns[name][k]))]);
    return { bias: { ...table.bias, ...(Object.fromEntries(typical) as Bias) }, rows };
  });
}

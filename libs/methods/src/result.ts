import type { Check, Estimate, Warning } from 'pinchoff/core';
import type { Labels, Measurement, Role } from 'pinchoff/formats';
import type { FitStatus } from 'pinchoff/numerics';
import type { Bias } from 'pinchoff/rf';
import type { Plot } from './plot.js';

export const RESULT_FORMAT_VERSION = 1;

export interface BiasResult extends Bias {
  file?: string;
  role?: Role;
  errors?: Record<string, number>;
  parameters: Record<string, Estimate>;
}

export interface DeviceResult {
  name: string;
  status: FitStatus;
  /** Ratios, such as `s`, `sWorst` and `current`; or in decibels, if the name ends in `Db`. */
  errors: Record<string, number>;
  /** What all biases share. */
  parameters: Record<string, Estimate>;
  biases: BiasResult[];
}

export interface ResultTable {
  title: string;
  section?: string;
  /** Numbers are in the column's unit, with no prefix. */
  columns: { label: string; unit?: string }[];
  /** Null where a value does not exist. */
  rows: (number | string | null)[][];
}

export interface ModelResult {
  /** The stem of its files' names. */
  name: string;
  device: string;
  family: string;
  /** Of its first subcircuit, and its Verilog-A module. */
  subcircuit: string;
  /** As for its device; empty if the model was derived, and not fitted. */
  errors: Record<string, number>;
  files: string[];
  checks: Check[];
}

export interface InputRecord extends Pick<Measurement, 'file' | 'sha256' | 'sources'> {
  labels: Labels;
}

/** The contents of `result.json`. */
export interface Result {
  formatVersion: number;
  method: string;
  /** Of the product. */
  version: string;
  /** With the defaults filled in. */
  options: Record<string, unknown>;
  inputs: InputRecord[];
  inputModels: { device: string; sha256: string }[];
  warnings: Warning[];
  notes: string[];
  seconds: { fit: number; total: number };
  devices: DeviceResult[];
  models: ModelResult[];
  tables: ResultTable[];
  plots: Plot[];
}

/** Why a result must not be used as it stands; empty if it may be. */
export function faultsOf({ devices, models }: Pick<Result, 'devices' | 'models'>): string[] {
  return [
    ...devices
      .filter(({ status }) => status === 'failed')
      .map(({ name }) => `the fit of ${name} failed`),
    ...models.flatMap(({ device, checks }) =>
      checks
        .filter(({ passed }) => !passed)
        .map(({ name, detail }) => `${device} failed the ${name} check: ${detail}`),
    ),
  ];
}

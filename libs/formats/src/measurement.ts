import type { Warning } from 'pinchoff/core';
import type { Bias, BiasName } from 'pinchoff/rf';
import type { Sweep, Table } from './contents.js';

/** The roles of dummies and standards, which serve every device. */
export const SHARED_ROLES = [
  'open',
  'short',
  'load',
  'thru',
  'line',
  'reflect',
  'switch-terms',
  'error-terms',
  'input-network',
  'output-network',
  'enr',
] as const;

export const ROLES = [
  'pinchoff',
  'forward',
  'hot',
  'iv',
  'gate-iv',
  'diode-iv',
  'cv',
  'power-sweep',
  'two-tone',
  'load-pull',
  'source-pull',
  'tuner',
  'f50',
  'y-factor',
  'flicker',
  ...SHARED_ROLES,
  'other',
] as const;

export type Role = (typeof ROLES)[number];

export const UNNAMED_DEVICE = 'dut';

/** What a file is a measurement of. */
export interface Labels {
  /** Absent for a dummy or a standard that serves every device. */
  device?: string;
  /** Of the file as a whole; each sweep and table has its own. */
  role: Role;
  fingers?: number;
  /** In metres. */
  fingerWidth?: number;
  /** In kelvin. */
  temperature?: number;
  lot?: string;
  wafer?: string;
  die?: string;
}

export type LabelSource = 'user' | 'manifest' | 'file' | 'name' | 'data' | 'default';

export interface LabelledSweep extends Sweep {
  role: Role;
}

export interface LabelledTable extends Table {
  role: Role;
  /** What stayed constant over the table. */
  bias: Bias;
}

/** A file, read and labelled. Plain data, so that it can cross threads and be stored. */
export interface Measurement {
  /** Its path within the upload, with forward slashes. */
  file: string;
  sha256: string;
  format: string;
  labels: Labels;
  /** Where each label came from. */
  sources: Partial<Record<keyof Labels | BiasName, LabelSource>>;
  /** The manifest's other columns, by lower-case name, such as `length_um` or `port`. */
  extras: Record<string, string>;
  attributes: Record<string, string>;
  warnings: Warning[];
  sweeps: LabelledSweep[];
  tables: LabelledTable[];
}

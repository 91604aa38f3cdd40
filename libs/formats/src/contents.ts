import type { Warning } from 'pinchoff/core';
import type { Bias, Network } from 'pinchoff/rf';

/** S-parameters, and noise parameters if there are any, at one bias. */
export interface Sweep extends Network {
  bias: Bias;
  /** The file's other variables for this sweep, under its own names. */
  variables: Record<string, number | string>;
}

/** Columns of equal length. Those in `QUANTITIES` have its names and units; others keep their own. */
export interface Table {
  columns: Record<string, Float64Array>;
}

/** What one file holds. */
export interface Contents {
  format: string;
  sweeps: Sweep[];
  tables: Table[];
  /** Header values, under the file's own names. */
  attributes: Record<string, string>;
  warnings: Warning[];
}

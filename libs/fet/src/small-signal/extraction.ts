import type { Estimate, Warning } from 'pinchoff/core';
import type { LabelledSweep } from 'pinchoff/formats';
import type { FitStatus } from 'pinchoff/numerics';
import type { Network } from 'pinchoff/rf';
import type { DirectValues } from './direct/direct-values.js';
import type { IntrinsicValues, Shell } from './elements.js';

/** The circuit at one measured bias. */
export interface BiasFit {
  file: string;
  /** As it was measured, with its bias and role. */
  sweep: LabelledSweep;
  /** The seven basic elements, and the optional ones that any bias of the device needs. */
  intrinsic: IntrinsicValues;
  estimates: Record<string, Estimate>;
  /** The S error over every point in the band. */
  error: number;
  /** The same without the bad points, if any were left out. */
  screenedError: number;
  /** The points that were fitted, against 50 ohm. */
  measured: Network;
  /** No circuit fits it, and it had no say in the shell. */
  leftOut: boolean;
}

/** One device's small-signal model, and why it can be trusted or not. */
export interface SmallSignalExtraction {
  status: FitStatus;
  /** An optional element that the circuit lacks is zero. */
  shell: Shell;
  /** Of the shell's elements that the circuit has. */
  estimates: Record<string, Estimate>;
  /** Every sweep of the device, cold ones too, in the order given. */
  biases: BiasFit[];
  /** The index of the bias with the highest gain. */
  highestGain: number;
  /** Over every point in the band; `sScreened` is the mean without any bad points and sweeps. */
  errors: { s: number; sWorst: number; sScreened?: number };
  /** The lowest and highest frequency that were fitted. */
  band: [number, number];
  /** In kelvin, if the files say. */
  temperature?: number;
  /** What each classic method that the data allow gives by itself. */
  direct: DirectValues[];
  /** What was done, in sentences that do not name the device. */
  notes: string[];
  warnings: Warning[];
}

import type { Estimate, Warning } from 'pinchoff/core';
import type { FitStatus } from 'pinchoff/numerics';
import type { BiasLaw } from './bias-law.js';
import type { BiasedFet } from './biased-fet.js';
import type { CoefficientName, NoiseValues } from './coefficients.js';
import type { NoiseErrors } from './comparison.js';
import type { MeasuredBias } from './gather.js';
import type { NoiseModelName } from './models.js';

/** The models that a circuit can hold. */
export type SourceForm = 'pospieszalski' | 'prc';

/** A transistor at one bias, with its intrinsic noise. */
export interface NoisyBias {
  fet: BiasedFet;
  /** Of the sources that the card holds. */
  values: NoiseValues;
  /** Absent where the values come from the bias laws. */
  measured?: MeasuredBias;
  /** The coefficients of every model that was fitted here, with the shared ones repeated. */
  estimates: Record<string, Estimate>;
}

export interface NoiseCandidate {
  name: NoiseModelName;
  /** What was fitted: to each bias, and to all together. */
  own: readonly CoefficientName[];
  shared: readonly CoefficientName[];
  /** Against all the data at its biases, including any that it was not fitted to. */
  errors: NoiseErrors;
  physical: boolean;
  kept: boolean;
}

/** One device's noise model, and why it can be trusted or not. */
export interface NoiseExtraction {
  status: FitStatus;
  form: SourceForm;
  /** The kept fit's mean squared residual, where 1 is a miss of one tolerance. */
  misfit: number;
  /** In the order of the device's sweeps. */
  biases: NoisyBias[];
  /** What all biases share. */
  estimates: Record<string, Estimate>;
  candidates: NoiseCandidate[];
  /** Of the coefficients that vary with bias; none unless several drain currents are known. */
  laws: Partial<Record<CoefficientName, BiasLaw>>;
  /** What was done, in sentences. Neither these nor the warnings name the device. */
  notes: string[];
  warnings: Warning[];
}

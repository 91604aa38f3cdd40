import type { NoiseModelName } from './models.js';
import type { NoiseInput } from './records.js';

/** The coefficients that a user can hold. */
export const FIXABLE_NOISE_NAMES = ['Tg', 'Td', 'P', 'R', 'C', 'IgL', 'Tp', 'kf', 'af'] as const;

export interface NoiseSettings {
  model: NoiseModelName | 'auto';
  /** The kinds of data to use. */
  data: readonly NoiseInput[];
  fix: Partial<Record<(typeof FIXABLE_NOISE_NAMES)[number], number>>;
  leakage: boolean | 'auto';
  flicker: boolean | 'auto';
  recombination: boolean | 'auto';
  /** The share of full shot noise that the leakage current gives. */
  alpha: number;
  complexC: boolean;
  /** Of the 50 ohm method. */
  constants: 4 | 5 | 'auto';
  /** Whether to leave out, with a warning, points that stand apart from their neighbours. */
  screen: boolean;
}

export const DEFAULT_NOISE_SETTINGS: NoiseSettings = {
  model: 'auto',
  data: ['parameters', 'tuner', 'f50'],
  fix: {},
  leakage: 'auto',
  flicker: 'auto',
  recombination: 'auto',
  alpha: 1,
  complexC: false,
  constants: 'auto',
  screen: true,
};

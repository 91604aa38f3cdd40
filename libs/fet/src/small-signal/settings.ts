import type { ElementName, ElementValues } from './elements.js';

export const PAD_METHODS = ['open', 'widths', 'dambrine', 'white-healy'] as const;
export const SERIES_METHODS = [
  'hot',
  'forward',
  'cut-off',
  'short',
  'dc',
  'semi-analytical',
] as const;
export const REFINEMENTS = ['joint', 'polish', 'none'] as const;
export const WEIGHTINGS = ['auto', 'relative', 'absolute'] as const;

export type PadMethod = (typeof PAD_METHODS)[number];
export type SeriesMethod = (typeof SERIES_METHODS)[number];

/** The optional parts of the circuit that a user can switch. */
export type OptionalPart =
  | 'gateConductance'
  | 'rgd'
  | 'transcapacitance'
  | 'dispersion'
  | 'substrate'
  | 'portLines'
  | 'bondWires'
  | 'package';

export type SmallSignalSettings = Record<OptionalPart, boolean | 'auto'> & {
  pads: PadMethod | 'auto';
  series: SeriesMethod | 'auto';
  /** Fit everything; fit only the intrinsic elements; or keep the direct values. */
  refine: (typeof REFINEMENTS)[number];
  fix: ElementValues;
  bounds: Partial<Record<ElementName, readonly [number, number]>>;
  /** In hertz. */
  band?: readonly [number, number];
  weighting: (typeof WEIGHTINGS)[number];
  /** Further factors on the residuals of S11, S12, S21 and S22. */
  weights: readonly [number, number, number, number];
  /** Whether to leave out, with a warning, bad points and biases. */
  screen: boolean;
};

export const DEFAULT_SMALL_SIGNAL_SETTINGS: SmallSignalSettings = {
  pads: 'auto',
  series: 'auto',
  refine: 'joint',
  fix: {},
  bounds: {},
  weighting: 'auto',
  weights: [1, 1, 1, 1],
  screen: true,
  gateConductance: 'auto',
  rgd: 'auto',
  transcapacitance: 'auto',
  dispersion: 'auto',
  substrate: 'auto',
  portLines: 'auto',
  bondWires: 'auto',
  package: 'auto',
};

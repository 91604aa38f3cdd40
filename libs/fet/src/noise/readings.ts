import type { Complex } from 'pinchoff/numerics';
import type { NoisePoint } from 'pinchoff/rf';

/** The four noise parameters at one frequency. */
export interface NoiseRow {
  hertz: number;
  noise: NoisePoint;
}

/** A noise figure with a known source. */
export interface FigureReading {
  hertz: number;
  /** An admittance. */
  source: Complex;
  nfDb: number;
}

/** The noise that was measured at one bias, at the device's own ports, in rising frequency. */
export interface NoiseReadings {
  parameters: NoiseRow[];
  tuner: FigureReading[];
  /** Lane's solutions of `tuner`. */
  lane: NoiseRow[];
  f50: FigureReading[];
}

export const NO_READINGS: NoiseReadings = { parameters: [], tuner: [], lane: [], f50: [] };

export function byFrequency<Item extends { hertz: number }>(items: readonly Item[]): Item[] {
  return items.toSorted((a, b) => a.hertz - b.hertz);
}

/** The noise parameters that are known, whether given or solved for. */
export function rowsOf({ parameters, lane }: NoiseReadings): NoiseRow[] {
  return byFrequency([...parameters, ...lane]);
}

export function frequenciesOf(items: readonly { hertz: number }[]): Float64Array {
  return Float64Array.from(new Set(items.map(({ hertz }) => hertz))).sort();
}

/** Every frequency at which anything was measured. */
export function gridOf({ parameters, tuner, f50 }: NoiseReadings): Float64Array {
  return frequenciesOf([...parameters, ...tuner, ...f50]);
}

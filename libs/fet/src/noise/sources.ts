import { STANDARD_NOISE } from 'pinchoff/circuit';
import { ELECTRON_CHARGE, T0 } from 'pinchoff/rf';
import type { Intrinsic } from '../small-signal/elements.js';
import type { Correlation } from './correlation.js';

// The intrinsic noise currents at the gate and the drain, in the Y form.

/** The elements that the noise models refer to. */
export type NoiseElements = Pick<Intrinsic, 'Cgs' | 'Ri' | 'gm' | 'gds' | 'tau'>;

/** Pucel's coefficients. The correlation is C + j Cim. */
export interface Prc {
  P: number;
  R: number;
  C: number;
  Cim: number;
}

/** Pospieszalski's temperatures of Ri and gds, in kelvin. */
export interface NoiseTemperatures {
  Tg: number;
  Td: number;
}

/** The noise conductance of the shot noise of one ampere. */
export const SHOT_CONDUCTANCE = (2 * ELECTRON_CHARGE) / STANDARD_NOISE;

export function prcSources(
  { P, R, C, Cim }: Prc,
  { Cgs, gm }: NoiseElements,
  omega: number,
): Correlation {
  const cross = omega * Cgs * Math.sqrt(P * R);
  return [((omega * Cgs) ** 2 * R) / gm, -cross * Cim, cross * C, gm * P];
}

export function temperatureSources(
  { Tg, Td }: NoiseTemperatures,
  { Cgs, Ri, gm, gds, tau }: NoiseElements,
  omega: number,
): Correlation {
  const r = (Ri * Tg) / T0 / (1 + (omega * Ri * Cgs) ** 2);
  const cross = r * omega * Cgs * gm;
  return [
    r * (omega * Cgs) ** 2,
    -cross * Math.sin(omega * tau),
    cross * Math.cos(omega * tau),
    r * gm ** 2 + (Math.abs(gds) * Td) / T0,
  ];
}

/** What does not depend on the choice of model. */
export interface ExcessNoise {
  /** The gate's leakage current, and the share of full shot noise that it gives. */
  IgL: number;
  alpha: number;
  /** Flicker noise at the drain: kf Id^af / f. */
  kf: number;
  af: number;
  /** Generation-recombination noise at the drain: Sgr A^2/Hz, up to a corner of fgr. */
  Sgr: number;
  fgr: number;
}

export function excessSources(
  { IgL, alpha, kf, af, Sgr, fgr }: ExcessNoise,
  id: number,
  hertz: number,
): Correlation {
  const flicker = kf && (kf * id ** af) / hertz;
  const drain = flicker + Sgr / (1 + (hertz / fgr) ** 2);
  return [SHOT_CONDUCTANCE * alpha * IgL, 0, 0, drain / STANDARD_NOISE];
}

/** The inverse of `prcSources`. C is NaN where scatter has made a power negative. */
export function prcOf(sources: Correlation, { Cgs, gm }: NoiseElements, omega: number): Prc {
  const [gate, re, im, drain] = sources;
  const cross = Math.sqrt(gate) * Math.sqrt(drain);
  return { P: drain / gm, R: (gate * gm) / (omega * Cgs) ** 2, C: im / cross, Cim: -re / cross };
}

/** The temperatures that give the same gate and drain powers; their correlation plays no part. */
export function temperaturesOf(
  sources: Correlation,
  elements: NoiseElements,
  omega: number,
): NoiseTemperatures {
  const perKelvin = temperatureSources({ Tg: 1, Td: 0 }, elements, omega);
  const Tg = sources[0] / perKelvin[0];
  return { Tg, Td: (T0 * (sources[3] - Tg * perKelvin[3])) / Math.abs(elements.gds) };
}

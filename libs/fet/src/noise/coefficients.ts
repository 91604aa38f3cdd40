import type { Estimate } from 'pinchoff/core';
import type { ElementName } from '../small-signal/elements.js';

interface Coefficient {
  unit: string;
  lower: number;
  upper: number;
  /** Its size, where its starting value is no guide. */
  scale?: number;
  /** Elements that it is seen through, and their powers: it inherits their uncertainty. */
  through?: Partial<Record<ElementName, number>>;
}

const positive = (unit: string, scale?: number): Coefficient => ({
  unit,
  lower: 0,
  upper: Infinity,
  scale,
});
const signed = (unit: string): Coefficient => ({ unit, lower: -Infinity, upper: Infinity });

/** Just inside 1, where the slope of sqrt(1 - C^2) is finite. */
const MOST_CORRELATION = 0.9999;
const correlation = { unit: '', lower: -MOST_CORRELATION, upper: MOST_CORRELATION, scale: 1 };

const TABLE = {
  Tg: { ...positive('K', 300), through: { Ri: 1 } },
  Td: { ...positive('K', 1000), through: { gds: 1 } },
  P: { ...positive('', 1), lower: 1e-6, through: { gm: 1 } },
  R: { ...positive('', 0.3), lower: 1e-6, through: { gm: 1, Cgs: 2 } },
  C: correlation,
  /** While it is fitted, it is a share of the most that C leaves room for. */
  Cim: correlation,
  IgL: positive('A', 1e-6),
  alpha: positive(''),
  kf: positive(''),
  af: positive('', 1),
  Sgr: positive('A^2/Hz'),
  fgr: { unit: 'Hz', lower: 1e3, upper: 1e12 },
  k1: positive(''),
  k2: positive('S'),
  k3: positive(''),
  k4: signed(''),
  KA: { ...positive('', 0.1), lower: 1 },
  KB: positive('s'),
  KC: positive('F'),
  KD: signed('F'),
  KE: positive('ohm'),
} satisfies Record<string, Coefficient>;

export type CoefficientName = keyof typeof TABLE;
export const COEFFICIENTS: Record<CoefficientName, Coefficient> = TABLE;
export const COEFFICIENT_NAMES = Object.keys(TABLE) as CoefficientName[];

/** Those that a model does not use are ignored. */
export type NoiseValues = Record<CoefficientName, number>;
export type NoiseEstimates = Partial<Record<CoefficientName, Estimate>>;

export const NO_NOISE: NoiseValues = {
  ...(Object.fromEntries(COEFFICIENT_NAMES.map((name) => [name, 0])) as NoiseValues),
  alpha: 1,
  af: 1,
  fgr: 1e9,
  KA: 1,
};

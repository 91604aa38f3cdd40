import { fitLine, median } from 'pinchoff/numerics';
import { fromDb, fromDbm, toDbm } from '../decibels.js';
import { STANDARD_IMPEDANCE } from '../network.js';
import type { Compression } from './compression.js';

/** Where the extrapolated fundamental and a distortion product meet. */
export interface Intercept {
  inDbm: number;
  outDbm: number;
  /** The range of drive that it was taken from. */
  fromDbm: number;
  toDbm: number;
}

/** A product's slope may miss its order by this share. */
const SLOPE_TOLERANCE = 0.1;
/** The least range of drive, in dB, over which a slope is judged. */
const SLOPE_SPAN = 4;

/**
 * From the lowest stretch of drive over which a product (a harmonic, or IM3) rises with the slope
 * of its order: below it is the noise floor, above it higher orders. Absent if there is none.
 */
export function interceptOf(
  pinDbm: ArrayLike<number>,
  productDbm: ArrayLike<number>,
  order: number,
  gainDb: number,
): Intercept | undefined {
  const points = Array.from(pinDbm, (pin, k) => ({ pin, product: productDbm[k] })).filter(
    ({ product }) => Number.isFinite(product),
  );
  const span = Math.min(SLOPE_SPAN, (points.at(-1)?.pin ?? 0) - (points.at(0)?.pin ?? 0));
  const stretches = points.flatMap((first, start) => {
    const end = points.findIndex(({ pin }, k) => k > start && pin >= first.pin + span - 1e-9);
    if (end < 0) return [];
    const stretch = points.slice(start, end + 1);
    const { slope } = fitLine(
      stretch.map(({ pin }) => pin),
      stretch.map(({ product }) => product),
    );
    return [{ stretch, miss: Math.abs(slope / order - 1) }];
  });
  let best = stretches.findIndex(({ miss }) => miss <= SLOPE_TOLERANCE);
  if (best < 0) return undefined;
  // The floor fades gradually, so go on while the slope still improves.
  while (best + 1 < stretches.length && stretches[best + 1].miss < stretches[best].miss) best++;
  const { stretch } = stretches[best];
  const outDbm = median(
    stretch.map(({ pin, product }) => spotIntercept(pin + gainDb, product, order)),
  );
  return {
    inDbm: outDbm - gainDb,
    outDbm,
    fromDbm: stretch[0].pin,
    toDbm: stretch[stretch.length - 1].pin,
  };
}

/** The output intercept from one level, at which the product is taken to have its ideal slope. */
export function spotIntercept(fundamentalDbm: number, productDbm: number, order: number): number {
  return (order * fundamentalDbm - productDbm) / (order - 1);
}

/** Of v = g1 x + g2 x^2 + g3 x^3, from the incident volts to the volts across the load. */
export interface Taylor {
  g1: number;
  /** Its size: powers do not show its sign. */
  g2?: number;
  /** Negative where the gain compresses. */
  g3?: number;
}

/** g3 is from the third harmonic or from IM3 if there is one, and otherwise from the gain's fall. */
export function taylorOf(
  { gainDb, gainSlope }: Compression,
  { second, third, im3 }: Partial<Record<'second' | 'third' | 'im3', Intercept>>,
  z0: number = STANDARD_IMPEDANCE,
): Taylor {
  const g1 = Math.sqrt(fromDb(gainDb));
  const amplitude = ({ inDbm }: Intercept): number => Math.sqrt(2 * z0 * fromDbm(inDbm));
  const g2 = second && (2 * g1) / amplitude(second);
  const sign = (gainSlope ?? -1) > 0 ? 1 : -1;
  if (third) return { g1, g2, g3: (sign * 4 * g1) / amplitude(third) ** 2 };
  if (im3) return { g1, g2, g3: (sign * 4 * g1) / (3 * amplitude(im3) ** 2) };
  // The gain in nepers changes by 3 g3 A^2 / (4 g1), and A^2 = 2 z0 P.
  const nepers = gainSlope === undefined ? undefined : (gainSlope * Math.LN10) / 20;
  return { g1, g2, g3: nepers === undefined ? undefined : (4 * g1 * nepers) / (6 * z0) };
}

export interface LinearityStage {
  gainDb: number;
  /** Infinite for a linear stage. */
  oip3Dbm: number;
}

/** The OIP3 up to each stage, with the stages' products adding in phase (the worst case) or in power. */
export function cascadeIntercepts(
  stages: readonly LinearityStage[],
  adding: 'in phase' | 'in power',
): number[] {
  const exponent = adding === 'in phase' ? 1 : 2;
  let total = 0;
  return stages.map(({ gainDb, oip3Dbm }) => {
    total = total / fromDb(gainDb) ** exponent + fromDbm(oip3Dbm) ** -exponent;
    return toDbm(total ** (-1 / exponent));
  });
}

/** As ratios, from powers in watts. */
export function efficiencies(
  pin: number,
  pout: number,
  pdc: number,
): { drain: number; pae: number } {
  return { drain: pout / pdc, pae: (pout - pin) / pdc };
}

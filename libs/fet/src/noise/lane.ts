import { complex, median, Random, regress, type Regression, sum } from 'pinchoff/numerics';
import { admittanceToGamma, fromDb, isPhysicalNoise, type NoisePoint } from 'pinchoff/rf';
import type { FigureReading } from './readings.js';

export const LANE_FAULTS = {
  few: 'there are fewer than four distinct sources',
  pattern:
    'the pattern of sources is badly conditioned (they are bunched together, or lie near one circle or line)',
  unphysical: "Lane's fit gives unphysical noise parameters",
} as const;

export type LaneOutcome =
  | { fault: keyof typeof LANE_FAULTS }
  | {
      noise: NoisePoint;
      kept: FigureReading[];
      /** The readings disagree, but are too few to say which is wrong. */
      inconsistent: boolean;
    };

const TERMS = 4;
/** Reflections closer than this are one source. */
const SAME_SOURCE = 1e-3;
/** The most by which a pattern may magnify one reading's error in the terms of the fit. */
const MOST_MAGNIFICATION = 100;
/** A reading is an outlier beyond this many standard deviations, and this share of F (0.1 dB). */
const OUTLIER_DEVIATIONS = 5;
const LEAST_OUTLIER = 0.023;
/** With a third of the readings bad, this many draws all but surely hold a clean one. */
const DRAWS = 50;
const MAD_TO_DEVIATION = 1.4826;

/** Lane's fit of the four noise parameters to noise figures at one frequency, less outliers. */
export function solveLane(readings: readonly FigureReading[]): LaneOutcome {
  const kept = patternFault(readings) ? [...readings] : withoutOutliers(readings);
  const fault = patternFault(kept);
  const fit = fitTo(kept);
  if (fault || !fit) return { fault: fault ?? 'pattern' };
  const [a, b, c, d] = fit.coefficients;
  const s = Math.sqrt(4 * b * c - d * d);
  const noise = { fmin: a + s, rn: b, yOpt: complex(s, -d).div(2 * b) };
  if (!isPhysicalNoise(noise)) return { fault: 'unphysical' };
  const doubtful = kept.length === TERMS + 1 && deviationOf(fit, kept) > 2 * LEAST_OUTLIER;
  return { noise, kept, inconsistent: doubtful };
}

/** F = a + b (G + B^2/G) + c/G + d B/G, over the measured F: errors are even in decibels. */
function termsOf({ source, nfDb }: FigureReading): number[] {
  const { re: g, im: b } = source;
  return [1, g + (b * b) / g, 1 / g, b / g].map((term) => term / fromDb(nfDb));
}

function fitTo(readings: readonly FigureReading[]): Regression | undefined {
  return fitTerms(readings.map(termsOf));
}

function fitTerms(rows: readonly number[][]): Regression | undefined {
  return regress(
    rows,
    rows.map(() => 1),
  );
}

function deviationOf(fit: Regression, readings: readonly FigureReading[]): number {
  const squares = readings.map((reading) => (fit.predict(termsOf(reading)) - 1) ** 2);
  return Math.sqrt(sum(squares) / Math.max(1, readings.length - TERMS));
}

/** Lane's terms are 1, |Gamma|^2 and Gamma's two parts, over 1 - |Gamma|^2. */
function patternFault(readings: readonly FigureReading[]): 'few' | 'pattern' | undefined {
  const gammas = readings.map(({ source }) => admittanceToGamma(source));
  const distinct = gammas.slice(0, 1);
  for (const gamma of gammas) {
    if (distinct.length === TERMS) break;
    if (distinct.every((known) => known.sub(gamma).abs() > SAME_SOURCE)) distinct.push(gamma);
  }
  if (distinct.length < TERMS) return 'few';
  const fit = fitTerms(gammas.map((gamma) => [1, gamma.abs2(), gamma.re, gamma.im]));
  if (!fit) return 'pattern';
  const units = distinct.map((_, term) => distinct.map((__, k) => Number(k === term)));
  const magnification = Math.sqrt(sum(units.map((unit) => fit.variance(unit))));
  return magnification > MOST_MAGNIFICATION ? 'pattern' : undefined;
}

/** Starts from the best-agreeing majority, then takes back each reading that it predicts. */
function withoutOutliers(readings: readonly FigureReading[]): FigureReading[] {
  if (readings.length < TERMS + 2) return [...readings];
  let kept = agreeingMajority(readings);
  for (;;) {
    const fit = fitTo(kept);
    if (!fit) return [...readings];
    const limit = Math.max(LEAST_OUTLIER, OUTLIER_DEVIATIONS * deviationOf(fit, kept));
    const inside = new Set(kept);
    const next = readings.filter((reading) => {
      const terms = termsOf(reading);
      const miss = Math.abs(fit.predict(terms) - 1) / Math.sqrt(1 + fit.variance(terms));
      return inside.has(reading) || miss <= limit;
    });
    if (next.length === kept.length) return next;
    kept = next;
  }
}

/** Rousseeuw's least median of squares, over exact fits to four readings at a time. */
function agreeingMajority(readings: readonly FigureReading[]): FigureReading[] {
  const rows = readings.map(termsOf);
  const majority = (rows.length + TERMS + 1) >> 1;
  const random = new Random(rows.length);
  let best = { misses: new Float64Array(rows.length), reach: Infinity };
  for (let draw = 0; draw < DRAWS; draw++) {
    const chosen = new Set<number[]>();
    while (chosen.size < TERMS) chosen.add(rows[Math.floor(random.uniform(0, rows.length))]);
    const fit = fitTerms([...chosen]);
    if (!fit) continue;
    const misses = Float64Array.from(rows, (row) => Math.abs(fit.predict(row) - 1));
    const reach = misses.toSorted()[majority - 1];
    if (reach < best.reach) best = { misses, reach };
  }
  const limit = Math.max(best.reach, 2.5 * MAD_TO_DEVIATION * median(best.misses));
  return readings.filter((_, k) => best.misses[k] <= limit);
}

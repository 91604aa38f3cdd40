import { InputError, type ProgressListener } from 'pinchoff/core';
import { Complex, ComplexMatrix } from 'pinchoff/numerics';
import { describeBand, describeFrequencies, overSweep, pointsWhere } from '../frequencies.js';
import { bracket, isSameGrid } from '../interpolation.js';
import { buildNetwork, type Network, sAt } from '../network.js';
import { matrix2 } from '../two-by-two.js';

/** Directivity, source match and reflection tracking: at port 1 (forward), and at port 2. */
export const PORT_TERMS = [
  ['edf', 'esf', 'erf'],
  ['edr', 'esr', 'err'],
] as const;

/** Those, then each direction's load match, transmission tracking and isolation. */
export const TERM_NAMES = [...PORT_TERMS.flat(), 'elf', 'etf', 'exf', 'elr', 'etr', 'exr'] as const;

export type TermName = (typeof TERM_NAMES)[number];

/** The twelve-term model at one frequency. Every technique ends in it. */
export type Terms = Record<TermName, Complex>;

export interface ErrorTerms {
  frequency: Float64Array;
  /** The impedance to which corrected data refer. */
  z0: number;
  /** The terms that the standards gave. The others are those of a perfect analyser. */
  known: readonly TermName[];
  points: Terms[];
}

export interface Calibration {
  terms: ErrorTerms;
  warnings: string[];
}

function isTracking(name: TermName): boolean {
  return name.startsWith('er') || name.startsWith('et');
}

export function buildTerms(term: (name: TermName) => Complex): Terms {
  return Object.fromEntries(TERM_NAMES.map((name) => [name, term(name)])) as Terms;
}

export const PERFECT_TERMS = buildTerms((name) => (isTracking(name) ? Complex.ONE : Complex.ZERO));

export function isUsable(terms: Terms): boolean {
  return TERM_NAMES.every(
    (name) => terms[name].isFinite() && !(isTracking(name) && terms[name].abs2() === 0),
  );
}

/**
 * A calibration from the terms at each frequency. A few frequencies may have none, as where a
 * lossless line is exactly half a wave long: they are left out, and named with the `cause`.
 */
export function gatherTerms(
  { frequency, z0 }: Pick<Network, 'frequency' | 'z0'>,
  solved: readonly (Terms | undefined)[],
  known: readonly TermName[],
  cause: string,
): Calibration {
  const usable = solved.map((terms) => (terms && isUsable(terms) ? terms : undefined));
  const failed = pointsWhere(usable, (terms) => !terms);
  const fault = `the calibration is singular at ${describeFrequencies(frequency, failed)}: ${cause}`;
  if (2 * failed.length > frequency.length) throw new InputError(fault);
  return {
    terms: {
      frequency: frequency.filter((_, point) => usable[point]),
      z0: z0[0],
      known,
      points: usable.filter((terms) => terms !== undefined),
    },
    warnings: failed.length > 0 ? [`${fault}; no error terms are kept there`] : [],
  };
}

/** Between two frequencies, tracking terms turn in phase, and the others move along a line. */
export function termsAt({ frequency, points }: ErrorTerms, hertz: number): Terms {
  const place = bracket(frequency, hertz);
  if (!place) throw new RangeError(`the error terms cover only ${describeBand(frequency)}`);
  const [below, above] = [points[place.below], points[place.above]];
  if (below === above) return below;
  return buildTerms((name) =>
    isTracking(name)
      ? above[name].div(below[name]).ln().mul(place.share).exp().mul(below[name])
      : above[name].sub(below[name]).mul(place.share).add(below[name]),
  );
}

export function correctReflection(terms: Terms, port: number, raw: Complex): Complex {
  const [directivity, match, tracking] = PORT_TERMS[port].map((name) => terms[name]);
  const wave = raw.sub(directivity).div(tracking);
  return wave.div(wave.mul(match).add(1));
}

function correctTwoPort(terms: Terms, raw: ComplexMatrix): ComplexMatrix {
  const { edf, esf, erf, elf, etf, exf, edr, esr, err, elr, etr, exr } = terms;
  const [m11, m12, m21, m22] = raw.entries;
  const [a, b] = [m11.sub(edf).div(erf), m22.sub(edr).div(err)];
  const [c, d] = [m21.sub(exf).div(etf), m12.sub(exr).div(etr)];
  const [loop1, loop2, cd] = [a.mul(esf).add(1), b.mul(esr).add(1), c.mul(d)];
  return matrix2(
    a.mul(loop2).sub(cd.mul(elf)),
    d.mul(loop1.sub(a.mul(elr))),
    c.mul(loop2.sub(b.mul(elf))),
    b.mul(loop1).sub(cd.mul(elr)),
  ).scale(loop1.mul(loop2).sub(cd.mul(elf).mul(elr)).inverse());
}

/** Corrects a sweep within the terms' band: as a two-port, or only the reflection at one `port`. */
export function correct(
  terms: ErrorTerms,
  raw: Network,
  port?: number,
  progress?: ProgressListener,
): Network {
  // A segmented sweep may visit a frequency twice, with other settings and so other errors.
  const pointForPoint = isSameGrid(terms.frequency, raw.frequency);
  const correctPoint = (hertz: number, point: number): ComplexMatrix | undefined => {
    const here = pointForPoint ? terms.points[point] : termsAt(terms, hertz);
    const s =
      port === undefined
        ? correctTwoPort(here, sAt(raw, point))
        : ComplexMatrix.of([[correctReflection(here, port, reflectionAt(raw, port, point))]]);
    return s.entries.every((entry) => entry.isFinite()) ? s : undefined;
  };
  const matrices = overSweep(raw.frequency, 'the correction is singular', correctPoint, progress);
  const z0 = port === undefined ? [terms.z0, terms.z0] : [terms.z0];
  return buildNetwork(raw.frequency, z0, (_, point) => matrices[point]);
}

/** The reflection at a port of the analyser. A one-port file holds that of whichever was used. */
export function reflectionAt(network: Network, port: number, point: number): Complex {
  const index = Math.min(port, network.z0.length - 1);
  return sAt(network, point).at(index, index);
}

import { Complex } from 'pinchoff/numerics';
import { frequencyWarning, pointsWhere } from '../frequencies.js';
import { extrapolate, nearestTurn } from './phase.js';

/** What TRL or LRM knows of its reflect at one frequency. */
export interface ReflectRoots {
  roots: readonly [Complex, Complex];
  /** A rough value: +1 or -1, turned by the reflect's offset. */
  estimate: Complex;
  /** Whether the other standards are distinct enough here for the roots to guide later ones. */
  trusted: boolean;
}

/** How many earlier points vote, so that one wild point cannot turn all the later ones. */
const MEMORY = 5;
/** The ratio of the distances to two opposite roots, from a guess 70 degrees off the nearer. */
const CLEAR_RATIO = 0.7;
const WEAK_REFLECTION = 0.3;

/**
 * Takes the root nearest the estimate at the low end of the band, then follows it: a real reflect
 * can turn far from its estimate, but only by degrees.
 */
export function followReflect(
  frequency: Float64Array,
  points: readonly (ReflectRoots | undefined)[],
): { reflect: (Complex | undefined)[]; warnings: string[] } {
  // How far the reflect had turned from its estimate at each trusted frequency so far.
  const [at, turns]: number[][] = [[], []];
  const doubtful: number[] = [];
  const reflect = points.map((known, point) => {
    if (!known?.roots.some((root) => root.isFinite())) return undefined;
    const { roots, estimate, trusted } = known;
    const turn = expectedTurn(at, turns, frequency[point]);
    const choices = [estimate.mul(Complex.polar(1, turn)), estimate].map((guess) =>
      nearer(roots, guess),
    );
    const { root, clear } = choices.find((choice) => choice.clear) ?? choices[0];
    if (!trusted) return root;
    if (!clear) doubtful.push(point);
    at.push(frequency[point]);
    turns.push(nearestTurn(root.div(estimate).arg(), turn));
    return root;
  });
  const weak = pointsWhere(
    reflect,
    (gamma) => gamma !== undefined && gamma.abs() < WEAK_REFLECTION,
  );
  const warnings = [
    ...frequencyWarning(
      'the reflect is as near an open as a short, so the signs of S11 and S22 are in doubt (give its offset),',
      frequency,
      doubtful,
    ),
    ...frequencyWarning(
      'the calibration is ill-conditioned, as the reflect hardly reflects,',
      frequency,
      weak,
    ),
  ];
  return { reflect, warnings };
}

/** A slope from a few noisy points is not carried far, as it would be across a half-wave gap. */
function expectedTurn(at: readonly number[], turns: readonly number[], hertz: number): number {
  if (at.length === 0) return 0;
  const first = Math.max(0, at.length - MEMORY);
  const last = at[at.length - 1];
  return extrapolate(at, turns, first, at.length, Math.min(hertz, last + (last - at[first]) / 2));
}

function nearer(roots: readonly Complex[], guess: Complex): { root: Complex; clear: boolean } {
  const [first, second] = roots.map((root) => (root.isFinite() ? root.sub(guess).abs() : Infinity));
  return {
    root: roots[first <= second ? 0 : 1],
    clear: Math.min(first, second) < CLEAR_RATIO * Math.max(first, second),
  };
}

import { Complex } from 'pinchoff/numerics';
import { frequencyWarning, pointsWhere } from '../frequencies.js';

/** What TRL or LRM knows of its reflect at one frequency. */
export interface ReflectRoots {
  roots: readonly [Complex, Complex];
  /** A rough value: +1 or -1, turned by the reflect's offset. */
  estimate: Complex;
  /** Whether the other standards are distinct enough here for the roots to guide later ones. */
  trusted: boolean;
}

/** How many earlier points vote, so that one wild point cannot turn all the later ones. */
const MEMORY = 3;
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
  const recent: Complex[] = [];
  const doubtful: number[] = [];
  const reflect = points.map((known, point) => {
    if (!known?.roots.some((root) => root.isFinite())) return undefined;
    const { roots, estimate, trusted } = known;
    const drift = recent.reduce((total, turn) => total.add(turn), Complex.ZERO);
    const choices = [estimate.mul(Complex.polar(1, drift.arg())), estimate].map((guess) =>
      nearer(roots, guess),
    );
    const { root, clear } = choices.find((choice) => choice.clear) ?? choices[0];
    if (trusted && !clear) doubtful.push(point);
    if (trusted) recent.push(Complex.polar(1, root.div(estimate).arg()));
    if (recent.length > MEMORY) recent.shift();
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

function nearer(roots: readonly Complex[], guess: Complex): { root: Complex; clear: boolean } {
  const [first, second] = roots.map((root) => (root.isFinite() ? root.sub(guess).abs() : Infinity));
  return {
    root: roots[first <= second ? 0 : 1],
    clear: Math.min(first, second) < CLEAR_RATIO * Math.max(first, second),
  };
}

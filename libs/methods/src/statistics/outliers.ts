import { mean, median } from 'pinchoff/numerics';
import { deviationOf } from './moments.js';

/** One quantity, over all the dies. */
export interface Trait {
  name: string;
  values: number[];
  /** A spread below this is too small to make any die an outlier. */
  leastSpread: number;
  /** Whether only a high value is a fault. */
  oneSided?: boolean;
}

/** The trait in which a die is furthest out, and by how many of the others' standard deviations. */
export interface Outlier {
  trait: string;
  distance: number;
}

/** The median absolute deviation of a normal distribution, in standard deviations. */
const NORMAL_MAD = 0.6745;
const SUSPECT = 3.5;
/** The chance that a normal population has any die flagged. */
const FALSE_ALARM = 0.01;

/**
 * The median and the median absolute deviation, which outliers cannot move, name the suspects. Among
 * few dies and many traits that alone would flag sound dies, so Student's t then judges each
 * suspect against the rest.
 */
export function outliersAmong(dies: number, traits: readonly Trait[]): (Outlier | undefined)[] {
  const found = new Array<Outlier | undefined>(dies).fill(undefined);
  const tail = FALSE_ALARM / (2 * dies * traits.length);
  for (const trait of traits) {
    for (const [die, distance] of outlying(trait, tail)) {
      const far = trait.oneSided ? distance : Math.abs(distance);
      if (far > Math.abs(found[die]?.distance ?? 0)) found[die] = { trait: trait.name, distance };
    }
  }
  return found;
}

/** A suspect that is cleared joins the rest, which may clear another. */
function outlying({ values, leastSpread }: Trait, tail: number): Map<number, number> {
  const middle = median(values);
  const robust = Math.max(
    median(values.map((x) => Math.abs(x - middle))) / NORMAL_MAD,
    leastSpread,
  );
  let suspects = new Set(
    [...values.keys()].filter((k) => Math.abs(values[k] - middle) > SUSPECT * robust),
  );
  for (;;) {
    const rest = values.filter((_, k) => !suspects.has(k));
    const [centre, deviation] = [mean(rest), Math.max(deviationOf(rest), leastSpread)];
    const limit = studentQuantile(tail, rest.length - 1) * Math.sqrt(1 + 1 / rest.length);
    const far = Array.from(suspects, (k) => [k, (values[k] - centre) / deviation] as const).filter(
      ([, distance]) => Math.abs(distance) > limit,
    );
    if (far.length === suspects.size) return new Map(far);
    suspects = new Set(far.map(([k]) => k));
  }
}

/** For a small upper tail: from the normal tail's asymptote, by Wallace's kind of transform. */
export function studentQuantile(tail: number, freedom: number): number {
  let z = 3;
  for (let step = 0; step < 8; step++) {
    z = Math.sqrt(-2 * Math.log(tail * Math.sqrt(2 * Math.PI) * (z + 1 / z)));
  }
  const shrink = (8 * freedom + 1) / (8 * freedom + 3);
  return Math.sqrt(freedom * Math.expm1((z / shrink) ** 2 / freedom));
}

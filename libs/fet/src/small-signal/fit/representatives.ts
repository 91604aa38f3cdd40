import { maxBy } from 'pinchoff/numerics';
import { gainOf } from '../direct/survey.js';
import { MATRIX_LENGTH } from '../response/matrices.js';
import { type Sample, type SampleRole, thinned } from '../samples.js';

const MOST_SWEEPS: Record<SampleRole, number> = {
  open: 1,
  short: 1,
  pinchoff: 2,
  forward: 2,
  hot: 8,
};
const POINTS_IN_ALL = 400;
const FEWEST_POINTS = 24;

/** A few sweeps of each role, as unlike each other as can be, at fewer frequencies. */
export function representatives(samples: readonly Sample[]): Sample[] {
  const chosen = Object.entries(MOST_SWEEPS).flatMap(([role, most]) =>
    mostVaried(
      samples.filter((sample) => sample.role === role),
      most,
    ),
  );
  const points = Math.max(FEWEST_POINTS, Math.ceil(POINTS_IN_ALL / chosen.length));
  return chosen.map((sample) => thinned(sample, points));
}

function mostVaried(samples: readonly Sample[], most: number): Sample[] {
  if (samples.length <= most) return [...samples];
  const looks = samples.map(lookOf);
  const indices = [...samples.keys()];
  const chosen = [maxBy(indices, (index) => gainOf(samples[index]))];
  const nearest = samples.map(() => Infinity);
  while (chosen.length < most) {
    const latest = looks[chosen[chosen.length - 1]];
    looks.forEach((look, index) => {
      let distance = 0;
      for (let at = 0; at < look.length; at++) distance += (look[at] - latest[at]) ** 2;
      nearest[index] = Math.min(nearest[index], distance);
    });
    chosen.push(maxBy(indices, (index) => nearest[index]));
  }
  return [...new Set(chosen)].map((index) => samples[index]);
}

/** S at the bottom, middle and top of the band, with large gains compressed. */
function lookOf({ s, omega: { length } }: Sample): number[] {
  const look: number[] = [];
  for (const point of [0, length >> 1, length - 1]) {
    for (let at = MATRIX_LENGTH * point; at < MATRIX_LENGTH * (point + 1); at++) {
      look.push(s[at] / Math.sqrt(1 + Math.abs(s[at])));
    }
  }
  return look;
}

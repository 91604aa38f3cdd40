import { Complex, mean, sum } from 'pinchoff/numerics';
import { continuousPhase, nearestTurn } from './phase.js';

const SPEED_OF_LIGHT = 299_792_458;

export interface Propagation {
  /** Per metre. */
  gamma: Complex[];
  /** For each line, by how many radians its phase misses that of its stated length. */
  misses: number[][];
}

/**
 * The propagation constant, from exp(-gamma length) of lines of known lengths, the first of which
 * is the thru, at zero. The shortest line is followed up from DC; each longer one then takes its
 * whole turns from those before it, so a coarse sweep loses none.
 */
export function propagationOf(
  frequency: ArrayLike<number>,
  passes: readonly (readonly Complex[])[],
  lengths: readonly number[],
): Propagation {
  const order = lengths
    .map((_, line) => line)
    .sort((a, b) => Math.abs(lengths[a]) - Math.abs(lengths[b]));
  const first = order.findIndex((line) => lengths[line] !== 0);
  const { radians } = continuousPhase(
    frequency,
    passes.map((lines) => lines[order[first]]),
  );
  const misses = lengths.map((): number[] => []);
  const gamma = passes.map((lines, point) => {
    const exponents: Complex[] = [];
    let slope = Complex.ZERO;
    order.forEach((line, rank) => {
      const expected = rank === first ? radians[point] : -slope.im * lengths[line];
      const { re, im } = lines[line].ln();
      exponents.push(new Complex(-re, -nearestTurn(im, expected)));
      if (rank >= first)
        slope = slopeOf(
          order.slice(0, rank + 1).map((k) => lengths[k]),
          exponents,
        );
    });
    const offsets = order.map((line, rank) => exponents[rank].im - slope.im * lengths[line]);
    order.forEach((line, rank) => misses[line].push(offsets[rank] - mean(offsets)));
    return slope;
  });
  return { gamma, misses };
}

/** With a free intercept, because the thru is measured no better than the others. */
function slopeOf(x: readonly number[], y: readonly Complex[]): Complex {
  const centred = x.map((value) => value - mean(x));
  const moment = y.reduce((total, value, k) => total.add(value.mul(centred[k])), Complex.ZERO);
  return moment.div(sum(centred.map((value) => value ** 2)));
}

export function effectivePermittivity(gamma: Complex, hertz: number): number {
  return -gamma.mul(gamma).re * (SPEED_OF_LIGHT / (2 * Math.PI * hertz)) ** 2;
}

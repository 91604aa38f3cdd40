import { Complex, type ComplexMatrix } from 'pinchoff/numerics';
import { congruence, matrix2 } from 'pinchoff/rf';

/** A two-port's noise correlation matrix, over 4 k T0. It is Hermitian, so four numbers hold it. */
export type Correlation = readonly [c11: number, re12: number, im12: number, c22: number];

/** What becomes of each of a correlation's four numbers when its sources are moved elsewhere. */
export type Transfer = readonly [Correlation, Correlation, Correlation, Correlation];

export function correlationOf({ entries: [c11, c12, , c22] }: ComplexMatrix): Correlation {
  return [c11.re, c12.re, c12.im, c22.re];
}

export function matrixOf([c11, re12, im12, c22]: Correlation): ComplexMatrix {
  return matrix2(c11, new Complex(re12, im12), new Complex(re12, -im12), c22);
}

/** a + factor b. */
export function added(a: Correlation, b: Correlation, factor: number = 1): Correlation {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]];
}

/** The map from C to M C M^H, worked out once so that a fit can apply it cheaply. */
export function transferOf(m: ComplexMatrix): Transfer {
  const image = (...unit: Correlation): Correlation => correlationOf(congruence(m, matrixOf(unit)));
  return [image(1, 0, 0, 0), image(0, 1, 0, 0), image(0, 0, 1, 0), image(0, 0, 0, 1)];
}

export function transferred(transfer: Transfer, c: Correlation): Correlation {
  const entry = (k: number): number =>
    transfer[0][k] * c[0] + transfer[1][k] * c[1] + transfer[2][k] * c[2] + transfer[3][k] * c[3];
  return [entry(0), entry(1), entry(2), entry(3)];
}

import { type Complex, type ComplexLike, ComplexMatrix } from 'pinchoff/numerics';

/** By rows. */
export function matrix2(
  m11: ComplexLike,
  m12: ComplexLike,
  m21: ComplexLike,
  m22: ComplexLike,
): ComplexMatrix {
  return ComplexMatrix.of([
    [m11, m12],
    [m21, m22],
  ]);
}

export function determinant2({ entries: [m11, m12, m21, m22] }: ComplexMatrix): Complex {
  return m11.mul(m22).sub(m12.mul(m21));
}

/** A two-port's S, Z or Y with the ports exchanged. */
export function flipPorts({ entries: [m11, m12, m21, m22] }: ComplexMatrix): ComplexMatrix {
  return matrix2(m22, m21, m12, m11);
}

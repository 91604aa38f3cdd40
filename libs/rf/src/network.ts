import { Complex, ComplexMatrix } from 'pinchoff/numerics';

export const STANDARD_IMPEDANCE = 50;

/** A two-port's noise parameters, on their own grid. */
export interface NoiseParameters {
  frequency: Float64Array;
  nfminDb: Float64Array;
  /** Real and imaginary parts in turn, against the reference of port 1. */
  gammaOpt: Float64Array;
  /** In ohms. */
  rn: Float64Array;
}

/** S-parameters against frequency. Plain data, so that it can cross threads and be stored. */
export interface Network {
  frequency: Float64Array;
  /** The real reference impedance of each port; its length is the number of ports. */
  z0: number[];
  /** By frequency, then row, then column; real and imaginary parts in turn. */
  s: Float64Array;
  noise?: NoiseParameters;
}

export function sAt({ z0, s }: Network, point: number): ComplexMatrix {
  const ports = z0.length;
  return ComplexMatrix.build(ports, (row, column) => {
    const index = 2 * ((point * ports + row) * ports + column);
    return new Complex(s[index], s[index + 1]);
  });
}

/** One S-parameter over the sweep. Rows and columns count from zero. */
export function sTrace({ frequency, z0, s }: Network, row: number, column: number): Complex[] {
  return Array.from(frequency, (_, point) => {
    const index = 2 * ((point * z0.length + row) * z0.length + column);
    return new Complex(s[index], s[index + 1]);
  });
}

export function buildNetwork(
  frequency: Float64Array,
  z0: number[],
  matrixAt: (frequency: number, point: number) => ComplexMatrix,
): Network {
  const s = new Float64Array(2 * frequency.length * z0.length ** 2);
  let index = 0;
  frequency.forEach((hertz, point) => {
    for (const { re, im } of matrixAt(hertz, point).entries) {
      s[index++] = re;
      s[index++] = im;
    }
  });
  return { frequency, z0, s };
}

/** The S-parameters at some of the sweep's points. */
export function selectPoints(network: Network, points: readonly number[]): Network {
  const stride = 2 * network.z0.length ** 2;
  const s = new Float64Array(stride * points.length);
  points.forEach((point, k) =>
    s.set(network.s.subarray(point * stride, (point + 1) * stride), k * stride),
  );
  return {
    frequency: Float64Array.from(points, (point) => network.frequency[point]),
    z0: network.z0,
    s,
  };
}

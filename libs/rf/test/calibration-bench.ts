import { Complex, ComplexMatrix, linspace, Random } from 'pinchoff/numerics';
import { buildNetwork, matrix2, type Network, sAt } from 'pinchoff/rf';
import { randomComplex, randomDevice } from './support.js';

export type Response = (hertz: number) => ComplexMatrix;

export const delayed = (size: number, seconds: number, hertz: number, phase = 0) =>
  Complex.polar(size, phase - 2 * Math.PI * hertz * seconds);

/** Two two-ports in a row, from their signal-flow graph. */
export function join(first: ComplexMatrix, second: ComplexMatrix) {
  const [a11, a12, a21, a22] = first.entries;
  const [b11, b12, b21, b22] = second.entries;
  const loop = Complex.ONE.sub(a22.mul(b11));
  return matrix2(
    a11.add(a12.mul(a21).mul(b11).div(loop)),
    a12.mul(b12).div(loop),
    a21.mul(b21).div(loop),
    b22.add(b21.mul(b12).mul(a22).div(loop)),
  );
}

/** A simulated analyser: perfect, or with long, lossy, mismatched ports and a switch that reflects. */
export class Analyser {
  readonly frequency: Float64Array;
  readonly device: Network;
  readonly left: Response;
  readonly right: Response;
  readonly forward: (hertz: number) => Complex;
  readonly reverse: (hertz: number) => Complex;

  constructor(
    readonly perfect: boolean,
    seed = 1,
    points = perfect ? 40 : 801,
  ) {
    const random = new Random(seed);
    this.frequency = linspace(1e9, 40e9, points);
    this.device = buildNetwork(this.frequency, [50, 50], () => randomDevice(random));
    const path = (least: number, most: number, ideal: number) => {
      const [start, seconds] = [randomComplex(random, least, most), random.uniform(0.2e-9, 1e-9)];
      return (hertz: number) =>
        perfect
          ? Complex.from(ideal)
          : start.mul(delayed(Math.exp(-Math.sqrt(hertz / 3e10)), seconds, hertz));
    };
    const box = (): Response => {
      const paths = [path(0.1, 0.5, 0), path(0.3, 0.8, 1), path(0.3, 0.8, 1), path(0.1, 0.5, 0)];
      return (hertz) => ComplexMatrix.build(2, (row, column) => paths[2 * row + column](hertz));
    };
    [this.left, this.right] = [box(), box()];
    [this.forward, this.reverse] = [path(0.1, 0.4, 0), path(0.1, 0.4, 0)];
  }

  network(response: Response) {
    const z0 = new Array<number>(response(1e9).size).fill(50);
    return buildNetwork(this.frequency, z0, response);
  }

  measure(actual: Network) {
    return buildNetwork(actual.frequency, [50, 50], (hertz, point) => {
      const s = sAt(actual, point);
      const twoPort = s.size === 1 ? matrix2(s.at(0, 0), 0, 0, s.at(0, 0)) : s;
      const [s11, s12, s21, s22] = join(join(this.left(hertz), twoPort), this.right(hertz)).entries;
      const [forward, reverse] = [this.forward(hertz), this.reverse(hertz)];
      const m21 = s21.div(Complex.ONE.sub(s22.mul(forward)));
      const m12 = s12.div(Complex.ONE.sub(s11.mul(reverse)));
      return matrix2(
        s11.add(s12.mul(forward).mul(m21)),
        m12,
        m21,
        s22.add(s21.mul(reverse).mul(m12)),
      );
    });
  }

  known(actual: Network) {
    return { actual, raw: this.measure(actual) };
  }

  get switches() {
    return {
      forward: Array.from(this.frequency, this.forward),
      reverse: Array.from(this.frequency, this.reverse),
    };
  }

  /** Per metre: in air if perfect, else lossy and dispersive. */
  gamma(hertz: number) {
    const beta = (2 * Math.PI * hertz) / 3e8;
    return this.perfect
      ? new Complex(0, beta)
      : new Complex(30 * Math.sqrt(hertz / 1e10), beta * (2.3 + hertz / 1e12));
  }

  line(length: number) {
    return this.network((hertz) => {
      const pass = this.gamma(hertz).mul(-length).exp();
      return matrix2(0, pass, pass, 0);
    });
  }

  /** The imperfect one turns by 170 degrees over the band. */
  reflect(sign: number) {
    return this.network((hertz) =>
      ComplexMatrix.of([[this.perfect ? sign : delayed(0.9 * sign, 12e-12, hertz)]]),
    );
  }
}

export function worstMiss(actual: Network, expected: Network) {
  if (actual.s.length !== expected.s.length) throw new Error('the networks differ in size');
  return actual.s.reduce((worst, value, k) => Math.max(worst, Math.abs(value - expected.s[k])), 0);
}

import { Complex, ComplexMatrix } from 'pinchoff/numerics';
import { buildNetwork, type Network } from '../network.js';
import { impedanceToGamma, admittanceToGamma, inputReflection } from '../reflection.js';
import { matrix2 } from '../two-by-two.js';

/** The line between the reference plane and a standard, as the makers of kits state it. */
export interface Offset {
  /** One way, in seconds. */
  delay?: number;
  /** In ohms a second, at 1 GHz; it grows as the root of frequency. */
  loss?: number;
  /** Without loss. The reference impedance, unless given. */
  z0?: number;
}

type Polynomial<Letter extends string> = Partial<Record<`${Letter}${0 | 1 | 2 | 3}`, number>>;

/** Polynomials are in frequency, in SI units. Whatever is left out is ideal. */
export interface Kit {
  open?: Offset & Polynomial<'c'>;
  short?: Offset & Polynomial<'l'>;
  load?: Offset & { r?: number; l?: number };
  thru?: Offset;
}

const LOSS_FREQUENCY = 1e9;

/** A matched-looking line of an impedance and of gamma times length, against `reference`. */
export function lineS(impedance: Complex, gammaLength: Complex, reference: number): ComplexMatrix {
  const step = impedanceToGamma(impedance, reference);
  const pass = gammaLength.neg().exp();
  const echo = Complex.ONE.sub(step.mul(step).mul(pass).mul(pass));
  const s11 = step.mul(Complex.ONE.sub(pass.mul(pass))).div(echo);
  const s21 = pass.mul(Complex.ONE.sub(step.mul(step))).div(echo);
  return matrix2(s11, s21, s21, s11);
}

function offsetS(offset: Offset, hertz: number, reference: number): ComplexMatrix {
  const { delay = 0, loss = 0, z0 = reference } = offset;
  const omega = 2 * Math.PI * hertz;
  const skin = loss * Math.sqrt(hertz / LOSS_FREQUENCY);
  const nepers = (skin * delay) / (2 * z0);
  const extra = hertz > 0 ? skin / (2 * omega) : 0;
  return lineS(
    new Complex(z0 + extra, -extra),
    new Complex(nepers, omega * delay + nepers),
    reference,
  );
}

function terminationOf(
  kit: Kit,
  standard: 'open' | 'short' | 'load',
  hertz: number,
  z0: number,
): Complex {
  const omega = 2 * Math.PI * hertz;
  const cubic = (...coefficients: (number | undefined)[]): number =>
    coefficients.reduceRight<number>((total, next = 0) => total * hertz + next, 0);
  if (standard === 'open') {
    const { c0, c1, c2, c3 } = kit.open ?? {};
    return admittanceToGamma(new Complex(0, omega * cubic(c0, c1, c2, c3)), z0);
  }
  if (standard === 'short') {
    const { l0, l1, l2, l3 } = kit.short ?? {};
    return impedanceToGamma(new Complex(0, omega * cubic(l0, l1, l2, l3)), z0);
  }
  const { r = z0, l = 0 } = kit.load ?? {};
  return impedanceToGamma(new Complex(r, omega * l), z0);
}

/** What a standard of a modelled kit really is: a two-port for the thru, else a one-port. */
export function modelStandard(
  kit: Kit,
  standard: keyof Kit,
  frequency: Float64Array,
  z0: number,
): Network {
  return buildNetwork(frequency, standard === 'thru' ? [z0, z0] : [z0], (hertz) => {
    const offset = offsetS(kit[standard] ?? {}, hertz, z0);
    if (standard === 'thru') return offset;
    return ComplexMatrix.of([[inputReflection(offset, terminationOf(kit, standard, hertz, z0))]]);
  });
}

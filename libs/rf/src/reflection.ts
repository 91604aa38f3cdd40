import { Complex, type ComplexMatrix } from 'pinchoff/numerics';
import { STANDARD_IMPEDANCE } from './network.js';
import { flipPorts } from './two-by-two.js';

/** In the plane of a reflection coefficient. */
export interface Circle {
  centre: Complex;
  radius: number;
}

export function admittanceToGamma(y: Complex, z0: number = STANDARD_IMPEDANCE): Complex {
  return Complex.ONE.sub(y.mul(z0)).div(y.mul(z0).add(1));
}

export function gammaToAdmittance(gamma: Complex, z0: number = STANDARD_IMPEDANCE): Complex {
  return Complex.ONE.sub(gamma).div(gamma.add(1).mul(z0));
}

export function impedanceToGamma(z: Complex, z0: number = STANDARD_IMPEDANCE): Complex {
  return z.sub(z0).div(z.add(z0));
}

export function inputReflection(s: ComplexMatrix, load: Complex): Complex {
  const [s11, s12, s21, s22] = s.entries;
  return s11.add(
    s12
      .mul(s21)
      .mul(load)
      .div(Complex.ONE.sub(s22.mul(load))),
  );
}

export function outputReflection(s: ComplexMatrix, source: Complex): Complex {
  return inputReflection(flipPorts(s), source);
}

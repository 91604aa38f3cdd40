import { Complex, ComplexMatrix } from 'pinchoff/numerics';
import { fromDb, toDb } from './decibels.js';
import { type NoisyPorts, type Ports, toForm } from './forms.js';
import { type NoiseParameters, STANDARD_IMPEDANCE } from './network.js';
import { admittanceToGamma, type Circle, gammaToAdmittance } from './reflection.js';
import { matrix2 } from './two-by-two.js';

/** The reference temperature of noise figures, in kelvin. */
export const T0 = 290;
export const BOLTZMANN = 1.380649e-23;
export const ELECTRON_CHARGE = 1.602176634e-19;

export function thermalVoltage(kelvin: number): number {
  return (BOLTZMANN * kelvin) / ELECTRON_CHARGE;
}

/** What rounding leaves, in F - 1, of a lossless network's noise. */
const ROUNDING_NOISE = 1e-13;

/** A two-port's noise parameters at one frequency, in the admittance form. */
export interface NoisePoint {
  /** A ratio, not decibels. */
  fmin: number;
  rn: number;
  yOpt: Complex;
}

/** The correlation matrix in the chain (ABCD) form. */
export function chainCorrelation({ fmin, rn, yOpt }: NoisePoint): ComplexMatrix {
  const cross = new Complex((fmin - 1) / 2, 0).sub(yOpt.conj().mul(rn));
  return matrix2(rn, cross, cross.conj(), rn * yOpt.abs2());
}

/**
 * From the chain form's correlation matrix. Where that is not physical the result may hold NaN:
 * test it with `isPhysicalNoise`.
 */
export function noisePointOf(chain: ComplexMatrix): NoisePoint {
  const [c11, c12, , c22] = chain.entries;
  // Every source is the best one for a noiseless network.
  const sizes = [c11.abs() / STANDARD_IMPEDANCE, c12.abs(), c22.abs() * STANDARD_IMPEDANCE];
  if (sizes.every((size) => size < ROUNDING_NOISE)) {
    return { fmin: 1, rn: 0, yOpt: new Complex(1 / STANDARD_IMPEDANCE, 0) };
  }
  const rn = c11.re;
  const bOpt = c12.im / rn;
  const square = c22.re / rn - bOpt ** 2;
  // A single noise source has Gopt = 0, which rounding can take below it.
  const gOpt = square < 0 && square > -1e-9 * bOpt ** 2 - 1e-16 ? 0 : Math.sqrt(square);
  return { fmin: 1 + 2 * (c12.re + rn * gOpt), rn, yOpt: new Complex(gOpt, bOpt) };
}

/** 0 <= Fmin - 1 <= 4 Rn Gopt, which says that the correlation matrix has no negative power. */
export function isPhysicalNoise({ fmin, rn, yOpt }: NoisePoint, slack: number = 1e-9): boolean {
  return rn >= 0 && fmin - 1 >= -slack && fmin - 1 <= 4 * rn * yOpt.re + slack;
}

export function withNoise(ports: Ports, noise: NoisePoint): NoisyPorts {
  return { ...toForm(ports, 'ABCD'), correlation: chainCorrelation(noise) };
}

export function noiseOf(ports: NoisyPorts): NoisePoint {
  return noisePointOf(toForm(ports, 'ABCD').correlation);
}

/** A passive network with its thermal noise (Twiss's and Bosma's theorems), in the same form. */
export function passive(ports: Ports, temperature: number = T0): NoisyPorts {
  const { form, signal } = ports;
  if (form === 'S') {
    const absorbed = ComplexMatrix.identity(signal.size).sub(
      signal.mul(signal.conjugateTranspose()),
    );
    return { ...ports, correlation: absorbed.scale(temperature / T0) };
  }
  if (form === 'ABCD' || form === 'T')
    return toForm(passive(toForm(ports, 'S'), temperature), form);
  return {
    ...ports,
    correlation: signal.add(signal.conjugateTranspose()).scale(temperature / T0 / 2),
  };
}

/** F, as a ratio, with a source of this admittance. */
export function noiseFactor({ fmin, rn, yOpt }: NoisePoint, source: Complex): number {
  return fmin + (rn * source.sub(yOpt).abs2()) / source.re;
}

export function noiseTemperature(factor: number): number {
  return T0 * (factor - 1);
}

/** The source reflections that give a noise factor, which must be at least Fmin. */
export function noiseCircle(
  { fmin, rn, yOpt }: NoisePoint,
  factor: number,
  z0: number = STANDARD_IMPEDANCE,
): Circle {
  const gammaOpt = admittanceToGamma(yOpt, z0);
  const n = ((factor - fmin) * gammaOpt.add(1).abs2() * z0) / (4 * rn);
  return {
    centre: gammaOpt.div(1 + n),
    radius: Math.sqrt(n * (n + 1 - gammaOpt.abs2())) / (1 + n),
  };
}

/** One row of a sweep's noise parameters; `z0` is the reference of port 1. */
export function noiseAt(noise: NoiseParameters, point: number, z0: number): NoisePoint {
  const gammaOpt = new Complex(noise.gammaOpt[2 * point], noise.gammaOpt[2 * point + 1]);
  return {
    fmin: fromDb(noise.nfminDb[point]),
    rn: noise.rn[point],
    yOpt: gammaToAdmittance(gammaOpt, z0),
  };
}

export function buildNoise(
  frequency: Float64Array,
  z0: number,
  pointAt: (frequency: number, point: number) => NoisePoint,
): NoiseParameters {
  const points = Array.from(frequency, pointAt);
  const gammas = points.map(({ yOpt }) => admittanceToGamma(yOpt, z0));
  return {
    frequency,
    nfminDb: Float64Array.from(points, ({ fmin }) => toDb(fmin)),
    gammaOpt: Float64Array.from(gammas.flatMap(({ re, im }) => [re, im])),
    rn: Float64Array.from(points, ({ rn }) => rn),
  };
}

import { Complex, type ComplexMatrix } from 'pinchoff/numerics';
import { type Circle, inputReflection, outputReflection } from './reflection.js';
import { determinant2, flipPorts, matrix2 } from './two-by-two.js';

// Gains are ratios of powers. Each takes a two-port's S, and reflections against its references.

export function transducerGain(s: ComplexMatrix, source: Complex, load: Complex): number {
  const [s11, s12, s21, s22] = s.entries;
  const loops = Complex.ONE.sub(s11.mul(source))
    .mul(Complex.ONE.sub(s22.mul(load)))
    .sub(s12.mul(s21).mul(source).mul(load));
  return ((1 - source.abs2()) * s21.abs2() * (1 - load.abs2())) / loops.abs2();
}

export function unilateralGain(s: ComplexMatrix, source: Complex, load: Complex): number {
  return transducerGain(matrix2(s.at(0, 0), 0, s.at(1, 0), s.at(1, 1)), source, load);
}

/** Negative where the input gives power back. */
export function operatingGain(s: ComplexMatrix, load: Complex): number {
  const [, , s21, s22] = s.entries;
  const accepted = 1 - inputReflection(s, load).abs2();
  return (s21.abs2() * (1 - load.abs2())) / (accepted * s22.mul(load).sub(1).abs2());
}

/** Negative where the output has a negative resistance. */
export function availableGain(s: ComplexMatrix, source: Complex): number {
  const [s11, , s21] = s.entries;
  const offered = 1 - outputReflection(s, source).abs2();
  return (s21.abs2() * (1 - source.abs2())) / (offered * s11.mul(source).sub(1).abs2());
}

/** 2 K |S12 S21|, which stays finite for a unilateral device. */
function stabilityMargin(s: ComplexMatrix): number {
  return 1 - s.at(0, 0).abs2() - s.at(1, 1).abs2() + determinant2(s).abs2();
}

function loopGain(s: ComplexMatrix): number {
  return s.at(0, 1).mul(s.at(1, 0)).abs();
}

/** Infinite for a unilateral device. */
export function rollettK(s: ComplexMatrix): number {
  return stabilityMargin(s) / (2 * loopGain(s));
}

/** Edwards and Sinsky's mu: the distance to the nearest unstable load. Above 1 there is none. */
export function stabilityMu(s: ComplexMatrix): number {
  const [s11, , , s22] = s.entries;
  return (1 - s11.abs2()) / (s22.sub(determinant2(s).mul(s11.conj())).abs() + loopGain(s));
}

export function maximumStableGain(s: ComplexMatrix): number {
  return s.at(1, 0).abs() / s.at(0, 1).abs();
}

/** Undefined unless the device is stable with every passive source and load. */
export function maximumAvailableGain(s: ComplexMatrix): number | undefined {
  if (!(stabilityMu(s) >= 1)) return undefined;
  // MSG (K - sqrt(K^2 - 1)), arranged so that nothing cancels or divides by S12.
  const margin = stabilityMargin(s);
  const root = Math.sqrt(Math.max(0, margin ** 2 - 4 * loopGain(s) ** 2));
  return (2 * s.at(1, 0).abs2()) / (margin + root);
}

export function maximumUnilateralGain(s: ComplexMatrix): number {
  const [s11, , s21, s22] = s.entries;
  return s21.abs2() / ((1 - s11.abs2()) * (1 - s22.abs2()));
}

/** Mason's invariant. It is negative where the unilateralised device has a negative resistance. */
export function masonU(s: ComplexMatrix): number {
  const [, s12, s21] = s.entries;
  return s21.sub(s12).abs2() / (stabilityMargin(s) - 2 * s21.mul(s12.conj()).re);
}

/** h21, for real references. */
export function currentGain(s: ComplexMatrix, z0: readonly number[]): Complex {
  const [s11, s12, s21, s22] = s.entries;
  const denominator = Complex.ONE.sub(s11).mul(s22.add(1)).add(s12.mul(s21));
  return s21.mul(-2 * Math.sqrt(z0[0] / z0[1])).div(denominator);
}

export interface StabilityCircle extends Circle {
  stableInside: boolean;
}

/** The loads, or the sources, for which the other port reflects all that it is sent. */
export function stabilityCircle(s: ComplexMatrix, plane: 'source' | 'load'): StabilityCircle {
  const [s11, , , s22] = (plane === 'load' ? s : flipPorts(s)).entries;
  const delta = determinant2(s);
  const d = s22.abs2() - delta.abs2();
  return {
    centre: s22.sub(delta.mul(s11.conj())).conj().div(d),
    radius: loopGain(s) / Math.abs(d),
    stableInside: d < 0,
  };
}

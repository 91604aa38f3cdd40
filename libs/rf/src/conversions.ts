import { Complex, type ComplexLike, ComplexMatrix } from 'pinchoff/numerics';
import { buildNetwork, type Network, type NoiseParameters, sAt } from './network.js';

/** The forms that give one quantity at each port in terms of the other. H and G are two-ports. */
export type Immittance = 'Z' | 'Y' | 'H' | 'G';

type References = readonly ComplexLike[];

/** Whether a form takes a port's current as given, and yields its voltage. */
const CURRENT_DRIVEN: Record<Immittance, (port: number) => boolean> = {
  Z: () => true,
  Y: () => false,
  H: (port) => port === 0,
  G: (port) => port === 1,
};

/** The voltages and currents of a network's ports: a column for each independent excitation. */
export interface PortStates {
  voltage: ComplexMatrix;
  current: ComplexMatrix;
}

/** Kurokawa's power waves: a = (V + Zr I) / (2 sqrt(Re Zr)), b = (V - Zr* I) / (2 sqrt(Re Zr)). */
export function statesToS({ voltage, current }: PortStates, references: References): ComplexMatrix {
  const wave = (impedance: (reference: Complex) => Complex): ComplexMatrix =>
    ComplexMatrix.build(voltage.size, (port, k) => {
      const reference = Complex.from(references[port]);
      return voltage
        .at(port, k)
        .add(impedance(reference).mul(current.at(port, k)))
        .div(Math.sqrt(reference.re));
    });
  return wave((z) => z.conj().neg()).mul(wave((z) => z).inverse());
}

/** The states that a unit wave into each port in turn sets up. */
export function sToStates(s: ComplexMatrix, references: References): PortStates {
  const state = (
    quantity: (a: Complex, b: Complex, reference: Complex) => Complex,
  ): ComplexMatrix =>
    ComplexMatrix.build(s.size, (port, k) => {
      const reference = Complex.from(references[port]);
      const incident = port === k ? Complex.ONE : Complex.ZERO;
      return quantity(incident, s.at(port, k), reference).div(Math.sqrt(reference.re));
    });
  return {
    voltage: state((a, b, z) => z.conj().mul(a).add(z.mul(b))),
    current: state((a, b) => a.sub(b)),
  };
}

export function toS(
  form: Immittance,
  matrix: ComplexMatrix,
  references: References,
): ComplexMatrix {
  const given = ComplexMatrix.identity(matrix.size);
  return statesToS(
    { voltage: rowsByDrive(form, matrix, given), current: rowsByDrive(form, given, matrix) },
    references,
  );
}

/** Throws a `SingularMatrixError` where the form does not exist, as Z does not for a thru. */
export function fromS(form: Immittance, s: ComplexMatrix, references: References): ComplexMatrix {
  const { voltage, current } = sToStates(s, references);
  return rowsByDrive(form, voltage, current).mul(rowsByDrive(form, current, voltage).inverse());
}

export function renormaliseS(s: ComplexMatrix, from: References, to: References): ComplexMatrix {
  return statesToS(sToStates(s, from), to);
}

/** The same network, noise included, against one real reference at every port. */
export function renormalise(network: Network, reference: number): Network {
  if (network.z0.every((z0) => z0 === reference)) return network;
  const z0 = network.z0.map(() => reference);
  const signal = buildNetwork(network.frequency, z0, (_, point) =>
    renormaliseS(sAt(network, point), network.z0, z0),
  );
  if (!network.noise) return signal;
  return { ...signal, noise: renormaliseNoise(network.noise, network.z0[0], reference) };
}

export function renormaliseNoise(
  noise: NoiseParameters,
  from: number,
  to: number,
): NoiseParameters {
  const mismatch = (to - from) / (to + from);
  const gammaOpt = new Float64Array(noise.gammaOpt.length);
  for (let index = 0; index < gammaOpt.length; index += 2) {
    const gamma = new Complex(noise.gammaOpt[index], noise.gammaOpt[index + 1]);
    const { re, im } = gamma.sub(mismatch).div(gamma.mul(-mismatch).add(1));
    gammaOpt.set([re, im], index);
  }
  return { ...noise, gammaOpt };
}

function rowsByDrive(
  form: Immittance,
  currentDriven: ComplexMatrix,
  voltageDriven: ComplexMatrix,
): ComplexMatrix {
  return ComplexMatrix.build(currentDriven.size, (port, k) =>
    (CURRENT_DRIVEN[form](port) ? currentDriven : voltageDriven).at(port, k),
  );
}

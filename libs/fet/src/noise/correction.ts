import { InputError } from 'pinchoff/core';
import type { Measurement, Role } from 'pinchoff/formats';
import { ComplexMatrix } from 'pinchoff/numerics';
import {
  availableGain,
  gammaToAdmittance,
  fromDb,
  interpolateNetwork,
  lossyStage,
  type Network,
  outputReflection,
  renormalise,
  sAt,
  STANDARD_IMPEDANCE,
  toDb,
  toS,
} from 'pinchoff/rf';
import type { BiasedFet } from './biased-fet.js';
import { type FigureReading, frequenciesOf } from './readings.js';
import type { RawFigure } from './records.js';

/** A passive two-port of the bench. Port 1 faces the noise source. */
export interface BenchNetwork {
  file: string;
  network: Network;
}

/** What lies between the planes of a noise figure measurement and the device. */
export interface NoiseBench {
  input?: BenchNetwork;
  output?: BenchNetwork;
  /** Of the networks, in kelvin; the device's ambient if absent. */
  temperature?: number;
}

const THRU = ComplexMatrix.of([
  [0, 1],
  [1, 0],
]);

export function benchNetwork(
  measurements: readonly Measurement[],
  role: Role,
): BenchNetwork | undefined {
  const found = measurements.flatMap(({ file, sweeps }) =>
    sweeps.filter((sweep) => sweep.role === role).map((network) => ({ file, network })),
  );
  if (found.length > 1) {
    throw new InputError(`both ${found[0].file} and ${found[1].file} are given as the ${role}`);
  }
  const bad = found.find(({ network }) => network.z0.length !== 2);
  if (bad) throw new InputError(`the ${role} must be a two-port`, { file: bad.file });
  return found.at(0);
}

/**
 * The figures of the device alone, and the sources that it saw, by Friis's formula with each
 * available gain at its stage's own source. NaN where more noise is removed than was measured.
 */
export function atTheDevice(
  figures: readonly RawFigure[],
  { input, output, temperature }: NoiseBench,
  fet: BiasedFet,
): FigureReading[] {
  const grid = frequenciesOf(figures);
  const [before, after] = [input, output].map((part) => matricesOn(grid, part));
  return figures.map(({ hertz, gamma, nfDb }) => {
    if (!input && !output) return { hertz, source: gammaToAdmittance(gamma), nfDb };
    const device = toS('Y', fet.embeddingAt(hertz).surroundings.y, [50, 50]);
    const seen = outputReflection(before(hertz), gamma);
    const [first, last] = [
      availableGain(before(hertz), gamma),
      availableGain(after(hertz), outputReflection(device, seen)),
    ].map((gain) => lossyStage(gain, temperature ?? fet.ambient));
    const behind = (last.factor - 1) / availableGain(device, seen);
    const factor = 1 + (fromDb(nfDb) - first.factor) * first.gain - behind;
    return { hertz, source: gammaToAdmittance(seen), nfDb: toDb(factor) };
  });
}

function matricesOn(grid: Float64Array, part?: BenchNetwork): (hertz: number) => ComplexMatrix {
  if (!part) return () => THRU;
  try {
    const network = renormalise(interpolateNetwork(part.network, grid), STANDARD_IMPEDANCE);
    const matrices = new Map(Array.from(grid, (hertz, point) => [hertz, sAt(network, point)]));
    return (hertz) => matrices.get(hertz) ?? THRU;
  } catch (error) {
    throw error instanceof InputError ? error.inFile(part.file) : error;
  }
}

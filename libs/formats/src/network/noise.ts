import { checkLimit, count, engineering, InputError } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import type { NoiseParameters } from 'pinchoff/rf';
import type { Reading } from '../reading.js';
import { checkFrequencies, risingOrder } from './raw-network.js';

export interface NoiseRow {
  frequency: number;
  nfminDb: number;
  gammaOpt: Complex;
  /** In ohms. */
  rn: number;
  /** The impedance that `gammaOpt` is against. */
  reference: Complex;
  line?: number;
}

/** Noise parameters against `z0`. Unphysical rows are flagged, and kept. */
export function toNoise(given: NoiseRow[], z0: number, reading: Reading): NoiseParameters {
  const [{ line }] = given;
  checkLimit(reading.limits, 'frequencies', given.length, { line });
  const frequency = Float64Array.from(given, (row) => row.frequency);
  checkFrequencies(frequency, line);
  const order = risingOrder(frequency, 'noise frequencies', reading, line);
  const rows = (order?.map((point) => given[point]) ?? given).map((row) => against(row, z0));
  const unphysical = rows.filter((row) => fault(row, z0));
  if (unphysical.length > 0) {
    const [first] = unphysical;
    reading.warn(
      `unphysical noise parameters at ${count(unphysical.length, 'frequency', 'frequencies')}; ` +
        `at ${engineering(first.frequency, 'Hz')}, ${fault(first, z0) ?? ''}`,
      first.line,
    );
  }
  return {
    frequency: Float64Array.from(rows, (row) => row.frequency),
    nfminDb: Float64Array.from(rows, (row) => row.nfminDb),
    gammaOpt: Float64Array.from(rows.flatMap(({ gammaOpt }) => [gammaOpt.re, gammaOpt.im])),
    rn: Float64Array.from(rows, (row) => row.rn),
  };
}

function against(row: NoiseRow, z0: number): NoiseRow {
  const { reference, gammaOpt: gamma, line } = row;
  // Zopt = Zr (1 + gamma) / (1 - gamma), kept as a fraction so that an open circuit is no special case.
  const [over, under] = [reference.mul(gamma.add(1)), Complex.ONE.sub(gamma).mul(z0)];
  const unchanged = reference.re === z0 && reference.im === 0;
  const gammaOpt = unchanged ? gamma : over.sub(under).div(over.add(under));
  if (!gammaOpt.isFinite() || !Number.isFinite(row.nfminDb + row.rn)) {
    const where = engineering(row.frequency, 'Hz');
    throw new InputError(`a noise parameter at ${where} is missing or not finite`, { line });
  }
  return { ...row, gammaOpt };
}

function fault({ nfminDb, gammaOpt, rn }: NoiseRow, z0: number): string | undefined {
  if (nfminDb < 0) return 'NFmin is below 0 dB';
  if (rn < 0) return 'Rn is negative';
  if (gammaOpt.abs() > 1) return '|Gamma_opt| is above 1';
  const gOpt = (1 - gammaOpt.abs() ** 2) / gammaOpt.add(1).abs() ** 2 / z0;
  // A correlation coefficient cannot exceed 1. The margin is for rounded values.
  if (10 ** (nfminDb / 10) - 1 > 1.02 * 4 * rn * gOpt + 1e-9) return 'Fmin - 1 exceeds 4 Rn Gopt';
  return undefined;
}

import type { Bias, NoiseParameters } from 'pinchoff/rf';
import type { Sweep } from '../contents.js';
import type { LabelledSweep, Measurement, Role } from '../measurement.js';

type Pair = [re: number, im: number];

export interface InspectedSweep extends Pick<Sweep, 'bias' | 'variables' | 'z0'> {
  role: Role;
  frequency: number[];
  /** By frequency, row and column. */
  s: Pair[][][];
  noise?: { frequency: number[]; nfminDb: number[]; gammaOpt: Pair[]; rn: number[] };
}

export interface Inspection extends Omit<Measurement, 'sweeps' | 'tables'> {
  sweeps: InspectedSweep[];
  tables: { role: Role; bias: Bias; columns: Record<string, number[]> }[];
}

/** A measurement as plain JSON: SI units, and complex numbers as `[re, im]`. */
export function inspection({ sweeps, tables, ...described }: Measurement): Inspection {
  return {
    ...described,
    sweeps: sweeps.map(inspectSweep),
    tables: tables.map(({ role, bias, columns }) => ({
      role,
      bias,
      columns: Object.fromEntries(
        Object.entries(columns).map(([name, values]) => [name, Array.from(values)]),
      ),
    })),
  };
}

export function inspectSweep({
  role,
  bias,
  variables,
  frequency,
  z0,
  s,
  noise,
}: LabelledSweep): InspectedSweep {
  const ports = z0.length;
  const matrices = Array.from(frequency, (_, point) =>
    z0.map((__, row) => z0.map((___, column) => pairAt(s, (point * ports + row) * ports + column))),
  );
  const sweep = { role, bias, variables, frequency: Array.from(frequency), z0, s: matrices };
  return noise ? { ...sweep, noise: inspectNoise(noise) } : sweep;
}

function inspectNoise({
  frequency,
  nfminDb,
  gammaOpt,
  rn,
}: NoiseParameters): InspectedSweep['noise'] {
  return {
    frequency: Array.from(frequency),
    nfminDb: Array.from(nfminDb),
    gammaOpt: Array.from(frequency, (_, point) => pairAt(gammaOpt, point)),
    rn: Array.from(rn),
  };
}

function pairAt(values: Float64Array, index: number): Pair {
  return [values[2 * index], values[2 * index + 1]];
}

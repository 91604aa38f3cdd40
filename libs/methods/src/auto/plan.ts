import { hasNoiseData } from 'pinchoff/fet';
import type { Measurement, Role } from 'pinchoff/formats';
import { groupBy } from 'pinchoff/numerics';
import type { Bias } from 'pinchoff/rf';
import { canCalibrate } from '../measurement/calibrate/method.js';
import { canDeembed } from '../measurement/deembed.js';
import type { StepName } from './step.js';

/** Distinct voltages that a device needs before a surface over bias means anything. */
const LEAST_VOLTAGES = { compact: { vgs: 3, vds: 3 }, neural: { vgs: 8, vds: 5 } };

export function rolesIn({ sweeps, tables }: Measurement): Role[] {
  return [...sweeps, ...tables].map(({ role }) => role);
}

export function holds(measurements: readonly Measurement[], ...roles: Role[]): boolean {
  return measurements.some((measurement) =>
    rolesIn(measurement).some((role) => roles.includes(role)),
  );
}

/** For each step, whether some measurements support it, and what it lacks if they do not. */
export const NEEDS: Record<
  StepName,
  { met: (measurements: readonly Measurement[]) => boolean; lack: string }
> = {
  calibrate: { met: canCalibrate, lack: 'calibration standards or error terms' },
  deembed: { met: canDeembed, lack: 'an open and a short, or fixture networks' },
  'small-signal': {
    met: (measurements) => holds(measurements, 'hot'),
    lack: 'biased S-parameters',
  },
  noise: { met: hasNoiseData, lack: 'noise data' },
  'large-signal': {
    met: (measurements) => spansBias(measurements, LEAST_VOLTAGES.compact),
    lack: 'I-V curves, or S-parameters over both gate and drain voltage',
  },
  neural: {
    met: (measurements) => spansBias(measurements, LEAST_VOLTAGES.neural),
    lack: `at least ${LEAST_VOLTAGES.neural.vgs} gate and ${LEAST_VOLTAGES.neural.vds} drain voltages`,
  },
};

function spansBias(
  measurements: readonly Measurement[],
  least: Record<'vgs' | 'vds', number>,
): boolean {
  return [...groupBy(measurements, ({ labels }) => labels.device).values()].some((device) =>
    (['vgs', 'vds'] as const).every(
      (name) => new Set(device.flatMap((one) => voltages(one, name))).size >= least[name],
    ),
  );
}

function voltages({ sweeps, tables }: Measurement, name: keyof Bias): number[] {
  const swept = sweeps.filter(({ role }) => role === 'hot').flatMap(({ bias }) => bias[name] ?? []);
  const curves = tables
    .filter(({ role }) => role === 'iv')
    .flatMap(({ columns, bias }) =>
      name in columns ? Array.from(columns[name]) : (bias[name] ?? []),
    );
  return [...swept, ...curves];
}

import type { DriveSweep } from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { groupBy, spread } from 'pinchoff/numerics';
import { drivesOf, setupKey } from '../../large-signal/drives.js';
import { POWER_ROLES } from '../../large-signal/power.js';

/** Each point costs a harmonic balance at every step of training. */
const MOST_POINTS = 16;
const MOST_SWEEPS = 8;

/** The one-tone power measurements to train on. The report compares them all, and two tones too. */
export function driveSweepsIn(measurements: readonly Measurement[]): DriveSweep[] {
  const drives = measurements
    .flatMap((measurement) =>
      measurement.tables
        .filter(({ role }) => POWER_ROLES.includes(role))
        .flatMap((table) => drivesOf(table, measurement, [])),
    )
    .filter(({ tones, measured }) => tones.length === 1 && measured.poutDbm !== undefined);
  const sweeps = spread([...groupBy(drives, setupKey).values()], MOST_SWEEPS);
  return sweeps.map((sweep) => {
    const [{ vgs, vds, tones, source, load }] = sweep;
    const rising = sweep.toSorted((a, b) => a.pinDbm - b.pinDbm);
    return {
      ...{ bias: { vgs, vds }, hertz: tones[0] },
      source: [source.re, source.im],
      load: [load.re, load.im],
      points: spread(rising, Math.floor(MOST_POINTS / sweeps.length)).map(
        ({ pinDbm, measured }) => ({
          pinDbm,
          levelsDbm: [measured.poutDbm, measured.pout2Dbm, measured.pout3Dbm].map(
            (dbm) => dbm ?? null,
          ),
        }),
      ),
    };
  });
}

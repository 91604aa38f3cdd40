import { ConvergenceError, HarmonicBalance, type Model, type SteadyState } from 'pinchoff/circuit';
import { count, ignoreProgress, type ProgressListener, type Warning } from 'pinchoff/core';
import type { Measurement, Role } from 'pinchoff/formats';
import { Complex, extent, groupBy, rms } from 'pinchoff/numerics';
import { fromDbm } from 'pinchoff/rf';
import type { Plot } from '../plot.js';
import type { ResultTable } from '../result.js';
import { type Drive, drivesOf, LINE_NAMES, LINES, misses, setupKey } from './drives.js';
import { plotsOf, SECTION } from './power-plots.js';

export const POWER_ROLES: readonly Role[] = ['power-sweep', 'two-tone', 'load-pull', 'source-pull'];

export interface PowerComparison {
  /** RMS differences in decibels: `poutDb`, `pout2Db`, `pout3Db` and `im3Db`, where measured. */
  errors: Record<string, number>;
  plots: Plot[];
  tables: ResultTable[];
  warnings: Warning[];
}

/** Runs harmonic balance at each measured power, and sets the two side by side. */
export function comparePower(
  model: Model,
  measurements: readonly Measurement[],
  progress: ProgressListener = ignoreProgress,
): PowerComparison {
  const warnings: Warning[] = [];
  const sets = measurements.flatMap((measurement) =>
    measurement.tables
      .filter(({ role }) => POWER_ROLES.includes(role))
      .map((table) => ({
        measurement,
        role: table.role,
        drives: drivesOf(table, measurement, warnings),
      })),
  );
  const plots: Plot[] = [];
  const rows: ResultTable['rows'] = [];
  sets.forEach(({ measurement: { file, labels }, role, drives }, index) => {
    const tick = (): void =>
      progress({ fraction: index / sets.length, message: 'comparing powers' });
    const failures = solveAll(model, drives, labels.temperature ?? model.temperature, tick);
    if (failures.length > 0) {
      const lost = `${count(failures.length, 'point')} of ${drives.length} could not be compared`;
      warnings.push({ file, message: `${lost}; first, ${failures[0]}` });
    }
    plots.push(...plotsOf(`${model.device}, ${file}`, role, drives));
    for (const line of LINE_NAMES) {
      const found = misses(drives, line);
      if (found.length > 0)
        rows.push([file, LINES[line], found.length, rms(found), extent(found.map(Math.abs))[1]]);
    }
  });
  const all = sets.flatMap(({ drives }) => drives);
  const errors = LINE_NAMES.flatMap((line) => {
    const found = misses(all, line);
    return found.length > 0 ? [[line.replace('Dbm', 'Db'), rms(found)] as const] : [];
  });
  const columns = [
    ...['File', 'Line', 'Points'].map((label) => ({ label })),
    ...['RMS difference', 'Greatest difference'].map((label) => ({ label, unit: 'dB' })),
  ];
  const table = {
    title: `${model.device}: the model against measured powers`,
    section: SECTION,
    columns,
    rows,
  };
  return {
    errors: Object.fromEntries(errors),
    plots,
    tables: rows.length > 0 ? [table] : [],
    warnings,
  };
}

/** Fills in what the model gives, and says why wherever it gives nothing. */
function solveAll(
  model: Model,
  drives: Drive[],
  temperature: number | undefined,
  tick: () => void,
): string[] {
  const failures: string[] = [];
  for (const alike of groupBy(drives, setupKey).values()) {
    const { vgs, vds, tones, source, load } = alike[0];
    // A tuner's setting is known at the fundamental alone.
    const tuned = (gamma: Complex) => (hertz: number) =>
      Math.abs(hertz / tones[0] - 1) < 0.4 ? gamma : Complex.ZERO;
    const setup = {
      bias: { vgs, vds },
      temperature,
      tones,
      source: tuned(source),
      load: tuned(load),
    };
    let balance: HarmonicBalance | undefined;
    let near: SteadyState | undefined;
    for (const drive of alike.toSorted((a, b) => a.pinDbm - b.pinDbm)) {
      try {
        balance ??= new HarmonicBalance(model.circuit, { ...setup, onIteration: tick });
        near = balance.solve(drive.pinDbm, near);
        drive.modelled = levelsOf(near, drive);
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        failures.push(error.reason);
      }
    }
  }
  return failures;
}

function levelsOf(state: SteadyState, { tones, pinDbm }: Drive): Drive['modelled'] {
  const [first, second = first] = tones;
  const output = tones.reduce((watts, hertz) => watts + fromDbm(state.outputDbm(hertz)), 0);
  return {
    poutDbm: state.outputDbm(first),
    pout2Dbm: state.outputDbm(2 * first),
    pout3Dbm: state.outputDbm(3 * first),
    im3Dbm: state.outputDbm(2 * first - second),
    pae: (output - tones.length * fromDbm(pinDbm)) / state.supplyWatts,
  };
}

import { ConvergenceError, HarmonicBalance, type Model, type SteadyState } from 'pinchoff/circuit';
import {
  count,
  engineering,
  ignoreProgress,
  type ProgressListener,
  type Warning,
} from 'pinchoff/core';
import type { LabelledTable, Measurement, Role } from 'pinchoff/formats';
import { Complex, extent, groupBy, mean } from 'pinchoff/numerics';
import { describeBias, fromDbm } from 'pinchoff/rf';
import { type Plot, series } from '../plot.js';
import type { ResultTable } from '../result.js';

export const POWER_ROLES: readonly Role[] = ['power-sweep', 'two-tone', 'load-pull', 'source-pull'];

export interface PowerComparison {
  /** RMS differences in decibels: `poutDb`, `pout2Db`, `pout3Db` and `im3Db`, where measured. */
  errors: Record<string, number>;
  plots: Plot[];
  tables: ResultTable[];
  warnings: Warning[];
}

const LINES = {
  poutDbm: 'Fundamental',
  pout2Dbm: 'Second harmonic',
  pout3Dbm: 'Third harmonic',
  im3Dbm: 'IM3',
} as const;
type Line = keyof typeof LINES;
const LINE_NAMES = Object.keys(LINES) as Line[];

/** Of the carrier, where a file does not give the second tone. */
const USUAL_SPACING = 0.005;
const MOST_POINTS = 400;
const SECTION = 'Power';

/** One row of a power measurement. */
interface Drive {
  vgs: number;
  vds: number;
  tones: number[];
  source: Complex;
  load: Complex;
  pinDbm: number;
  measured: Partial<Record<Line | 'pae', number>>;
  modelled?: Record<Line | 'pae', number>;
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

const rms = (values: number[]): number => Math.sqrt(mean(values.map((value) => value * value)));

function misses(drives: readonly Drive[], line: Line): number[] {
  return drives.flatMap(({ measured, modelled }) => {
    const level = measured[line];
    return level === undefined || !modelled ? [] : [modelled[line] - level];
  });
}

export function drivesOf(
  table: LabelledTable,
  { file, extras }: Measurement,
  warnings: Warning[],
): Drive[] {
  const columns: Partial<Record<string, Float64Array>> = table.columns;
  const constants: Partial<Record<string, number>> = {
    ...table.bias,
    frequency: Number(extras.frequency_hz),
  };
  const needed = { vgs: 'Vgs', vds: 'Vds', frequency: 'frequency', pinDbm: 'input power' };
  const missing = Object.entries(needed).filter(
    ([name]) => !columns[name] && !Number.isFinite(constants[name]),
  );
  if (missing.length > 0 || !columns.pinDbm) {
    const what = missing.map(([, words]) => words).join(' and no ');
    warnings.push({
      file,
      message: `its powers were not compared with the model: it gives no ${what}`,
    });
    return [];
  }
  const spacing = Number(extras.spacing_hz);
  if (table.role === 'two-tone' && !(spacing > 0)) {
    const message = `the tones were taken to be ${100 * USUAL_SPACING}% apart; the manifest's spacing_hz can say otherwise`;
    warnings.push({ file, message });
  }
  const stride = Math.ceil(columns.pinDbm.length / MOST_POINTS);
  return Array.from(columns.pinDbm).flatMap((pinDbm, row) => {
    const at = (name: string): number | undefined => {
      const value = columns[name]?.[row] ?? constants[name];
      return Number.isFinite(value) ? value : undefined;
    };
    const [vgs, vds, hertz] = ['vgs', 'vds', 'frequency'].map(at);
    if (
      vgs === undefined ||
      vds === undefined ||
      !hertz ||
      !Number.isFinite(pinDbm) ||
      row % stride
    )
      return [];
    const gamma = (side: string): Complex =>
      new Complex(at(`${side}GammaRe`) ?? 0, at(`${side}GammaIm`) ?? 0);
    const tones =
      table.role === 'two-tone' ? [hertz, hertz + (spacing || USUAL_SPACING * hertz)] : [hertz];
    const measured = Object.fromEntries([...LINE_NAMES, 'pae'].map((name) => [name, at(name)]));
    const gain = at('gainDb');
    measured.poutDbm ??= gain === undefined ? undefined : pinDbm + gain;
    if (tones.length === 1) measured.im3Dbm = undefined;
    return [{ vgs, vds, tones, source: gamma('source'), load: gamma('load'), pinDbm, measured }];
  });
}

export function setupKey({ vgs, vds, tones, source, load }: Drive): string {
  return [vgs, vds, ...tones, source.re, source.im, load.re, load.im].join();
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

const MOST_SWEEPS_PLOTTED = 4;

function plotsOf(name: string, role: Role, drives: readonly Drive[]): Plot[] {
  if (role === 'load-pull' || role === 'source-pull')
    return pullPlots(name, role === 'load-pull' ? 'load' : 'source', drives);
  return [...groupBy(drives, setupKey).values()]
    .slice(0, MOST_SWEEPS_PLOTTED)
    .flatMap((sweep): Plot[] => {
      const pin = sweep.map(({ pinDbm }) => pinDbm);
      const pair = (line: Line | 'pae', label: string, scale: number = 1): Plot['series'] =>
        sweep.some(({ measured }) => measured[line] !== undefined)
          ? [
              series(
                label,
                'points',
                pin,
                sweep.map(({ measured }) => scale * (measured[line] ?? NaN)),
              ),
              series(
                label,
                'line',
                pin,
                sweep.map(({ modelled }) => scale * (modelled?.[line] ?? NaN)),
              ),
            ]
          : [];
      const where = `${name}, ${engineering(sweep[0].tones[0], 'Hz')}, ${describeBias(sweep[0])}`;
      const frame = {
        kind: 'xy',
        section: SECTION,
        x: { label: 'Available power', unit: 'dBm' },
      } as const;
      return [
        {
          ...frame,
          title: `${where}: output`,
          y: { label: 'Output power', unit: 'dBm' },
          series: LINE_NAMES.flatMap((line) => pair(line, LINES[line])),
        },
        {
          ...frame,
          title: `${where}: efficiency`,
          y: { label: 'PAE', unit: '%' },
          series: pair('pae', 'PAE', 100),
        },
      ].filter((plot) => plot.series.length > 0);
    });
}

function pullPlots(name: string, side: 'load' | 'source', drives: readonly Drive[]): Plot[] {
  const compared = drives.filter((drive) => misses([drive], 'poutDbm').length > 0);
  if (compared.length === 0) return [];
  const [x, y] = (['re', 'im'] as const).map((part) => compared.map((drive) => drive[side][part]));
  return [
    {
      ...{ kind: 'map', section: SECTION, title: `${name}: the model's output less the measured` },
      x: { label: `Real part of the ${side}'s reflection`, unit: '' },
      y: { label: 'Imaginary part', unit: '' },
      z: { label: 'Difference', unit: 'dB' },
      series: [{ name: 'Difference', style: 'points', x, y, z: misses(compared, 'poutDbm') }],
    },
  ];
}

import { type Complex, median, SingularMatrixError } from 'pinchoff/numerics';
import { fromS, sAt } from 'pinchoff/rf';
import type { Sweep, Table } from '../contents.js';
import type { Role } from '../measurement.js';
import type { Quantity } from '../quantities.js';
import { varies } from '../columns/rows.js';

/** Below this drain voltage a FET is cold. */
const COLD_VOLTS = 0.02;
/** A gate current that shows the junction to be well on. */
const FORWARD_AMPS = 1e-4;
/** An output conductance that is only leakage. */
const PINCHED_SIEMENS = 2e-4;
/** The pads of an on-wafer open are smaller than this; a pinched-off FET with its pads is not. */
const OPEN_FARADS = 50e-15;
const CLEAR_HERTZ = 1e9;

/** A two-port at the low end of its sweep, where it is simplest. Medians ride out a bad point. */
export interface LowBand {
  s21: number;
  s12: number;
  /** |S21 - S12|. */
  asymmetry: number;
  /** Real parts. */
  s11: number;
  s22: number;
  /** Absent where there is no Y matrix. */
  y?: { g11: number; b11: number; g22: number; b22: number };
}

export function lowBand(sweep: Sweep): LowBand {
  const first = sweep.frequency[0] === 0 && sweep.frequency.length > 1 ? 1 : 0;
  const frequency = sweep.frequency.subarray(first, first + 3);
  const matrices = Array.from(frequency, (_, k) => sAt(sweep, first + k));
  const typical = (
    row: number,
    column: number,
    part: (z: Complex) => number,
    of = matrices,
  ): number => median(of.map((matrix) => part(matrix.at(row, column))));
  const band = {
    s21: typical(1, 0, (z) => z.abs()),
    s12: typical(0, 1, (z) => z.abs()),
    asymmetry: median(matrices.map((s) => s.at(1, 0).sub(s.at(0, 1)).abs())),
    s11: typical(0, 0, (z) => z.re),
    s22: typical(1, 1, (z) => z.re),
  };
  try {
    const ys = matrices.map((s) => fromS('Y', s, sweep.z0));
    const [g11, g22] = [0, 1].map((port) => typical(port, port, (z) => z.re, ys));
    const [b11, b22] = [0, 1].map((port) => typical(port, port, (z) => z.im, ys));
    return { ...band, y: { g11, b11, g22, b22 } };
  } catch (error) {
    if (error instanceof SingularMatrixError) return band;
    throw error;
  }
}

/** At 10 MHz a small capacitance is lost in the noise, so it is read as near 1 GHz as there are points. */
function inputCapacitance(sweep: Sweep): number {
  const { frequency, z0 } = sweep;
  const clear = frequency.findIndex((hertz) => hertz >= CLEAR_HERTZ);
  const first = Math.max(0, Math.min(clear < 0 ? Infinity : clear, frequency.length - 3));
  const each = Array.from(frequency.subarray(first, first + 3), (hertz, k) => {
    const reflection = sAt(sweep, first + k).at(0, 0);
    return reflection.neg().add(1).div(reflection.add(1)).im / (2 * Math.PI * hertz * z0[0]);
  });
  return median(each.filter(Number.isFinite));
}

/** The role of a sweep, by its bias and its S-parameters. `isDevice` rules out the dummies. */
export function sweepRole(sweep: Sweep, isDevice: boolean): Role {
  if (sweep.z0.length !== 2) return 'other';
  const { vgs, vds, ig, id } = sweep.bias;
  if (vds !== undefined && Math.abs(vds) >= COLD_VOLTS) return 'hot';
  const band = lowBand(sweep);
  const active = band.asymmetry > 0.03 + 0.1 * Math.min(band.s21, band.s12);
  const conducting = ig !== undefined && ig >= FORWARD_AMPS && (vgs ?? 1) > 0;
  if (conducting && (vds !== undefined || !active)) return 'forward';
  if (active && vds === undefined) return 'hot';
  const { y } = band;
  const blocking = y && y.g22 < Math.max(PINCHED_SIEMENS, 0.2 * y.b22) && y.b22 > -PINCHED_SIEMENS;
  if (isDevice || [vgs, vds, id].some((value) => value !== undefined)) {
    if (blocking) return 'pinchoff';
    // With the channel open and no gate current, the whole transistor model applies.
    const gateConducts = y && ig === undefined && (vgs ?? 1) > 0 && y.g11 > Math.max(2e-3, y.b11);
    return gateConducts ? 'forward' : 'hot';
  }
  if (blocking && band.s11 > 0.5)
    return inputCapacitance(sweep) < OPEN_FARADS ? 'open' : 'pinchoff';
  return band.s11 < -0.93 && band.s22 < -0.93 && band.s21 < 0.2 ? 'short' : 'other';
}

/** The role of a table, by its columns. `words` are those of its file's name. */
export function tableRole({ columns }: Table, words: string): Role {
  const has = (...names: Quantity[]): boolean => names.some((name) => name in columns);
  if (/\berror ?terms\b/.test(words)) return 'error-terms';
  if (has('currentNoise')) return 'flicker';
  if (has('yDb', 'hotDbm', 'generatorDbm', 'noiseDbm')) return 'y-factor';
  if (has('enrDb') && !has('nfDb')) return 'enr';
  if (has('nfDb') && has('frequency', 'sourceGammaRe'))
    return isTuned(columns, 'source') ? 'tuner' : 'f50';
  if (has('poutDbm', 'pae', 'gainDb', 'drainEfficiency')) {
    if (isTuned(columns, 'load')) return 'load-pull';
    if (isTuned(columns, 'source')) return 'source-pull';
  }
  if (has('im3Dbm')) return 'two-tone';
  if (has('pinDbm') && has('poutDbm', 'gainDb')) return 'power-sweep';
  if (has('capacitance')) return 'cv';
  if (has('voltage') && has('current')) return 'diode-iv';
  if (!has('vgs', 'vds')) return 'other';
  const cold = !has('vds') || columns.vds.every((volts) => Math.abs(volts) < COLD_VOLTS);
  if (has('ig') && !varies(columns.vds) && (!has('id') || (has('vds') && cold))) return 'gate-iv';
  return has('id') ? 'iv' : 'other';
}

/** Whether some frequency was measured at several impedances. */
function isTuned(columns: Table['columns'], side: 'load' | 'source'): boolean {
  if (!(`${side}GammaRe` in columns)) return false;
  const [re, im] = [columns[`${side}GammaRe`], columns[`${side}GammaIm`]];
  const firstRows = new Map<number, number>();
  return re.some((_, row) => {
    const hertz = 'frequency' in columns ? columns.frequency[row] : 0;
    const first = firstRows.get(hertz) ?? row;
    firstRows.set(hertz, first);
    return Math.hypot(re[row] - re[first], im[row] - im[first]) > 0.02;
  });
}

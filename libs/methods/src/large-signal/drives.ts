import type { Warning } from 'pinchoff/core';
import type { LabelledTable, Measurement } from 'pinchoff/formats';
import { Complex } from 'pinchoff/numerics';

export const LINES = {
  poutDbm: 'Fundamental',
  pout2Dbm: 'Second harmonic',
  pout3Dbm: 'Third harmonic',
  im3Dbm: 'IM3',
} as const;
export type Line = keyof typeof LINES;
export const LINE_NAMES = Object.keys(LINES) as Line[];

/** Of the carrier, where a file does not give the second tone. */
const USUAL_SPACING = 0.005;
const MOST_POINTS = 400;

/** One row of a power measurement. */
export interface Drive {
  vgs: number;
  vds: number;
  tones: number[];
  source: Complex;
  load: Complex;
  pinDbm: number;
  measured: Partial<Record<Line | 'pae', number>>;
  modelled?: Record<Line | 'pae', number>;
}

export function misses(drives: readonly Drive[], line: Line): number[] {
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

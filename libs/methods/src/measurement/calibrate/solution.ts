import type { Measurement } from 'pinchoff/formats';
import type { Complex } from 'pinchoff/numerics';
import { type Calibration, type ErrorTerms, type TermName, toDb } from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { complexSeries, type Plot } from '../../plot.js';
import { curves, drawnPoints, frequencyColumn } from '../findings.js';

export const SECTION = 'Calibration';

/** What any technique gives. */
export interface Solution extends Calibration {
  /** Standards that were partly unknown, so that correcting them shows something. */
  checks?: Measurement[];
  /** Other terms to correct some of those with. */
  termsFor?: Map<Measurement, ErrorTerms>;
  findings?: MethodOutput;
}

export function reflectPlot(reflect: readonly (Complex | undefined)[]): Plot {
  const points = drawnPoints(reflect.length).flatMap((point) => reflect[point] ?? []);
  return {
    kind: 'smith',
    title: 'The reflect, as found',
    section: SECTION,
    series: [complexSeries('Reflect', 'line', points)],
  };
}

const TERM_PLOTS: [string, TermName[]][] = [
  ['Directivity and match', ['edf', 'edr', 'esf', 'esr', 'elf', 'elr']],
  ['Tracking and isolation', ['erf', 'err', 'etf', 'etr', 'exf', 'exr']],
];

export function termPlots({ frequency, known, points }: ErrorTerms): Plot[] {
  return TERM_PLOTS.flatMap(([title, names]) => {
    const columns = names
      .filter((name) => known.includes(name))
      .map((name) => ({
        label: name.toUpperCase(),
        values: points.map((terms) => toDb(terms[name].abs2())),
      }));
    return curves(
      title,
      SECTION,
      frequencyColumn(frequency),
      { label: 'Magnitude', unit: 'dB' },
      columns,
    );
  });
}

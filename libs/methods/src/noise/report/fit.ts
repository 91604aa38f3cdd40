import { NOISE_MODELS, type NoiseExtraction, noiseRowsOf } from 'pinchoff/fet';
import { admittanceToGamma, describeBias, noiseFactor, type NoisePoint, toDb } from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import {
  type Axis,
  complexSeries,
  FREQUENCY_AXIS,
  type Plot,
  type Series,
  series,
} from '../../plot.js';
import type { ResultTable } from '../../result.js';
import { noiseGridOf, type ShippedBias } from '../sweeps.js';
import {
  BIAS_COLUMN,
  cell,
  FREQUENCY_COLUMN,
  noiseCells,
  noiseColumns,
  shown,
  thinned,
} from './cells.js';

const SECTION = 'Noise fit';

interface Trace {
  name: string;
  style: Series['style'];
  rows: { hertz: number; noise: NoisePoint }[];
}

/** The models side by side, and the four parameters measured against modelled. */
export function fitReport(
  name: string,
  extraction: NoiseExtraction,
  shipped: readonly ShippedBias[],
): MethodOutput {
  const biases = shown(shipped.filter(({ measured }) => measured));
  const traces = biases
    .flatMap((bias): Trace[] => {
      const label = describeBias(bias.fet.bias);
      const modelled = thinned(noiseGridOf(bias) ?? []).map((hertz) => ({
        hertz,
        noise: bias.noiseAt(hertz),
      }));
      return [
        { name: label, style: 'points', rows: measuredRows(bias) },
        { name: label, style: 'line', rows: modelled },
      ];
    })
    .filter(({ rows }) => rows.length > 0);
  const against = (y: Axis, of: (noise: NoisePoint) => number): Plot => ({
    title: `${name}: ${y.label}`,
    section: SECTION,
    kind: 'xy',
    x: FREQUENCY_AXIS,
    y,
    series: traces.map(({ name: label, style, rows }) =>
      series(
        label,
        style,
        rows.map(({ hertz }) => hertz),
        rows.map(({ noise }) => of(noise)),
      ),
    ),
  });
  const optimum = traces.map(({ name: label, style, rows }) =>
    complexSeries(
      label,
      style,
      rows.map(({ noise }) => admittanceToGamma(noise.yOpt)),
    ),
  );
  return {
    tables: [comparisonTable(name, extraction), parameterTable(name, biases)].filter(
      ({ rows }) => rows.length > 0,
    ),
    plots: [
      against({ label: 'NFmin', unit: 'dB' }, ({ fmin }) => toDb(fmin)),
      against({ label: 'Rn', unit: 'ohm' }, ({ rn }) => rn),
      { title: `${name}: Gamma_opt`, section: SECTION, kind: 'smith', series: optimum },
      ...fiftyOhmPlot(name, shown(shipped.filter(({ measured }) => measured?.readings.f50.length))),
    ],
  };
}

function measuredRows({ measured }: ShippedBias): Trace['rows'] {
  return measured ? thinned(noiseRowsOf(measured.readings)) : [];
}

function comparisonTable(name: string, { candidates }: NoiseExtraction): ResultTable {
  return {
    title: `${name}: noise models compared (RMS misses)`,
    section: SECTION,
    columns: [
      { label: 'Model' },
      { label: 'Kept' },
      { label: 'Physical' },
      { label: 'NFmin', unit: 'dB' },
      { label: 'Rn', unit: '%' },
      { label: 'Gamma_opt' },
      { label: 'Noise figures', unit: 'dB' },
      { label: 'For each bias' },
      { label: 'For all' },
    ],
    rows: candidates.map(({ name: model, kept, physical, errors, own, shared }) => [
      NOISE_MODELS[model].title,
      ...[kept, physical].map((yes) => (yes ? 'yes' : 'no')),
      ...[errors.nfminDb, errors.rn && 100 * errors.rn, errors.gammaOpt, errors.nfDb].map(cell),
      ...[own, shared].map((names) => names.join(', ')),
    ]),
  };
}

function parameterTable(name: string, biases: readonly ShippedBias[]): ResultTable {
  return {
    title: `${name}: noise parameters`,
    section: SECTION,
    columns: [
      BIAS_COLUMN,
      { label: 'From' },
      FREQUENCY_COLUMN,
      ...noiseColumns('measured'),
      ...noiseColumns('model'),
    ],
    rows: biases.flatMap((bias) => {
      const solved = new Set(bias.measured?.readings.lane);
      return measuredRows(bias).map((row) => [
        describeBias(bias.fet.bias),
        solved.has(row) ? 'tuner' : 'file',
        row.hertz,
        ...noiseCells(row.noise),
        ...noiseCells(bias.noiseAt(row.hertz)),
      ]);
    }),
  };
}

function fiftyOhmPlot(name: string, biases: readonly ShippedBias[]): Plot[] {
  const lines = biases.flatMap(({ fet, measured, noiseAt }) => {
    const readings = thinned(measured?.readings.f50 ?? []);
    const [label, frequency] = [describeBias(fet.bias), readings.map(({ hertz }) => hertz)];
    const modelled = readings.map(({ hertz, source }) => toDb(noiseFactor(noiseAt(hertz), source)));
    return [
      series(
        label,
        'points',
        frequency,
        readings.map(({ nfDb }) => nfDb),
      ),
      series(label, 'line', frequency, modelled),
    ];
  });
  const y = { label: 'Noise figure', unit: 'dB' };
  const title = `${name}: noise figure near 50 ohm, at the device`;
  return lines.length > 0
    ? [{ title, section: SECTION, kind: 'xy', x: FREQUENCY_AXIS, y, series: lines }]
    : [];
}

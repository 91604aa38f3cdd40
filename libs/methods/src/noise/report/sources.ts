import {
  type BiasLaw,
  deembeddedTraces,
  describeLaw,
  lawAt,
  NOISE_COEFFICIENTS,
  type NoiseCoefficient,
  type NoiseExtraction,
  type NoisyBias,
} from 'pinchoff/fet';
import { groupBy, linspace } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { type Axis, FREQUENCY_AXIS, type Plot, series } from '../../plot.js';
import type { ResultTable } from '../../result.js';
import { BIAS_COLUMN, cell, FREQUENCY_COLUMN, shown, thinned } from './cells.js';

const SECTION = 'Intrinsic noise';
const TRACED = ['P', 'R', 'C', 'Cim', 'Tg', 'Td'] as const;
const LAW_POINTS = 25;

const axisOf = (label: NoiseCoefficient): Axis => ({ label, unit: NOISE_COEFFICIENTS[label].unit });

/** The de-embedded coefficients against frequency, where a sound model is flat, and against bias. */
export function sourcesReport(
  name: string,
  { laws }: NoiseExtraction,
  biases: readonly NoisyBias[],
): MethodOutput {
  const measured = biases.filter((bias) => bias.measured);
  const traces = shown(measured)
    .map((bias) => ({
      label: describeBias(bias.fet.bias),
      points: thinned(deembeddedTraces(bias)),
    }))
    .filter(({ points }) => points.length > 0);
  const againstFrequency = TRACED.map((coefficient): Plot => ({
    title: `${name}: de-embedded ${coefficient}`,
    section: SECTION,
    kind: 'xy',
    x: FREQUENCY_AXIS,
    y: axisOf(coefficient),
    series: traces.map(({ label, points }) =>
      series(
        label,
        'points',
        points.map(({ hertz }) => hertz),
        points.map((point) => point[coefficient]),
      ),
    ),
  }));
  const table: ResultTable = {
    title: `${name}: de-embedded noise, without leakage and low-frequency noise`,
    section: SECTION,
    columns: [BIAS_COLUMN, FREQUENCY_COLUMN, ...TRACED.map(axisOf)],
    rows: traces.flatMap(({ label, points }) =>
      points.map((point) => [label, point.hertz, ...TRACED.map((one) => cell(point[one]))]),
    ),
  };
  const fitted = Object.entries(laws) as [NoiseCoefficient, BiasLaw][];
  const lawTable: ResultTable = {
    title: `${name}: noise against bias`,
    section: SECTION,
    columns: [
      { label: 'Coefficient' },
      { label: 'Law, in SI units' },
      { label: 'RMS miss', unit: '%' },
    ],
    rows: fitted.map(([coefficient, law]) => [coefficient, describeLaw(law), 100 * law.error]),
  };
  return {
    tables: [lawTable, table].filter(({ rows }) => rows.length > 0),
    plots: [
      ...(traces.length > 0 ? againstFrequency : []),
      ...fitted.map(([coefficient, law]) => biasPlot(name, coefficient, law, measured)),
    ],
  };
}

function biasPlot(
  name: string,
  coefficient: NoiseCoefficient,
  law: BiasLaw,
  biases: readonly NoisyBias[],
): Plot {
  const known = biases.filter(({ estimates }) => coefficient in estimates);
  const currents = linspace(...law.id, LAW_POINTS);
  const levels = shown([...groupBy(known, ({ fet }) => Number(fet.bias.vds?.toPrecision(2)))]);
  return {
    title: `${name}: ${coefficient} against drain current`,
    section: SECTION,
    kind: 'xy',
    x: { label: 'Id', unit: 'A' },
    y: axisOf(coefficient),
    series: levels.flatMap(([vds, level]) => {
      const label = Number.isNaN(vds) ? coefficient : describeBias({ vds });
      return [
        series(
          label,
          'points',
          level.map(({ fet }) => fet.bias.id ?? NaN),
          level.map(({ estimates }) => estimates[coefficient].value),
        ),
        series(
          label,
          'line',
          currents,
          currents.map((id) => lawAt(law, { id, vds: vds || 0 })),
        ),
      ];
    }),
  };
}

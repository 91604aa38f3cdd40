import { engineering } from 'pinchoff/core';
import { configuredNoise, type SourceForm } from 'pinchoff/fet';
import { Complex, extent, linspace } from 'pinchoff/numerics';
import {
  admittanceToGamma,
  availableGain,
  describeBias,
  fromDb,
  noiseCircle,
  type NoisePoint,
  STANDARD_IMPEDANCE,
  toDb,
  toS,
} from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { complexSeries, FREQUENCY_AXIS, type Plot, series } from '../../plot.js';
import type { ResultTable } from '../../result.js';
import { noiseBandOf, noiseGridOf, type ShippedBias, usualGridOf } from '../sweeps.js';
import { BIAS_COLUMN, cell, FREQUENCY_COLUMN, noiseCells, noiseColumns, thinned } from './cells.js';

const SECTION = 'Noise design';
const CIRCLES_DB = [0.1, 0.25, 0.5, 1, 2];
const CIRCLE_POINTS = 73;
const CONFIGURATIONS = ['common-source', 'common-gate', 'common-drain'] as const;

/** The best bias for a frequency; and there, the noise circles and the other configurations. */
export function designReport(
  name: string,
  form: SourceForm,
  biases: readonly ShippedBias[],
  wanted?: number,
): MethodOutput {
  const grid = usualGridOf(biases);
  const hertz = wanted ?? grid[grid.length >> 1];
  const ranked = biases
    .map((bias) => ({ bias, noise: bias.noiseAt(hertz) }))
    .sort((a, b) => a.noise.fmin - b.noise.fmin);
  const [{ bias: best, noise }] = ranked;
  const [at, where] = [engineering(hertz, 'Hz'), describeBias(best.fet.bias)];
  const [low, high] = noiseBandOf(biases);
  const currents = extent(biases.flatMap(({ fet }) => fet.bias.id ?? []));
  const onEdge = biases.length > 1 && currents.includes(best.fet.bias.id ?? NaN);
  const choice = `At ${at} NFmin is least, ${engineering(toDb(noise.fmin), 'dB', 3)}, at ${where}${onEdge ? '; that is the end of the measured currents, so a better bias may lie beyond' : ''}.`;
  const ranking: ResultTable = {
    title: `${name}: biases at ${at}, the quietest first`,
    section: SECTION,
    columns: [
      BIAS_COLUMN,
      { label: 'Id', unit: 'A' },
      ...noiseColumns(),
      { label: 'Associated gain', unit: 'dB' },
    ],
    rows: ranked.map(({ bias: { fet }, noise: own }) => {
      const s = toS('Y', fet.embeddingAt(hertz).surroundings.y, [
        STANDARD_IMPEDANCE,
        STANDARD_IMPEDANCE,
      ]);
      const gain = availableGain(s, admittanceToGamma(own.yOpt));
      return [describeBias(fet.bias), cell(fet.bias.id), ...noiseCells(own), cell(toDb(gain))];
    }),
  };
  const configurations = configurationReport(
    `${name} without its pads, at ${where}`,
    form,
    best,
    thinned(noiseGridOf(best) ?? grid),
  );
  return {
    notes: biases.length > 1 ? [choice] : [],
    warnings:
      hertz < low || hertz > high
        ? [
            {
              message: `${at} is outside the band of the noise data, so the best bias and the circles are extrapolated`,
            },
          ]
        : [],
    tables: [ranking, configurations.table],
    plots: [circlePlot(`${name}: noise circles at ${at}, ${where}`, noise), configurations.plot],
  };
}

function circlePlot(title: string, noise: NoisePoint): Plot {
  const angles = Array.from(linspace(0, 2 * Math.PI, CIRCLE_POINTS));
  const label = (factor: number): string => `${toDb(factor).toFixed(2)} dB`;
  const circles = CIRCLES_DB.map((decibels) => {
    const factor = noise.fmin * fromDb(decibels);
    const { centre, radius } = noiseCircle(noise, factor);
    return complexSeries(
      label(factor),
      'line',
      angles.map((angle) => centre.add(Complex.polar(radius, angle))),
    );
  });
  const optimum = complexSeries(label(noise.fmin), 'points', [admittanceToGamma(noise.yOpt)]);
  return { title, section: SECTION, kind: 'smith', series: [optimum, ...circles] };
}

function configurationReport(
  subject: string,
  form: SourceForm,
  bias: ShippedBias,
  frequency: number[],
): { table: ResultTable; plot: Plot } {
  const traces = CONFIGURATIONS.map((configuration) => ({
    label: configuration.replace('-', ' '),
    points: frequency.map((hertz) => configuredNoise(form, bias, configuration, hertz)),
  }));
  const heading = { title: `${subject}: common source, gate and drain`, section: SECTION };
  return {
    table: {
      ...heading,
      columns: [{ label: 'Configuration' }, FREQUENCY_COLUMN, ...noiseColumns()],
      rows: traces.flatMap(({ label, points }) =>
        points.map((noise, k) => [label, frequency[k], ...noiseCells(noise)]),
      ),
    },
    plot: {
      ...heading,
      kind: 'xy',
      x: FREQUENCY_AXIS,
      y: { label: 'NFmin', unit: 'dB' },
      series: traces.map(({ label, points }) =>
        series(
          label,
          'line',
          frequency,
          points.map(({ fmin }) => toDb(fmin)),
        ),
      ),
    },
  };
}

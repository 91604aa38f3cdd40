import { noiseParameters } from 'pinchoff/circuit';
import type { ProgressListener, Warning } from 'pinchoff/core';
import { noiseRecordsOf } from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import { mean, spread } from 'pinchoff/numerics';
import {
  describeBias,
  gammaToAdmittance,
  noiseAt,
  noiseFactor,
  STANDARD_IMPEDANCE,
  toDb,
} from 'pinchoff/rf';
import { MOST_PLOTTED } from '../measurement/findings.js';
import { FREQUENCY_AXIS, series } from '../plot.js';
import { type Comparison, comparisonSection } from './comparison.js';
import { solveEach } from './points.js';
import type { Subject } from './subject.js';

/** The model's noise figure against tuner and 50 ohm readings, each at its own source. */
export function compareFigures(
  subject: Subject,
  measurements: readonly Measurement[],
  progress: ProgressListener,
): Comparison {
  const unpaired: Warning[] = [];
  const sets = measurements.flatMap((measurement) =>
    noiseRecordsOf([measurement]).flatMap((record) => {
      if (record.kind === 'parameters') return [];
      const { file, bias } = record;
      const conditions = subject.measuredAt(bias, measurement.labels.temperature);
      const figures = record.figures.filter(
        ({ hertz, gamma, nfDb }) => hertz > 0 && gamma.abs() < 1 && Number.isFinite(nfDb),
      );
      if (!conditions)
        unpaired.push({
          file,
          message: `not compared: the model cannot take ${describeBias(bias)}`,
        });
      return conditions && figures.length > 0 ? [{ file, conditions, figures }] : [];
    }),
  );
  const section = comparisonSection(subject);
  const { solved, warnings } = solveEach(
    section,
    sets,
    progress,
    ({ file, conditions, figures }) => {
      const frequency = Float64Array.from(figures, ({ hertz }) => hertz);
      const noise = noiseParameters(subject.model.circuit, frequency, conditions);
      const misses = figures.map(
        ({ gamma, nfDb }, k) =>
          toDb(noiseFactor(noiseAt(noise, k, STANDARD_IMPEDANCE), gammaToAdmittance(gamma))) - nfDb,
      );
      return { misses, drawn: series(file, 'points', frequency, misses) };
    },
  );
  warnings.push(...unpaired);
  if (solved.length === 0) return { warnings };
  const drawn = spread(solved, MOST_PLOTTED).map((each) => each.drawn);
  const [title, y] = [
    "The model's noise figure less the measured",
    { label: 'Difference', unit: 'dB' },
  ];
  return {
    warnings,
    errors: {
      nfDb: Math.sqrt(mean(solved.flatMap(({ misses }) => misses.map((miss) => miss ** 2)))),
    },
    plots: [{ kind: 'xy', title, section, x: FREQUENCY_AXIS, y, series: drawn }],
  };
}

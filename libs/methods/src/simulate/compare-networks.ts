import { noiseParameters, type PortConditions, sParameters } from 'pinchoff/circuit';
import { count, type ProgressListener } from 'pinchoff/core';
import { DEVICE_SWEEP_ROLES } from 'pinchoff/fet';
import type { LabelledSweep, Measurement, Role } from 'pinchoff/formats';
import { extent, maxBy, mean, spread } from 'pinchoff/numerics';
import { describeBias, type Network, type NoiseParameters, sError } from 'pinchoff/rf';
import { fullTable, columnsOf, MOST_PLOTTED, shortTable } from '../measurement/findings.js';
import { sPlots } from '../measurement/network-plots.js';
import { FREQUENCY_AXIS, type Plot, series } from '../plot.js';
import { type Comparison, comparisonSection } from './comparison.js';
import { solveEach } from './points.js';
import type { Subject } from './subject.js';

const ROLES: readonly Role[] = DEVICE_SWEEP_ROLES;

interface Pairing {
  file: string;
  sweep: LabelledSweep;
  conditions: PortConditions;
}

interface Compared extends Pairing {
  error: number;
  noise?: { measured: NoiseParameters; modelled: NoiseParameters };
}

/** S-parameters, and noise if both have it, at every measured bias that the model can take. */
export function compareNetworks(
  subject: Subject,
  measurements: readonly Measurement[],
  progress: ProgressListener,
): Comparison {
  const section = comparisonSection(subject);
  const { pairings, unpaired } = pair(subject, measurements);
  const { solved, warnings } = solveEach(section, pairings, progress, (pairing): Compared => {
    const { sweep, conditions } = pairing;
    const measured = subject.hasNoiseSources ? sweep.noise : undefined;
    const noise = measured && {
      measured,
      modelled: noiseParameters(subject.model.circuit, measured.frequency, conditions),
    };
    return { ...pairing, noise, error: sError(modelled(subject, pairing), sweep) };
  });
  if (unpaired > 0) {
    const message = `${subject.name}: left out of the comparison: ${count(unpaired, 'sweep')} whose bias is not known, or is not one that the model can take`;
    warnings.push({ message });
  }
  if (solved.length === 0) return { warnings };

  const worst = maxBy(solved, ({ error }) => error);
  const noiseErrors = solved.flatMap(({ noise }) => (noise ? [figureError(noise)] : []));
  const columns = columnsOf<Compared, number | string | undefined>(solved, [
    ['File', '', ({ file }) => file],
    ['Bias', '', ({ sweep }) => describeBias(sweep.bias)],
    ['S error', '%', ({ error }) => 100 * error],
    ['NFmin error', 'dB', ({ noise }) => noise && figureError(noise)],
  ]);
  return {
    warnings,
    errors: {
      s: mean(solved.map(({ error }) => error)),
      sWorst: worst.error,
      ...(noiseErrors.length > 0 && {
        nfminDb: mean(noiseErrors),
        nfminWorstDb: extent(noiseErrors)[1],
      }),
    },
    biases: solved.map(({ file, sweep, error }) => ({
      ...sweep.bias,
      file,
      role: sweep.role,
      errors: { s: error },
      parameters: {},
    })),
    tables: [shortTable(fullTable('Errors at each bias', section, columns))],
    plots: [
      ...sPlots(section, modelled(subject, worst), worst.sweep).map((plot) => ({
        ...plot,
        title: `${plot.title}, at the worst bias: ${describeBias(worst.sweep.bias)}`,
      })),
      ...noisePlots(section, solved),
    ],
  };
}

function pair(
  subject: Subject,
  measurements: readonly Measurement[],
): { pairings: Pairing[]; unpaired: number } {
  const all = measurements.flatMap(({ file, sweeps, labels }) =>
    sweeps
      .filter(({ role, z0 }) => ROLES.includes(role) && z0.length === 2)
      .map((sweep) => ({ file, sweep, temperature: labels.temperature })),
  );
  const pairings = all.flatMap(({ file, sweep, temperature }) => {
    const conditions = subject.measuredAt(sweep.bias, temperature);
    return conditions ? [{ file, sweep, conditions: { ...conditions, z0: sweep.z0 } }] : [];
  });
  return { pairings, unpaired: all.length - pairings.length };
}

function modelled({ model }: Subject, { sweep, conditions }: Pairing): Network {
  return sParameters(model.circuit, sweep.frequency, conditions);
}

/** The RMS over frequency. */
function figureError({ measured, modelled }: NonNullable<Compared['noise']>): number {
  return Math.sqrt(
    mean(measured.nfminDb.map((decibels, k) => (modelled.nfminDb[k] - decibels) ** 2)),
  );
}

function noisePlots(section: string, compared: readonly Compared[]): Plot[] {
  const noisy = compared.flatMap(({ sweep, noise }) =>
    noise ? [{ name: describeBias(sweep.bias), ...noise }] : [],
  );
  const lines = spread(noisy, MOST_PLOTTED).flatMap(({ name, measured, modelled }) => [
    series(name, 'points', measured.frequency, measured.nfminDb),
    series(name, 'line', modelled.frequency, modelled.nfminDb),
  ]);
  const y = { label: 'NFmin', unit: 'dB' };
  return lines.length > 0
    ? [{ kind: 'xy', title: 'NFmin', section, x: FREQUENCY_AXIS, y, series: lines }]
    : [];
}

import { InputError } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { Complex, spread } from 'pinchoff/numerics';
import { noiseAt, noiseFactor, toDb } from 'pinchoff/rf';
import { defineMethod, type MethodOutput } from '../../method.js';
import { mergeOutputs } from '../../outputs.js';
import { chainFindings, isChain } from '../chain.js';
import {
  csvFiles,
  curves,
  eachFile,
  frequencyColumn,
  fullTable,
  MOST_PLOTTED,
  placeName,
  shortTable,
} from '../findings.js';
import { surroundingsOf } from '../surroundings.js';
import { has, tablesOf } from '../tables.js';
import { deviceFigures } from './figures.js';
import { flickerFindings } from './flicker.js';
import { noiseFigureOptions } from './options.js';
import { isReceiverAlone, readingsOf, techniqueOf } from './readings.js';

export const noiseFigureMethod = defineMethod({
  name: 'noise-figure',
  summary:
    'Finds noise figures by the Y-factor, twice-power or direct method, corrects them, cascades stages and fits flicker noise.',
  roles: ['y-factor', 'enr', 'f50', 'flicker', 'input-network', 'output-network', 'hot', 'other'],
  suggestedFor: [['y-factor', 'flicker']],
  queue: 'extraction',
  options: noiseFigureOptions,
  run({ measurements }, options, { progress }) {
    const tables = tablesOf(measurements);
    const measured = tables.flatMap((table) => {
      const technique = techniqueOf(table);
      return technique ? [{ ...table, technique }] : [];
    });
    const devices = measured.filter((table) => !isReceiverAlone(table));
    const spectra = tables.filter((table) => has(table, 'currentNoise'));
    const chains = options.stages.length > 0 || tables.some((table) => isChain(table, 'nfDb'));
    if (measured.length + spectra.length === 0 && !chains) return fromNoiseParameters(measurements);

    const { done, warnings } = eachFile(
      devices.length > 0 ? devices : measured,
      progress,
      (table) => {
        const readings = readingsOf(table, table.technique, tables, options);
        const around = surroundingsOf(table, measurements, options);
        return {
          file: table.file,
          ...deviceFigures(table, table.technique, readings, around, options),
        };
      },
    );
    return mergeOutputs([
      { warnings, files: csvFiles(done, 'noise-figure') },
      ...done,
      chainFindings('nfDb', options.stages, tables, options.lossTemperature),
      flickerFindings(spectra, options.af),
    ]);
  },
});

/** With nothing else to go on: the noise figure that a meter would show, from noise parameters. */
function fromNoiseParameters(measurements: readonly Measurement[]): MethodOutput {
  const noisy = measurements.flatMap(({ file, sweeps }) =>
    sweeps.flatMap(({ noise, bias, z0 }) => (noise ? [{ file, noise, bias, z0: z0[0] }] : [])),
  );
  if (noisy.length === 0) {
    throw new InputError(
      'there is no noise measurement: noise-figure takes a table of hot and cold powers, Y-factors, generator or noise powers, ' +
        'noise figures or a current-noise spectrum, a table of stages or the option stages, or noise parameters',
    );
  }
  const results = noisy.map(({ file, noise, bias, z0 }) => {
    const section = placeName(file, bias);
    const across = frequencyColumn(noise.frequency);
    const values = noise.frequency.map((_, k) =>
      toDb(noiseFactor(noiseAt(noise, k, z0), new Complex(1 / z0, 0))),
    );
    const figures = [
      { label: 'Noise figure', unit: 'dB', values },
      { label: 'NFmin', unit: 'dB', values: noise.nfminDb },
    ];
    const full = fullTable(`Noise figure from a ${z0} ohm source`, section, [across, ...figures]);
    return {
      file,
      full,
      tables: [shortTable(full)],
      plots: curves(full.title, section, across, { label: 'Noise figure', unit: 'dB' }, figures),
    };
  });
  return mergeOutputs([
    {
      notes: ['The noise figures are computed from noise parameters, with no corrections.'],
      files: csvFiles(results, 'noise-figure'),
    },
    ...spread(results, MOST_PLOTTED),
  ]);
}

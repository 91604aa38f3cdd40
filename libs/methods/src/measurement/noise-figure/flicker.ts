import { engineering, type Estimate, InputError } from 'pinchoff/core';
import { UNNAMED_DEVICE } from 'pinchoff/formats';
import { extent, fitLine, groupBy, mean, spread, sum } from 'pinchoff/numerics';
import { ELECTRON_CHARGE, fitSpectrum, frequencyWarning, type SpectrumFit } from 'pinchoff/rf';
import type { MethodOutput } from '../../method.js';
import { mergeOutputs } from '../../outputs.js';
import { FREQUENCY_AXIS, type Plot, series } from '../../plot.js';
import { about, columnsOf, fullTable, MOST_PLOTTED } from '../findings.js';
import { type FileTable, rowsOf } from '../tables.js';

interface Spectrum {
  file: string;
  current?: number;
  frequency: number[];
  density: number[];
  fit: SpectrumFit;
}

const LEAST_POINTS = 4;
/** Currents must span this ratio to show an exponent. */
const LEAST_CURRENT_RATIO = 1.2;
/** How far the slope against frequency may be from that of 1/f. */
const EXPONENT_TOLERANCE = 0.2;

/** Fits kf I^af / f and a white floor, to the spectra of each device. */
export function flickerFindings(tables: readonly FileTable[], af?: number): MethodOutput {
  const nameOf = ({ measurement: { labels } }: FileTable): string =>
    [labels.device ?? UNNAMED_DEVICE, labels.lot, labels.wafer, labels.die]
      .filter(Boolean)
      .join('_');
  return mergeOutputs(
    Array.from(groupBy(tables, nameOf), ([name, own]) =>
      deviceFindings(name, own.flatMap(spectraOf), af),
    ),
  );
}

function spectraOf(source: FileTable): Spectrum[] {
  const { file, table } = source;
  const rows = rowsOf(source).filter(
    ({ frequency = 0, currentNoise = 0 }) => frequency > 0 && currentNoise > 0,
  );
  const currentOf = ({ id, current }: (typeof rows)[number]): number =>
    Math.abs(id ?? current ?? table.bias.id ?? NaN);
  // A current that is logged with every point wanders a little, and still makes one spectrum.
  const single = new Set(rows.map(({ frequency }) => frequency)).size === rows.length;
  const groups = single
    ? [rows]
    : [...groupBy(rows, (row) => currentOf(row).toPrecision(3)).values()];
  return groups.map((group) => {
    const [frequency, density] = [
      group.map((row) => row.frequency ?? NaN),
      group.map((row) => row.currentNoise ?? NaN),
    ];
    if (new Set(frequency).size < LEAST_POINTS) {
      throw new InputError(
        `a spectrum needs a positive noise density at ${LEAST_POINTS} frequencies or more`,
        { file },
      );
    }
    return {
      file,
      current: mean(group.map(currentOf)) || undefined,
      frequency,
      density,
      fit: fitSpectrum(frequency, density),
    };
  });
}

function deviceFindings(name: string, spectra: readonly Spectrum[], af?: number): MethodOutput {
  const section = `Flicker noise of ${name}`;
  const parameters = currentLaw(spectra, af);
  const ifSeen = (
    part: 'flicker' | 'white',
    { fit }: Spectrum,
    value: number,
  ): number | undefined => (fit.shows === 'both' || fit.shows === part ? value : undefined);
  const table = fullTable(
    'Spectra',
    section,
    columnsOf(spectra, [
      ['File', '', ({ file }) => file],
      ['Current', 'A', ({ current }) => current],
      ['Flicker noise at 1 Hz', 'A^2/Hz', (one) => ifSeen('flicker', one, one.fit.flicker)],
      ['White noise', 'A^2/Hz', (one) => ifSeen('white', one, one.fit.white)],
      [
        'White over shot noise',
        '',
        (one) => ifSeen('white', one, one.fit.white / (2 * ELECTRON_CHARGE * (one.current ?? NaN))),
      ],
      ['Corner', 'Hz', ({ fit }) => (fit.shows === 'both' ? fit.corner : undefined)],
      ['Exponent of frequency', '', ({ fit }) => fit.exponent],
    ]),
  );
  const errors = {
    spectrumDb: (10 / Math.LN10) * Math.sqrt(mean(spectra.map(({ fit }) => fit.scatter ** 2))),
  };
  const why =
    'kf and af need a spectrum that shows flicker noise, and its current (a column id, or id_ma in the manifest)';
  return {
    warnings: [
      ...spectra.flatMap((one) => about(one.file, doubtsOf(one))),
      ...(parameters ? [] : about(spectra[0].file, [why])),
    ],
    devices: parameters ? [{ name, status: 'converged', errors, parameters, biases: [] }] : [],
    tables: [table],
    plots: [spectraPlot(section, spectra)],
  };
}

/** The line of ln(flicker) against ln(I). Its errors are the spectra's own, or its scatter if that is more. */
function currentLaw(
  spectra: readonly Spectrum[],
  heldAf?: number,
): Record<'kf' | 'af', Estimate> | undefined {
  const usable = spectra.filter(
    ({ current, fit }) => current !== undefined && fit.shows !== 'white',
  );
  if (usable.length === 0) return undefined;
  const [x, y] = [
    usable.map(({ current = NaN }) => Math.log(current)),
    usable.map(({ fit }) => Math.log(fit.flicker)),
  ];
  const [least, most] = extent(x);
  const fitted = heldAf === undefined && most - least >= Math.log(LEAST_CURRENT_RATIO);
  const af = fitted ? fitLine(x, y).slope : (heldAf ?? 1);
  const logKf = mean(y) - af * mean(x);
  const spare = usable.length - (fitted ? 2 : 1);
  const scatter =
    spare > 0 ? sum(y.map((value, k) => (value - logKf - af * x[k]) ** 2)) / spare : 0;
  const variance = Math.max(scatter, mean(usable.map(({ fit }) => fit.logError ** 2)));
  const afVariance = fitted ? variance / sum(x.map((value) => (value - mean(x)) ** 2)) : 0;
  const determined = fitted || heldAf !== undefined;
  const note = determined
    ? {}
    : {
        note: 'all spectra are at one current, so af is taken as 1: measure at another, or set af',
      };
  const kf = Math.exp(logKf);
  return {
    kf: {
      value: kf,
      stdError: kf * Math.sqrt(variance / usable.length + afVariance * mean(x) ** 2),
      unit: '',
      determined,
      ...note,
    },
    af: { value: af, stdError: Math.sqrt(afVariance), unit: '', determined, ...note },
  };
}

function doubtsOf({ frequency, fit: { spurs, shows, exponent } }: Spectrum): string[] {
  return [
    ...frequencyWarning('the fit leaves out stray points', frequency, spurs),
    ...(shows === 'both' ? [] : [`the band shows only ${shows} noise, so the corner is not known`]),
    ...(exponent !== undefined && Math.abs(exponent - 1) > EXPONENT_TOLERANCE
      ? [`the spectrum falls as 1/f^${exponent.toFixed(2)}, so kf describes it only roughly`]
      : []),
  ];
}

function spectraPlot(section: string, spectra: readonly Spectrum[]): Plot {
  const lines = spread(spectra, MOST_PLOTTED).flatMap(
    ({ file, current, frequency, density, fit }) => {
      const name = current === undefined ? file : engineering(current, 'A');
      const drawn = spread(
        [...frequency.keys()].sort((a, b) => frequency[a] - frequency[b]),
        400,
      );
      const hertz = drawn.map((k) => frequency[k]);
      return [
        series(
          name,
          'points',
          hertz,
          drawn.map((k) => density[k]),
        ),
        series(
          name,
          'line',
          hertz,
          hertz.map((f) => fit.flicker / f + fit.white),
        ),
      ];
    },
  );
  const y = { label: 'Current noise', unit: 'A^2/Hz', log: true };
  return {
    kind: 'xy',
    title: 'Spectra and their fits',
    section,
    x: { ...FREQUENCY_AXIS, log: true },
    y,
    series: lines,
  };
}

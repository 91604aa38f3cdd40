import { engineering, type ProgressListener } from 'pinchoff/core';
import {
  type Fet,
  fitTable,
  hasSeveralTemperatures,
  type LargeSignalSettings,
  type PreparedFet,
} from 'pinchoff/fet';
import { fetModel } from './cards.js';
import { type DeviceFit, DISPERSION_WORDS } from './compact.js';

export function tableFit(
  prepared: PreparedFet,
  settings: LargeSignalSettings,
  progress: ProgressListener,
  wrap: (fet: Fet) => Fet,
): DeviceFit {
  const { fet: unscaled, span, dispersion, parameters } = fitTable(prepared, settings, progress);
  const fet = wrap(unscaled);
  const parts = [
    prepared.smallSignal ? 'splines of current and charge' : 'splines of current',
    DISPERSION_WORDS[dispersion],
  ].filter(Boolean);
  const title = `table, with ${parts.join(', ')}; beyond the splines the current levels off, or closes below pinch-off, and the capacitances stay constant`;
  const volts = (range: number[]): string =>
    range.map((value) => engineering(value, 'V', 3)).join(' to ');
  const { name, nominal } = prepared;
  const ignored = [
    hasSeveralTemperatures(prepared) &&
      `a table holds one temperature, so it was fitted to the data at ${engineering(nominal.temperature, 'K')} alone`,
    (settings.selfHeating === true || settings.temperatureCoefficients === true) &&
      'a table has no thermal model: its DC current holds the heating as it was measured',
  ];

  return {
    ...{ fet, unscaled, parameters, status: 'converged', model: fetModel(prepared, fet, title) },
    report: {
      notes: [
        `${name}: The model is a ${title}.`,
        `${name}: The table spans an intrinsic Vgs of ${volts(span.vgs)} and Vds of ${volts(span.vds)}.`,
      ],
      warnings: ignored.flatMap((message) => (message ? [{ message: `${name}: ${message}` }] : [])),
    },
  };
}

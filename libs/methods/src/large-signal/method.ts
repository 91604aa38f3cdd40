import { InputError, type ProgressListener, quote, stage, type Warning } from 'pinchoff/core';
import {
  DEVICE_SWEEP_ROLES,
  type DeviceData,
  DUMMY_ROLES,
  type Fet,
  prepareFet,
  type PreparedFet,
  scalable,
} from 'pinchoff/fet';
import { defineMethod, type MethodOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { groupByDevice } from '../small-signal/devices.js';
import { bestCompact, type DeviceFit } from './compact.js';
import { NATIVE_SUFFIX, nativeCard } from './native.js';
import {
  extractionSettingsOf,
  type LargeSignalOptions,
  largeSignalOptions,
  settingsOf,
} from './options.js';
import { fetOutput } from './output.js';
import { physicalFit, prediction } from './physical.js';
import { POWER_ROLES } from './power.js';
import { scalableOutput } from './sizes.js';
import { tableFit } from './table.js';

export const largeSignal = defineMethod({
  name: 'large-signal',
  summary: 'Fits a nonlinear FET model to I-V and S-parameters: compact, table or physical.',
  options: largeSignalOptions,
  roles: ['iv', 'gate-iv', ...DEVICE_SWEEP_ROLES, ...DUMMY_ROLES, ...POWER_ROLES],
  suggestedFor: [['iv']],
  queue: 'extraction',
  run({ measurements }, options, { progress }) {
    const devices = groupByDevice(measurements, ['iv', 'hot']);
    if (devices.length > 0) return fitDevices(devices, options, progress);
    if (options.model === 'physical') return prediction(options, settingsOf(options), progress);
    throw new InputError(
      'large-signal needs I-V data (Vgs, Vds and Id) or S-parameters of a transistor at several biases; only model=physical needs neither',
    );
  },
});

interface Fitted {
  prepared: PreparedFet;
  fit: DeviceFit;
  output: MethodOutput;
  sized: boolean;
}

/** A device whose data are too few is passed over with a warning, unless all are. */
function fitDevices(
  devices: readonly DeviceData[],
  options: LargeSignalOptions,
  progress: ProgressListener,
): MethodOutput {
  const scales = options.scaling && sizeCount(devices) > 1;
  const steps = devices.length + Number(scales);
  const fitted: Fitted[] = [];
  const refusals: InputError[] = [];
  devices.forEach((device, index) => {
    try {
      fitted.push(
        fitDevice(
          device,
          options,
          scales,
          stage(progress, index / steps, (index + 1) / steps, device.name),
        ),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
    }
  });
  if (fitted.length === 0) throw refusals[0];
  requireKnownNames(options, fitted);
  const sized = fitted.filter(
    ({ sized, fit }) => sized && fit.recipe && !fit.recipe.current.rfOnly,
  );
  const joint =
    sizeCount(sized.map(({ prepared }) => prepared.nominal)) > 1
      ? [scalableOutput(sized, settingsOf(options), stage(progress, 1 - 1 / steps, 1))]
      : [];
  const warnings = refusals.map((error): Warning => ({
    ...error.location,
    message: `no model was made: ${error.reason}`,
  }));
  return mergeOutputs([{ warnings }, ...fitted.map(({ output }) => output), ...joint]);
}

function sizeCount(devices: readonly Pick<DeviceData, 'fingers' | 'fingerWidth'>[]): number {
  return new Set(
    devices.flatMap(({ fingers, fingerWidth }) =>
      fingers && fingerWidth ? [`${fingers} ${fingerWidth}`] : [],
    ),
  ).size;
}

function fitDevice(
  device: DeviceData,
  options: LargeSignalOptions,
  scales: boolean,
  progress: ProgressListener,
): Fitted {
  const prepared = prepareFet(device, extractionSettingsOf(options), stage(progress, 0, 0.15));
  const settings = settingsOf(options);
  requireDataFor(options, prepared);
  const sized = scales && sizeCount([device]) > 0;
  const wrap = (fet: Fet): Fet => (sized ? scalable(fet, prepared.nominal) : fet);
  const fitting = stage(progress, 0.15, 0.85);
  const fit =
    options.model === 'physical'
      ? physicalFit({ prepared, device }, options, settings, fitting, wrap)
      : (options.model === 'table' ? tableFit : bestCompact)(prepared, settings, fitting, wrap);
  const output = fetOutput(prepared, fit, device.measurements, stage(progress, 0.85, 1));
  if (fit.recipe?.current.name === 'statz') {
    output.models[0].attachments = [
      { suffix: NATIVE_SUFFIX, text: nativeCard(fit.unscaled, prepared) },
    ];
  }
  return { prepared, fit, sized, output: mergeOutputs([fit.report, output]) };
}

/** A misspelt name would otherwise be ignored, and the user would believe the value held. */
function requireKnownNames(options: LargeSignalOptions, fitted: readonly Fitted[]): void {
  const known = new Set(
    fitted.flatMap(({ fit }) => fit.unscaled.parameters.map(({ name }) => name)),
  );
  const unknown = [...Object.keys(options.fix), ...Object.keys(options.bounds)].find(
    (name) => !known.has(name),
  );
  if (unknown === undefined) return;
  throw new InputError(
    `the model has no parameter ${quote(unknown)} to fix or bound; it is ${fitted[0].fit.model.title}, and has ${[...known].join(', ')}`,
  );
}

/** A part that the user asks for and the data cannot show would be made of invented numbers. */
function requireDataFor(
  options: LargeSignalOptions,
  { name, smallSignal, gate }: PreparedFet,
): void {
  const missing = [
    !smallSignal &&
      !['auto', 'none'].includes(options.dispersion) &&
      'dispersion is fitted to S-parameters',
    !smallSignal && options.charge !== 'auto' && 'a charge model is fitted to S-parameters',
    gate.shown.form !== 'schottky' &&
      ['schottky', 'curtice'].includes(options.gate) &&
      !('Is' in options.fix || 'VbiG' in options.fix) &&
      'gate diodes are fitted to a forward gate current',
    gate.shown.form === 'none' &&
      options.breakdown === true &&
      'breakdown is fitted to a reverse gate current',
  ].find((need) => need !== false);
  if (missing) throw new InputError(`${missing}, and the measurements of ${name} have none`);
}

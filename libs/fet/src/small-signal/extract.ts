import { ignoreProgress, InputError, type ProgressListener } from 'pinchoff/core';
import { clamp, extent, maxBy, mean } from 'pinchoff/numerics';
import { biasFitsOf } from './bias-fits.js';
import { type DeviceData, temperatureOf } from './device.js';
import type { DirectValues } from './direct/direct-values.js';
import { semiAnalytical } from './direct/semi-analytical.js';
import { gainOf, type Survey, surveyDirectMethods } from './direct/survey.js';
import {
  allElements,
  byName,
  type ElementValues,
  namesIn,
  PARASITIC_NAMES,
  SHELL_NAMES,
} from './elements.js';
import type { BiasFit, SmallSignalExtraction } from './extraction.js';
import { directFit } from './fit/direct-fit.js';
import { type DeviceFit, fitDevice } from './fit/fit-device.js';
import { type FitContext, unknownFor } from './fit/joint.js';
import { IN_MEASUREMENT, isWrongDummy, spikesIn, withoutPoints } from './fit/screen.js';
import { representatives } from './fit/representatives.js';
import { type Stages, stagesFor } from './fit/stages.js';
import { BARE_SHELL, blindShells, classicShell } from './fit/starts.js';
import { isDummy, type Sample, samplesOf } from './samples.js';
import type { SmallSignalSettings } from './settings.js';
import { estimatesOf } from './trust/estimates.js';
import {
  droppedDummyWarnings,
  droppedPointWarnings,
  fitWarnings,
  notesOn,
} from './trust/remarks.js';

/** Fits one shell, and an intrinsic circuit for each bias, to every sweep of a device. */
export function extractSmallSignal(
  device: DeviceData,
  given: Partial<SmallSignalSettings> = {},
  progress: ProgressListener = ignoreProgress,
): SmallSignalExtraction {
  const inBand = samplesOf(device.measurements, given.band);
  const during = stagesFor(device, inBand, given, progress);
  const context = during(0, 'finding starting values');
  const { settings } = context;
  const samples = settings.screen ? screened(inBand, context) : inBand;

  const subset = representatives(samples);
  const blind = blindShells(subset);
  const survey = surveyDirectMethods(device, samples, settings, (known) =>
    semiAnalytical(samples, known, blindShells(subset, known)[0], context),
  );
  const classic = classicShell(survey, settings);
  const fit =
    settings.refine === 'joint'
      ? fitDevice(samples, subset, [classic, ...blind, BARE_SHELL], during)
      : fitInside(classic, samples, during);
  if (fit.joint.status === 'failed') {
    throw new InputError(`${device.name}: no FET circuit can be fitted to these S-parameters`);
  }

  const estimates = estimatesOf(fit, during(0.9, 'estimating the errors'));
  const biases = biasFitsOf(fit, estimates.members, inBand);
  const shell = allElements(fit.joint.shell.values);
  const findings = {
    status: fit.joint.status,
    shell: byName(SHELL_NAMES, (name) => shell[name]),
    estimates: estimates.shell,
    biases,
    highestGain: biases.indexOf(
      maxBy(biases, (one) => (one.leftOut ? -Infinity : gainOf(one.measured))),
    ),
    errors: errorsOver(biases),
    band: extent(biases.flatMap(({ measured }) => extent(measured.frequency))),
    temperature: temperatureOf(device),
    direct: [...survey.pads, ...survey.series],
  };
  const fitted = fit.joint.members.map(({ sample }) => sample);
  const warnings = [
    ...droppedDummyWarnings(inBand, settings.refine === 'joint' ? fitted : samples),
    ...droppedPointWarnings(inBand, fitted),
    ...fitWarnings(findings, fit, estimates.situation, settings),
  ];
  return {
    ...findings,
    notes: notesOn(findings, fit, methodsBehind(classic, survey), settings),
    warnings: warnings.map((warning) => ({
      ...warning,
      message: `${device.name}: ${warning.message}`,
    })),
  };
}

/** Without what is plainly bad before any fit. */
function screened(samples: readonly Sample[], { tick }: FitContext): Sample[] {
  return samples
    .filter((sample) => !isWrongDummy(sample))
    .map((sample) => {
      tick();
      return withoutPoints(sample, spikesIn(sample.s, IN_MEASUREMENT));
    });
}

function errorsOver(biases: readonly BiasFit[]): SmallSignalExtraction['errors'] {
  const errors = biases.map(({ error }) => error);
  const [s, sScreened] = [
    mean(errors),
    mean(biases.flatMap(({ screenedError, leftOut }) => (leftOut ? [] : [screenedError]))),
  ];
  return { s, sWorst: extent(errors)[1], ...(sScreened !== s && { sScreened }) };
}

/** Holds the parasitics at the direct methods' values. They still get errors, as if fitted. */
function fitInside(classic: ElementValues, samples: readonly Sample[], during: Stages): DeviceFit {
  const context = during(0.1, 'extracting the intrinsic elements');
  const { fix, refine } = context.settings;
  const shell = byName(PARASITIC_NAMES, (name) => {
    const { start, lower, upper } = unknownFor(name, classic[name] ?? 0, context);
    return fix[name] ?? clamp(start, lower, upper);
  });
  const settings = { ...context.settings, fix: { ...fix, ...shell } };
  const own = samples.filter((sample) => !isDummy(sample));
  const fit =
    refine === 'none'
      ? directFit(own, shell, { ...context, settings })
      : fitDevice(own, representatives(own), [shell], (fraction, message) => ({
          ...during(fraction, message),
          settings,
        }));
  const { values, free } = fit.joint.shell;
  const direct = PARASITIC_NAMES.filter((name) => fix[name] === undefined);
  return { ...fit, joint: { ...fit.joint, shell: { values, free: [...direct, ...free] } } };
}

function methodsBehind(classic: ElementValues, { pads, series }: Survey): DirectValues[] {
  return [...pads.slice(0, 1), ...series].filter(({ values }) =>
    namesIn(values).some((name) => values[name] === classic[name]),
  );
}

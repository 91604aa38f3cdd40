import { LEAST_RESISTANCE } from 'pinchoff/circuit';
import { ignoreProgress, InputError, type ProgressListener } from 'pinchoff/core';
import { extent, maxBy, mean } from 'pinchoff/numerics';
import { sError } from 'pinchoff/rf';
import type { DeviceData } from './device.js';
import { gainOf, surveyDirectMethods } from './direct/survey.js';
import {
  allElements,
  BASIC_INTRINSIC_NAMES,
  byName,
  elementUnit,
  INTRINSIC_NAMES,
  SHELL_NAMES,
} from './elements.js';
import { estimatesOf } from './estimates.js';
import type { SmallSignalExtraction } from './extraction.js';
import { fitEach, fitTogether, rescued } from './fit/fit-all.js';
import type { FitContext } from './fit/joint.js';
import { representatives, searchCircuit } from './fit/search.js';
import { blindShells, classicShell } from './fit/starts.js';
import { PARTS } from './fit/structure.js';
import { reweighted } from './fit/weights.js';
import { smallSignalNetwork } from './networks.js';
import { isDummy, samplesOf } from './samples.js';
import { DEFAULT_SMALL_SIGNAL_SETTINGS, type SmallSignalSettings } from './settings.js';

/** Fits one shell, and an intrinsic circuit for each bias, to every sweep of a device. */
export function extractSmallSignal(
  device: DeviceData,
  given: Partial<SmallSignalSettings> = {},
  progress: ProgressListener = ignoreProgress,
): SmallSignalExtraction {
  const settings = { ...DEFAULT_SMALL_SIGNAL_SETTINGS, ...given };
  const samples = samplesOf(device.measurements, settings.band);
  const own = samples.filter((sample) => !isDummy(sample));
  if (own.length === 0) throw new InputError(`${device.name} has no two-port S-parameters`);
  const topOmega = 2 * Math.PI * extent(own.map(({ sweep }) => extent(sweep.frequency)[1]))[1];
  const during = (fraction: number, message: string): FitContext => ({
    settings,
    topOmega,
    tick: () => progress({ fraction, message }),
  });

  const survey = surveyDirectMethods(device, samples, settings);
  const starts = [classicShell(survey, true), ...blindShells(representatives(samples))];
  const search = searchCircuit(samples, starts, during(0.1, 'choosing the circuit'));
  const context = during(0.4, 'fitting every bias');
  const each = reweighted(fitEach(samples, search, context), settings);
  const fit = fitTogether(rescued(each, search, context), during(0.7, 'fitting all together'));
  const estimates = estimatesOf(fit, context);

  const shell = byName(SHELL_NAMES, (name) => allElements(fit.shell.values)[name]);
  const members = fit.members.filter(({ sample }) => !isDummy(sample));
  const names = INTRINSIC_NAMES.filter(
    (name, index) =>
      index < BASIC_INTRINSIC_NAMES.length || members.some(({ values }) => name in values),
  );
  const biases = fit.members.flatMap(({ sample, values }, index) => {
    if (isDummy(sample)) return [];
    const least = (name: (typeof names)[number]): number =>
      elementUnit(name) === 'ohm' ? LEAST_RESISTANCE : 0;
    const intrinsic = byName(names, (name) => values[name] ?? least(name));
    const error = sError(smallSignalNetwork({ ...shell, ...intrinsic }, sample.frequency), sample);
    const { file, sweep } = sample;
    return [{ file, sweep, intrinsic, estimates: estimates.members[index], error }];
  });
  const errors = biases.map(({ error }) => error);
  return {
    status: fit.status,
    shell,
    estimates: estimates.shell,
    biases,
    highestGain: own.indexOf(maxBy(own, gainOf)),
    errors: { s: mean(errors), sWorst: extent(errors)[1] },
    band: extent(own.flatMap(({ frequency }) => extent(frequency))),
    direct: [...survey.pads, ...survey.series],
    notes: [...search.structure].map((part) => `The circuit has ${PARTS[part].description}.`),
    warnings: [],
  };
}

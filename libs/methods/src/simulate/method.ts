import { fileStem, InputError, quote, stage, uniqueNamer } from 'pinchoff/core';
import type { DeviceData } from 'pinchoff/fet';
import { defineMethod, type MethodOutput, type ModelOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { groupByDevice } from '../small-signal/devices.js';
import { analyse } from './analyses.js';
import { COMPARED_ROLES, compareWith, devicesOf } from './compare.js';
import { extractModels, EXTRACTORS } from './extraction.js';
import { simulateOptions, type SimulateOptions } from './options.js';
import { Subject } from './subject.js';

const EXTRACTION_SHARE = 0.6;

export const simulate = defineMethod({
  name: 'simulate',
  summary:
    'Simulates a model (I-V, S-parameters, noise, power sweeps, two tones, source- and load-pull) and compares it with measurements.',
  options: simulateOptions,
  roles: [...new Set([...COMPARED_ROLES, ...EXTRACTORS.flatMap(({ roles }) => roles)])],
  queue: 'extraction',
  tasks: EXTRACTORS.flatMap(({ tasks = [] }) => tasks),
  async run({ measurements, models }, options, context) {
    const stored = models.length > 0;
    const start = stored ? 0 : EXTRACTION_SHARE;
    const extracting = { ...context, progress: stage(context.progress, 0, start) };
    const extracted = stored ? {} : await extractModels(measurements, options, extracting);
    const subjects = subjectsOf(extracted.models ?? models.map((model) => ({ model })), options);
    const devices = groupByDevice(measurements, COMPARED_ROLES);
    const matches = subjects.map((subject) => devicesOf(subject, devices, subjects.length));

    const outputs = subjects.flatMap((subject, k) => {
      const share = (index: number): number => start + ((1 - start) * index) / subjects.length;
      const progress = stage(context.progress, share(k), share(k + 1));
      // An extraction has compared its model with the measurements already.
      const compared = stored ? matches[k] : [];
      const part = (index: number): typeof progress =>
        stage(progress, index / (compared.length + 1), (index + 1) / (compared.length + 1));
      const own = matches[k].at(0)?.measurements ?? [];
      return [
        analyse(subject, own, { limits: context.limits, progress: part(0) }),
        ...compared.map((device, index) => compareWith(subject, device, part(index + 1))),
      ];
    });
    const unmatched =
      stored && !options.device ? devices.filter((one) => !matches.flat().includes(one)) : [];
    return mergeOutputs([...outputs, extracted, ...unmatched.map(passedOver)]);
  },
});

function subjectsOf(
  models: readonly Pick<ModelOutput, 'model' | 'name'>[],
  options: SimulateOptions,
): Subject[] {
  const unique = uniqueNamer();
  const all = models.map(
    ({ model, name = model.device }) => new Subject(model, unique(fileStem(name)), options),
  );
  const { device } = options;
  const chosen = all.filter(
    ({ name, model }) => device === undefined || [name, model.device].includes(device),
  );
  if (chosen.length > 0) return chosen;
  if (device === undefined) throw new InputError('the measurements gave no model to simulate');
  const names = all.map(({ name }) => name).join(', ');
  throw new InputError(`there is no model of ${quote(device)}; choose from ${names}`);
}

function passedOver({ name }: DeviceData): MethodOutput {
  return {
    warnings: [{ message: `no model is named ${name}, so its measurements were not compared` }],
  };
}

import { InputError, stage, type Warning } from 'pinchoff/core';
import { DUMMY_ROLES, hasNoiseData } from 'pinchoff/fet';
import { defineMethod, type MethodOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { noiseOutput } from './device-output.js';
import { benchOf, NETWORK_ROLES, NOISE_ROLES, noiseDevices } from './devices.js';
import { noiseOptions } from './options.js';

export const noise = defineMethod({
  name: 'noise',
  summary:
    "Fits each FET's noise model to noise parameters, tuner data or a 50 ohm sweep, for cards whose noise simulates.",
  options: noiseOptions,
  roles: [...NOISE_ROLES, ...NETWORK_ROLES, ...DUMMY_ROLES, 'iv', 'gate-iv'],
  suggestedFor: [['tuner', 'f50']],
  queue: 'extraction',
  run(inputs, options, { progress }) {
    const all = noiseDevices(inputs);
    const devices = all.filter(({ measurements }) => hasNoiseData(measurements));
    if (devices.length === 0) {
      throw new InputError(
        'there are no noise data in these files: no noise parameters of a transistor, tuner data or noise figures near 50 ohm',
      );
    }
    const faults: InputError[] = [];
    const outputs = devices.flatMap((device, index): MethodOutput[] => {
      const part = stage(
        progress,
        index / devices.length,
        (index + 1) / devices.length,
        device.name,
      );
      try {
        const bench = options.networks ? benchOf(device, all, inputs.measurements) : {};
        return [
          noiseOutput(device, { ...bench, temperature: options.networkTemperature }, options, part),
        ];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.push(new InputError(`${device.name}: ${error.reason}`, error.location));
        return [];
      }
    });
    if (outputs.length === 0) throw faults[0];
    const warnings: Warning[] = [
      ...faults.map((fault) => ({
        ...fault.location,
        message: `${fault.reason}, so it has no noise model`,
      })),
      ...all
        .filter((device) => !devices.includes(device))
        .map(({ name }) => ({ message: `${name} has no noise data, and is left out` })),
      ...inputs.models
        .filter((model) => !devices.some((device) => device.model?.device === model.device))
        .map(({ device, family }) => ({
          message: `the earlier ${family} model of ${device} is not used: it cannot take noise, or there are no noise data of that device`,
        })),
    ];
    return mergeOutputs([{ warnings }, ...outputs]);
  },
});

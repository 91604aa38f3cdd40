import { InputError, stage } from 'pinchoff/core';
import { DEVICE_SWEEP_ROLES, DUMMY_ROLES, extractSmallSignal } from 'pinchoff/fet';
import { defineMethod } from '../method.js';
import { linearOutput } from './cards.js';
import { smallSignalResult } from './device-result.js';
import { groupByDevice } from './devices.js';
import { extractionOptions } from './options.js';

export const smallSignal = defineMethod({
  name: 'small-signal',
  summary: "Extracts each FET's equivalent circuit: shared parasitics, and elements for each bias.",
  options: extractionOptions,
  roles: [...DEVICE_SWEEP_ROLES, ...DUMMY_ROLES, 'iv', 'gate-iv'],
  queue: 'extraction',
  run({ measurements }, options, { progress }) {
    const devices = groupByDevice(measurements, DEVICE_SWEEP_ROLES);
    if (devices.length === 0) {
      throw new InputError('small-signal needs two-port S-parameters of a transistor');
    }
    const fits = devices.map((device, index) => {
      const part = stage(
        progress,
        index / devices.length,
        (index + 1) / devices.length,
        device.name,
      );
      return { name: device.name, extraction: extractSmallSignal(device, options, part) };
    });
    return {
      warnings: fits.flatMap(({ extraction }) => extraction.warnings),
      notes: fits.flatMap(({ name, extraction }) =>
        extraction.notes.map((note) => `${name}: ${note}`),
      ),
      devices: fits.map(({ name, extraction }) => smallSignalResult(name, extraction)),
      models: fits.map(({ name, extraction }) => linearOutput(name, extraction)),
    };
  },
});

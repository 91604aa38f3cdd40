import type { Model } from 'pinchoff/circuit';
import { engineering, type Estimate, InputError, stage } from 'pinchoff/core';
import { DEVICE_SWEEP_ROLES, type DeviceData, DUMMY_ROLES } from 'pinchoff/fet';
import type { Measurement, Role } from 'pinchoff/formats';
import { z } from 'zod';
import { POWER_ROLES } from '../large-signal/power.js';
import { defineMethod } from '../method.js';
import type { ResultTable } from '../result.js';
import { compareWith } from '../simulate/compare.js';
import { simulateOptions } from '../simulate/options.js';
import { Subject } from '../simulate/subject.js';
import { groupByDevice } from '../small-signal/devices.js';
import { type Change, changed, changesOf } from './changes.js';
import { checksFor, probesFor, sweepsFor } from './evidence.js';

const SCORED_ROLES: readonly Role[] = [...DEVICE_SWEEP_ROLES, 'iv', 'diode-iv', ...POWER_ROLES];
const values = z.record(z.string(), z.number());

export const tune = defineMethod({
  name: 'tune',
  summary:
    'Sets parameters of a stored model by hand, and scores and checks the result as a new model.',
  options: z.strictObject({
    parameters: values
      .default({})
      .describe(
        'New values in SI units, such as parameters.Rs=1.2. One that each bias has of its own changes at the default bias only.',
      ),
    variants: z
      .record(z.string(), values)
      .default({})
      .describe("New values at a linear model's other biases, such as variants.b3.Cgs=210f."),
    name: z.string().min(1).optional().describe("Of the new model; by default, the device's."),
  }),
  roles: [...SCORED_ROLES, ...DUMMY_ROLES, 'gate-iv'],
  queue: 'extraction',
  run({ measurements, models }, options, { progress }) {
    if (models.length !== 1) {
      throw new InputError(`tune needs one stored model, and was given ${models.length}`);
    }
    const changes = changesOf(models[0], options);
    if (changes.length === 0) throw new InputError("no value differs from the model's own");
    const model = changed(models[0], changes);
    const { name = model.device } = options;
    const subject = new Subject(model, name, simulateOptions.parse({}));
    const device = deviceOf(model, measurements);
    const { devices = [], ...compared } = device
      ? compareWith(subject, device, stage(progress, 0, 0.4))
      : {};
    const unscored = `${name} has no fit errors, since no measurement of ${model.device} could be compared with it`;
    return {
      ...compared,
      warnings: [...(compared.warnings ?? []), ...(devices.length ? [] : [{ message: unscored }])],
      devices: devices.map((scored) => ({ ...scored, name, parameters: estimatesOf(changes) })),
      tables: [changeTable(name, changes), ...(compared.tables ?? [])],
      models: [
        {
          model,
          name,
          probes: probesFor(subject, changes),
          sweeps: device ? sweepsFor(subject, device, stage(progress, 0.4, 0.6)) : [],
          checks: checksFor(subject, changes, device, stage(progress, 0.6, 1)),
        },
      ],
    };
  },
});

/** Only the model's own device will do: errors against another would pass for its fit. */
function deviceOf(model: Model, measurements: readonly Measurement[]): DeviceData | undefined {
  return [false, true]
    .flatMap((byTemperature) => groupByDevice(measurements, SCORED_ROLES, { byTemperature }))
    .find(({ name }) => name === model.device);
}

function estimatesOf(changes: readonly Change[]): Record<string, Estimate> {
  return Object.fromEntries(
    changes
      .filter(({ variant }) => !variant)
      .map(({ name, value, unit, before }) => {
        const note = `set by hand; it was ${engineering(before, unit)}`;
        return [name, { value, unit, stdError: 0, determined: false, note }];
      }),
  );
}

function changeTable(section: string, changes: readonly Change[]): ResultTable {
  return {
    title: 'Values set by hand',
    section,
    columns: ['Parameter', 'Where', 'Before', 'After'].map((label) => ({ label })),
    rows: changes.map(({ name, variant, before, value, unit }) => [
      name,
      variant?.title ?? 'the defaults',
      engineering(before, unit),
      engineering(value, unit),
    ]),
  };
}

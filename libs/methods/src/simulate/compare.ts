import type { Model } from 'pinchoff/circuit';
import { type ProgressListener, stage } from 'pinchoff/core';
import { type DeviceData, DEVICE_SWEEP_ROLES } from 'pinchoff/fet';
import type { Measurement, Role } from 'pinchoff/formats';
import { comparePower, POWER_ROLES } from '../large-signal/power.js';
import type { MethodOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { compareCurrents } from './compare-currents.js';
import { compareFigures } from './compare-figures.js';
import { compareNetworks } from './compare-networks.js';
import type { Comparison } from './comparison.js';
import { Subject } from './subject.js';

interface Comparer {
  roles: readonly Role[];
  suits: (subject: Subject) => boolean;
  compare: (
    subject: Subject,
    measurements: readonly Measurement[],
    progress: ProgressListener,
  ) => Comparison;
}

const COMPARERS: readonly Comparer[] = [
  ...(['iv', 'gate-iv', 'diode-iv'] as const).map((role): Comparer => ({
    roles: [role],
    suits: ({ kind }) => kind === (role === 'diode-iv' ? 'diode' : 'fet'),
    compare: (...given) => compareCurrents(role, ...given),
  })),
  { roles: DEVICE_SWEEP_ROLES, suits: ({ kind }) => kind !== 'diode', compare: compareNetworks },
  {
    roles: ['tuner', 'f50'],
    suits: (subject) => subject.kind !== 'diode' && subject.hasNoiseSources,
    compare: compareFigures,
  },
  {
    roles: POWER_ROLES,
    suits: ({ kind }) => kind === 'fet',
    compare: ({ model, options }, ...rest) =>
      comparePower(withValues(model, options.parameters), ...rest),
  },
];

export const COMPARED_ROLES: readonly Role[] = COMPARERS.flatMap(({ roles }) => roles);

/**
 * The devices that a model stands for: that of its name; every one of known size, if the model
 * scales; or, with nothing else to choose from, the only one.
 */
export function devicesOf(
  subject: Subject,
  devices: readonly DeviceData[],
  models: number,
): DeviceData[] {
  const named = devices.filter(({ name }) => name === subject.model.device);
  if (named.length > 0) return named;
  const sized = devices.filter((device) => 'nf' in sizeOf(subject.model, device));
  if (sized.length > 0) return sized;
  return models === 1 && devices.length === 1 ? [...devices] : [];
}

/** A stored model against all the measurements of one device. */
export function compareWith(
  given: Subject,
  device: DeviceData,
  progress: ProgressListener,
): MethodOutput {
  const { measurements } = device;
  const parameters = { ...given.options.parameters, ...sizeOf(given.model, device) };
  const name = device.name === given.model.device ? given.name : `${given.name} as ${device.name}`;
  const subject = new Subject(given.model, name, { ...given.options, parameters });
  const able = COMPARERS.filter(({ suits }) => suits(subject));
  const comparisons = able.map(({ compare }, k) =>
    compare(subject, measurements, stage(progress, k / able.length, (k + 1) / able.length)),
  );
  const left = measurements.filter(({ sweeps, tables }) => {
    const roles = [...sweeps, ...tables].map(({ role }) => role);
    const among = (some: readonly Comparer[]): boolean =>
      some.some((one) => one.roles.some((role) => roles.includes(role)));
    return among(COMPARERS) && !among(able);
  });
  const message = `not compared: the model of ${name} is not of a kind that gives what it holds`;
  comparisons.push({ warnings: left.map(({ file }) => ({ file, message })) });
  const errors = Object.fromEntries(
    comparisons.flatMap((each) => Object.entries(each.errors ?? {})),
  );
  const biases = comparisons.flatMap((each) => each.biases ?? []);
  return {
    ...mergeOutputs(comparisons),
    devices:
      Object.keys(errors).length > 0
        ? [{ name, status: 'converged', errors, parameters: {}, biases }]
        : [],
  };
}

function sizeOf({ circuit }: Model, { fingers, fingerWidth }: DeviceData): Record<string, number> {
  const scales = ['nf', 'wf'].every((wanted) =>
    circuit.parameters.some(({ name }) => name === wanted),
  );
  return scales && fingers && fingerWidth ? { nf: fingers, wf: fingerWidth } : {};
}

function withValues(model: Model, values: Readonly<Partial<Record<string, number>>>): Model {
  const parameters = model.circuit.parameters.map((each) => ({
    ...each,
    value: values[each.name] ?? each.value,
  }));
  return Object.keys(values).length > 0
    ? { ...model, circuit: { ...model.circuit, parameters } }
    : model;
}

import type { Model } from 'pinchoff/circuit';
import { type ProgressListener, stage } from 'pinchoff/core';
import type { DeviceData } from 'pinchoff/fet';
import { comparePower, POWER_ROLES } from '../large-signal/power.js';
import { merge } from '../measurement/findings.js';
import type { MethodOutput } from '../method.js';
import { compareCurrents } from './compare-currents.js';
import { compareNetworks } from './compare-networks.js';
import type { Comparison } from './comparison.js';
import { Subject } from './subject.js';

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
  const comparisons: Comparison[] = [
    compareCurrents(subject, measurements, stage(progress, 0, 0.2)),
    compareNetworks(subject, measurements, stage(progress, 0.2, 0.6)),
  ];
  if (subject.kind === 'fet') {
    comparisons.push(
      comparePower(withValues(subject.model, parameters), measurements, stage(progress, 0.6, 1)),
    );
  } else if (
    measurements.some(({ tables }) => tables.some(({ role }) => POWER_ROLES.includes(role)))
  ) {
    comparisons.push({
      warnings: [
        { message: `${name}: only a large-signal model can be compared with power measurements` },
      ],
    });
  }
  const errors = Object.fromEntries(
    comparisons.flatMap((each) => Object.entries(each.errors ?? {})),
  );
  const biases = comparisons.flatMap((each) => each.biases ?? []);
  return {
    ...merge(comparisons),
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

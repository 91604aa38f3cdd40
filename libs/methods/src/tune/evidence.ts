import { checkModel, type Probe, probeAt, probesOf, spanOf } from 'pinchoff/cards';
import { conditionsOf, noiseParameters, sParameters } from 'pinchoff/circuit';
import { type Check, engineering, type ProgressListener } from 'pinchoff/core';
import { DEVICE_SWEEP_ROLES, type DeviceData, prepareFet } from 'pinchoff/fet';
import type { Role, Sweep } from 'pinchoff/formats';
import { linspace, spread } from 'pinchoff/numerics';
import { fetChecks } from '../large-signal/cards.js';
import type { Subject } from '../simulate/subject.js';
import type { Change } from './changes.js';

const MOST_PROBED_VARIANTS = 20;
const PASSIVE_UNITS = ['ohm', 'H', 'F', 's'];

export function probesFor(subject: Subject, changes: readonly Change[]): Probe[] {
  const { model, kind, ports, hasNoiseSources } = subject;
  if (kind === 'fet') return probesOf(model);
  if (kind === 'diode') {
    return Array.from(linspace(...(spanOf(model, 'voltage') ?? [0, 0.5]), 5), (volts) =>
      probeAt(model, { ports, voltages: { [ports[0]]: volts } }),
    );
  }
  const probed = new Set([
    undefined,
    ...changes.map(({ variant }) => variant?.name),
    ...spread(model.variants, MOST_PROBED_VARIANTS).map(({ name }) => name),
  ]);
  return Array.from(probed, (name) => {
    const variant = model.variants.find((one) => one.name === name);
    const { expected, temperature } = probeAt(
      model,
      conditionsOf(model, variant),
      hasNoiseSources && !variant,
    );
    // With no parameters of its own, the probe tests the values that the card holds.
    return { variant: name, expected, temperature };
  });
}

/** A nonlinear model faces the physics checks of a fitted one. */
export function checksFor(
  { model, kind }: Subject,
  changes: readonly Change[],
  device: DeviceData | undefined,
  progress: ProgressListener,
): Check[] {
  if (kind !== 'fet') return [signCheck(changes)];
  const physics = device
    ? fetChecks(model, prepareFet(device), progress)
    : checkModel(model, { progress });
  return [signCheck(changes), ...physics];
}

function signCheck(changes: readonly Change[]): Check {
  const negative = changes
    .filter(({ unit, value, before }) => PASSIVE_UNITS.includes(unit) && value < 0 && before >= 0)
    .map(({ name, value, unit }) => `${name} was made negative (${engineering(value, unit)})`);
  return {
    name: 'signs',
    passed: negative.length === 0,
    detail: negative.join('; ') || 'no resistance, reactance or delay was made negative',
  };
}

/** At each measured bias that the model can take. */
export function sweepsFor(
  subject: Subject,
  { measurements }: DeviceData,
  progress: ProgressListener,
): Sweep[] {
  const { circuit } = subject.model;
  const roles: readonly Role[] = subject.kind === 'diode' ? [] : DEVICE_SWEEP_ROLES;
  return measurements.flatMap(({ sweeps, labels }, index) =>
    sweeps.flatMap(({ role, bias, frequency, z0, noise, variables }) => {
      progress({ fraction: index / measurements.length, message: 'writing the cards' });
      const usable = roles.includes(role) && z0.length === 2;
      const at = usable && subject.measuredAt(bias, labels.temperature);
      if (!at) return [];
      const conditions = { ...at, z0 };
      const modelled =
        noise && subject.hasNoiseSources
          ? { noise: noiseParameters(circuit, noise.frequency, conditions) }
          : {};
      return [{ ...sParameters(circuit, frequency, conditions), ...modelled, bias, variables }];
    }),
  );
}

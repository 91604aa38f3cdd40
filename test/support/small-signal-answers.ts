import { readFileSync } from 'node:fs';
import {
  BASIC_INTRINSIC_NAMES,
  DEVICE_SWEEP_ROLES,
  extractSmallSignal,
  PARASITIC_NAMES,
} from 'pinchoff/fet';
import { maxBy } from 'pinchoff/numerics';
import { groupByDevice } from '../../libs/methods/src/small-signal/devices.js';
import { measurementsAt } from './measurements.js';
import { shared } from './shared.js';

/** The true values of a simulated data set, by device. */
export function answersOf(folder: string): Record<string, Record<string, number>> {
  const text = readFileSync(shared(`reference/${folder}.answers.json`), 'utf8');
  return JSON.parse(text) as Record<string, Record<string, number>>;
}

/** Extracts every device with no options, and finds the element furthest from its true value. */
export async function worstElementError(folder: string) {
  const answers = answersOf(folder);
  const devices = groupByDevice(
    await measurementsAt(shared('reference', folder)),
    DEVICE_SWEEP_ROLES,
  );
  const errors = devices.flatMap((device) => {
    const { shell, biases, highestGain } = extractSmallSignal(device);
    const found: Partial<Record<string, number>> = { ...shell, ...biases[highestGain].intrinsic };
    const truth = answers[device.name];
    return [...PARASITIC_NAMES, ...BASIC_INTRINSIC_NAMES, 'Gfs', 'Gfd']
      .filter((name) => name in truth)
      .map((name) => ({
        element: `${name} of ${device.name}`,
        error: Math.abs((found[name] ?? 0) / truth[name] - 1),
      }));
  });
  return { ...maxBy(errors, ({ error }) => error), compared: errors.length };
}

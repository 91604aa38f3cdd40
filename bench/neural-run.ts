import { DEFAULT_LIMITS } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { methodNamed, overThreads, type Run, runMethod } from 'pinchoff/methods';
import { measurementsAt } from '../test/support/measurements.js';
import { shared } from '../test/support/shared.js';
import type { Figure } from './harness.js';

/** As `pinchoff run neural` would, on a shared set or on some measurements. */
export async function runNeural(
  data: string | Measurement[],
  options: object = {},
  threads: number = 2,
): Promise<Run> {
  const measurements = typeof data === 'string' ? await measurementsAt(shared(data)) : data;
  const fanOut = overThreads(DEFAULT_LIMITS, threads);
  return runMethod(methodNamed('neural'), { measurements, models: [] }, options, { fanOut });
}

export function inPercent(name: string, ratio: number, atMost?: number, detail?: string): Figure {
  return { name, value: 100 * ratio, unit: '%', atMost: atMost && 100 * atMost, detail };
}

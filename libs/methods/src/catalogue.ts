import { InputError, quote } from 'pinchoff/core';
import { autoMethod } from './auto/method.js';
import type { Method } from './method.js';
import { MEASUREMENT_METHODS } from './measurement/index.js';
import { SMALL_SIGNAL_METHODS } from './small-signal/index.js';
import { NOISE_METHODS } from './noise/index.js';
import { LARGE_SIGNAL_METHODS } from './large-signal/index.js';
import { NEURAL_METHODS } from './neural/index.js';
import { SIMULATE_METHODS } from './simulate/index.js';
import { TUNE_METHODS } from './tune/index.js';
import { STATISTICS_METHODS } from './statistics/index.js';
import type { Task } from './task.js';

export const METHODS: readonly Method[] = [
  ...MEASUREMENT_METHODS,
  ...SMALL_SIGNAL_METHODS,
  ...NOISE_METHODS,
  ...LARGE_SIGNAL_METHODS,
  ...NEURAL_METHODS,
  ...SIMULATE_METHODS,
  ...STATISTICS_METHODS,
  autoMethod,
  ...TUNE_METHODS,
];

export function methodNamed(name: string): Method {
  const method = METHODS.find((candidate) => candidate.name === name);
  if (method) return method;
  const names = METHODS.map((candidate) => candidate.name).join(', ');
  throw new InputError(`there is no method ${quote(name)}; choose from ${names}`);
}

export function taskNamed(name: string): Task {
  const task = METHODS.flatMap(({ tasks = [] }) => tasks).find((one) => one.name === name);
  if (!task) throw new RangeError(`no method declares the task ${name}`);
  return task;
}

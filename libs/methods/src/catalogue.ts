import { InputError, quote } from 'pinchoff/core';
import { autoMethod } from './auto/method.js';
import { largeSignal } from './large-signal/method.js';
import { calibrateMethod } from './measurement/calibrate/method.js';
import { deembedMethod } from './measurement/deembed.js';
import { networkMethod } from './measurement/network/method.js';
import { noiseFigureMethod } from './measurement/noise-figure/method.js';
import { powerMethod } from './measurement/power/method.js';
import { neural } from './neural/method.js';
import { noise } from './noise/method.js';
import { simulate } from './simulate/method.js';
import { smallSignal } from './small-signal/method.js';
import { statistics } from './statistics/method.js';
import { tune } from './tune/method.js';
import type { Method } from './method.js';
import type { Task } from './task.js';

/** In the order in which users are offered them. */
export const METHODS: readonly Method[] = [
  autoMethod,
  smallSignal,
  noise,
  largeSignal,
  neural,
  calibrateMethod,
  deembedMethod,
  networkMethod,
  noiseFigureMethod,
  powerMethod,
  simulate,
  statistics,
  tune,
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

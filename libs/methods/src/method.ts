import type { Probe } from 'pinchoff/cards';
import type { Model } from 'pinchoff/circuit';
import type { Check, Warning } from 'pinchoff/core';
import type { Measurement, Role, Sweep } from 'pinchoff/formats';
import type { z } from 'zod';
import type { Plot } from './plot.js';
import type { DeviceResult, ResultTable } from './result.js';
import type { MethodContext, QueueName, Task } from './task.js';

export type { MethodContext };

export interface MethodInputs {
  measurements: readonly Measurement[];
  /** Earlier models to build on, or to simulate. */
  models: readonly Model[];
}

/** A model, and what is needed to make and check its cards. */
export interface ModelOutput {
  model: Model;
  /** Names the files and the subcircuit, where the device's name is taken by another model. */
  name?: string;
  probes: readonly Probe[];
  /** The model's S and noise at the measured biases and frequencies, in their order. */
  sweeps: readonly Sweep[];
  /** The method's own checks; the simulator check is added to them. */
  checks?: readonly Check[];
  /** Further files that ship with this model, each named by the model's stem and a suffix. */
  attachments?: readonly { suffix: string; text: string }[];
}

export interface OutputFile {
  /** A relative path with forward slashes. */
  name: string;
  text: string;
  /** Files that share a name here also make a new dataset, of which the inputs are the parents. */
  dataset?: string;
}

export interface MethodOutput {
  warnings?: Warning[];
  /** What the method chose to do, in sentences. */
  notes?: string[];
  devices?: DeviceResult[];
  models?: ModelOutput[];
  tables?: ResultTable[];
  plots?: Plot[];
  files?: OutputFile[];
}

/** Every interface to a method (REST, GraphQL, the command line, the report) derives from this. */
export interface Method<Options extends z.ZodObject = z.ZodObject> {
  name: string;
  /** One sentence. */
  summary: string;
  /** A strict object in which every option has a description, and a default or is optional. */
  options: Options;
  /** The measurements that it can use. */
  roles: readonly Role[];
  /** It is suggested for data that have one role out of each of these lists. */
  suggestedFor?: readonly (readonly Role[])[];
  queue: QueueName;
  /** Every task that it passes to `fanOut`. */
  tasks?: readonly Task[];
  /** Pure: no files, no network. Throws an `InputError` where the input is at fault. */
  run(
    inputs: MethodInputs,
    options: z.output<Options>,
    context: MethodContext,
  ): MethodOutput | Promise<MethodOutput>;
}

export function defineMethod<Options extends z.ZodObject>(
  method: Method<Options>,
): Method<Options> {
  return method;
}

import { readModel, writeModel } from 'pinchoff/circuit';
import { InputError } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { largeSignal } from '../large-signal/method.js';
import { calibrateMethod } from '../measurement/calibrate/method.js';
import { deembedMethod } from '../measurement/deembed.js';
import { neural } from '../neural/method.js';
import { noise } from '../noise/method.js';
import { smallSignal } from '../small-signal/method.js';
import type { Method, MethodOutput, ModelOutput } from '../method.js';
import type { Task } from '../task.js';

export const STEPS = [
  'calibrate',
  'deembed',
  'small-signal',
  'noise',
  'large-signal',
  'neural',
] as const;
export type StepName = (typeof STEPS)[number];

export interface StepInput {
  step: StepName;
  /** With their defaults filled in. */
  options: Record<string, unknown>;
  measurements: readonly Measurement[];
}

/** A method's output as plain data: each model is the text of its file. */
type PlainOutput = Omit<MethodOutput, 'models'> & {
  models: (Omit<ModelOutput, 'model'> & { model: string })[];
};
export type StepOutput = { output: PlainOutput } | { refusal: string };

export const METHOD_OF: Record<StepName, Method> = {
  calibrate: calibrateMethod,
  deembed: deembedMethod,
  'small-signal': smallSignal,
  noise,
  'large-signal': largeSignal,
  neural,
};

export const stepTask: Task<StepInput, StepOutput> = {
  name: 'auto-step',
  queue: ({ step }) => METHOD_OF[step].queue,
  async run({ step, options, measurements }, context) {
    try {
      const { models = [], ...rest } = await METHOD_OF[step].run(
        { measurements, models: [] },
        options,
        {
          ...context,
          progress: (report) =>
            context.progress({ ...report, message: `${step}: ${report.message}` }),
        },
      );
      return {
        output: {
          ...rest,
          models: models.map((one) => ({ ...one, model: writeModel(one.model) })),
        },
      };
    } catch (error) {
      if (error instanceof InputError) return { refusal: error.message };
      throw error;
    }
  },
};

export function revived({ models, ...rest }: PlainOutput): MethodOutput {
  return { ...rest, models: models.map((one) => ({ ...one, model: readModel(one.model) })) };
}

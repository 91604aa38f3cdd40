import { readModel, writeModel } from 'pinchoff/circuit';
import { InputError } from 'pinchoff/core';
import type { Measurement } from 'pinchoff/formats';
import { LARGE_SIGNAL_METHODS } from '../large-signal/index.js';
import { MEASUREMENT_METHODS } from '../measurement/index.js';
import type { Method, MethodOutput, ModelOutput } from '../method.js';
import { NEURAL_METHODS } from '../neural/index.js';
import { NOISE_METHODS } from '../noise/index.js';
import { SMALL_SIGNAL_METHODS } from '../small-signal/index.js';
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

export function methodOf(step: StepName): Method {
  const methods = [
    MEASUREMENT_METHODS,
    SMALL_SIGNAL_METHODS,
    NOISE_METHODS,
    LARGE_SIGNAL_METHODS,
    NEURAL_METHODS,
  ];
  const method = methods.flat().find(({ name }) => name === step);
  if (!method) throw new RangeError(`there is no method ${step}`);
  return method;
}

export const stepTask: Task<StepInput, StepOutput> = {
  name: 'auto-step',
  queue: ({ step }) => methodOf(step).queue,
  async run({ step, options, measurements }, context) {
    try {
      const { models = [], ...rest } = await methodOf(step).run(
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

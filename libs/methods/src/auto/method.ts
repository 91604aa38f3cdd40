import { InputError, type Limits, stage, type Warning } from 'pinchoff/core';
import { ingest, type Measurement, ROLES } from 'pinchoff/formats';
import { z } from 'zod';
import { defineMethod, type MethodOutput } from '../method.js';
import { parseOptions } from '../options.js';
import type { MethodContext } from '../task.js';
import { type Done, merge } from './merge.js';
import { holds, NEEDS, rolesIn } from './plan.js';
import { METHOD_OF, revived, type StepName, STEPS, stepTask } from './step.js';

const MODELLING = ['small-signal', 'noise', 'large-signal', 'neural'] as const;
const optionsOf = (step: StepName): z.ZodOptional<z.ZodObject> =>
  METHOD_OF[step].options.optional().describe(`The options of ${step}.`);

const options = z.strictObject({
  steps: z
    .array(z.enum(STEPS))
    .min(1)
    .optional()
    .describe(
      'The methods to run, each of which must then succeed; by default, all that the data support.',
    ),
  deembedFirst: z
    .boolean()
    .optional()
    .describe(
      'Whether models are fitted to the de-embedded data. By default only a fixture is removed first: pads stay part of the model.',
    ),
  ...(Object.fromEntries(STEPS.map((step) => [step, optionsOf(step)])) as Record<
    StepName,
    z.ZodOptional<z.ZodObject>
  >),
});

type Options = z.output<typeof options>;

export const autoMethod = defineMethod({
  name: 'auto',
  summary:
    'Runs every method that the data support, from calibration to neural models, and picks the best model of each device.',
  options,
  roles: ROLES.filter((role) => STEPS.some((step) => METHOD_OF[step].roles.includes(role))),
  suggestedFor: [['hot', 'iv']],
  queue: 'extraction',
  tasks: [stepTask],
  async run({ measurements: raw }, given, context) {
    const run = new Run(given, context);
    const [calibrated] = await run.steps(['calibrate'], raw, 0, 0.05);
    let measurements = (await datasetIn(calibrated, 'calibrated', context.limits)) ?? raw;
    const [deembedded] = await run.steps(['deembed'], measurements, 0.05, 0.1);
    if (given.deembedFirst ?? hasFixture(measurements)) {
      const bare = await datasetIn(deembedded, 'de-embedded', context.limits);
      if (!bare && run.wants('deembed', measurements))
        throw new InputError('the fixture could not be removed, so no model was fitted');
      measurements = bare ?? measurements;
    } else if (deembedded)
      run.notes.push('The models include the pads; set deembedFirst to leave them out.');
    await run.steps(MODELLING, measurements, 0.1, 1);
    return run.output();
  },
});

/** Beside noise figures, such networks belong to the noise bench, and the noise method removes them. */
function hasFixture(measurements: readonly Measurement[]): boolean {
  return (
    holds(measurements, 'input-network', 'output-network') && !holds(measurements, 'f50', 'tuner')
  );
}

async function datasetIn(
  done: Done | undefined,
  dataset: string,
  limits: Limits,
): Promise<Measurement[] | undefined> {
  const files = done?.output.files?.filter((file) => file.dataset === dataset) ?? [];
  const measurements = [];
  for await (const event of ingest(
    files.map(({ name, text }) => ({ name, bytes: Buffer.from(text) })),
    { limits },
  )) {
    if (event.kind === 'refused') throw InputError.from(event.reason);
    if (event.kind === 'measurement') measurements.push(event.measurement);
  }
  return done && measurements;
}

class Run {
  readonly notes: string[] = [];
  private readonly failures: Warning[] = [];
  private readonly done: Done[] = [];

  constructor(
    private readonly options: Options,
    private readonly context: MethodContext,
  ) {}

  wants(step: StepName, measurements: readonly Measurement[]): boolean {
    return this.options.steps?.includes(step) ?? NEEDS[step].met(measurements);
  }

  /** Runs at once those of some steps that are wanted. */
  async steps(
    names: readonly StepName[],
    measurements: readonly Measurement[],
    from: number,
    to: number,
  ): Promise<(Done | undefined)[]> {
    const wanted = names.filter((step) => this.wants(step, measurements));
    if (!this.options.steps) {
      this.notes.push(
        ...names
          .filter((step) => !wanted.includes(step))
          .map((step) => `${step} was not run: it needs ${NEEDS[step].lack}.`),
      );
    }
    const inputs = wanted.map((step) => ({
      step,
      options: this.options[step] ?? parseOptions(METHOD_OF[step], {}),
      measurements:
        step === 'calibrate' || step === 'deembed' ? measurements : usedBy(step, measurements),
    }));
    const ends = await this.context.fanOut(
      stepTask,
      inputs,
      stage(this.context.progress, from, to),
    );
    const done = ends.flatMap((end, index) => {
      const step = wanted[index];
      if ('output' in end) return [{ step, output: revived(end.output) }];
      // A model of uncalibrated data would be wrong, and would not show it.
      if (this.options.steps || step === 'calibrate')
        throw new InputError(`${step}: ${end.refusal}`);
      this.failures.push({ message: `${step} gave no result: ${end.refusal}` });
      return [];
    });
    this.done.push(...done);
    return done;
  }

  output(): MethodOutput {
    if (this.done.length === 0) {
      throw new InputError(
        [
          'no method could be run on these data.',
          ...this.failures.map(({ message }) => `${message}.`),
          ...this.notes,
        ].join(' '),
      );
    }
    const merged = merge(this.done);
    const ran = `Ran ${this.done.map(({ step }) => step).join(', ')}.`;
    return {
      ...merged,
      notes: [ran, ...this.notes, ...merged.notes],
      warnings: [...this.failures, ...merged.warnings],
    };
  }
}

/** Only these, so that a change to any other file leaves the step's result fit for reuse. */
function usedBy(step: StepName, measurements: readonly Measurement[]): Measurement[] {
  const { roles } = METHOD_OF[step];
  return measurements.filter((measurement) =>
    rolesIn(measurement).some((role) => roles.includes(role)),
  );
}

import { InputError, type ProgressListener, stage, type Warning } from 'pinchoff/core';
import type { DeviceData, Lesson, NeuralNetwork } from 'pinchoff/fet';
import type { Measurement } from 'pinchoff/formats';
import type { MethodOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import type { MethodContext, Task } from '../task.js';
import type { NeuralOptions } from './options.js';
import { type Search, searchNetworks } from './search.js';
import { searchReport } from './training-report.js';

/** One kind of neural model. Its plan, and what `finish` and `rival` return, are plain data. */
export interface Kind<Plan extends { lessons: readonly Lesson[] }, Finished, Rival = undefined> {
  name: NeuralOptions['model'];
  /** What the measurements must hold, for when they have no device. */
  needs: string;
  devicesIn(measurements: readonly Measurement[]): DeviceData[];
  plan(device: DeviceData, options: NeuralOptions, progress: ProgressListener): Plan;
  /** From the networks that the search chose, by lesson, to the model that ships. */
  finish(plan: Plan, chosen: NeuralNetwork[][], job: Job, context: MethodContext): Finished;
  /** What the model is set beside. It is fitted while the model is finished. */
  rival?(plan: Plan, progress: ProgressListener): Rival;
  report(trained: Trained<Plan, Finished, Rival>, progress: ProgressListener): MethodOutput;
}

export interface Trained<Plan, Finished, Rival = undefined> {
  device: DeviceData;
  plan: Plan;
  finished: Finished;
  rival?: Rival;
}

export interface Job {
  options: NeuralOptions;
  /** This device's share of the time budget. */
  share: number;
}

export interface Pipeline {
  tasks: readonly Task[];
  run(
    measurements: readonly Measurement[],
    options: NeuralOptions,
    context: MethodContext,
  ): Promise<MethodOutput>;
}

type Planned<Plan> = { plan: Plan } | { refusal: Warning };
type LastStep<Plan> = { plan: Plan; finishing?: { chosen: NeuralNetwork[][]; job: Job } };

/** Plan, search, finish and report. All but the report are tasks, so that a server never repeats them. */
export function pipelineOf<Plan extends { lessons: readonly Lesson[] }, Finished, Rival>(
  kind: Kind<Plan, Finished, Rival>,
): Pipeline {
  const planTask: Task<{ device: DeviceData; options: NeuralOptions }, Planned<Plan>> = {
    name: `neural-${kind.name}-plan`,
    queue: () => 'training',
    run({ device, options }, { progress }) {
      try {
        return { plan: kind.plan(device, options, stage(progress, 0, 1, device.name)) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { refusal: error.toWarning() };
      }
    },
  };
  const finishTask: Task<LastStep<Plan>, { finished?: Finished; rival?: Rival }> = {
    name: `neural-${kind.name}-finish`,
    queue: () => 'training',
    run: ({ plan, finishing }, context) =>
      finishing
        ? { finished: kind.finish(plan, finishing.chosen, finishing.job, context) }
        : { rival: kind.rival?.(plan, context.progress) },
  };

  const run: Pipeline['run'] = async (measurements, options, { fanOut, progress }) => {
    const devices = kind.devicesIn(measurements);
    if (devices.length === 0)
      throw new InputError(`a neural ${kind.name} model needs ${kind.needs}`);
    const requests = devices.map((device) => ({ device, options }));
    const planned = await fanOut(planTask, requests, stage(progress, 0, 0.1));
    const refusals = planned.flatMap((each) => ('refusal' in each ? [each.refusal] : []));
    const plans = planned.flatMap((each, k) =>
      'plan' in each ? [{ ...each, device: devices[k] }] : [],
    );
    if (plans.length === 0) throw InputError.from(refusals[0]);

    const lessons = plans.map(({ plan }) => plan.lessons);
    const searches = await searchNetworks(lessons, options, {
      fanOut,
      progress: stage(progress, 0.1, 0.5),
    });
    const job = { options, share: 1 / plans.length };
    const steps = [
      ...plans.map(({ plan }, k) => ({
        plan,
        finishing: { chosen: searches[k].map(chosenIn), job },
      })),
      ...(kind.rival && options.compare ? plans.map(({ plan }) => ({ plan })) : []),
    ];
    const ends = await fanOut(finishTask, steps, stage(progress, 0.5, 0.9));

    const outputs = plans.flatMap(({ device, plan }, k) => {
      const cutShort = searches[k].some(({ outcomes }) =>
        outcomes.some(({ status }) => status !== 'converged'),
      );
      const [finished, rival] = [ends[k].finished as Finished, ends.at(plans.length + k)?.rival];
      const reporting = stage(
        progress,
        0.9 + (0.1 * k) / plans.length,
        0.9 + (0.1 * (k + 1)) / plans.length,
      );
      const output = kind.report({ device, plan, finished, rival }, reporting);
      return [cutShort ? outOfBudget(output) : output, searchReport(device.name, searches[k])];
    });
    const warnings = refusals.map((each) => ({
      ...each,
      message: `no model was made: ${each.message}`,
    }));
    return mergeOutputs([{ warnings }, ...outputs]);
  };
  return { tasks: [planTask, finishTask], run };
}

function outOfBudget(output: MethodOutput): MethodOutput {
  const { devices = [], warnings = [] } = output;
  const remarks = devices.map(({ name }) => ({
    message: `${name}: the time budget cut the search short, so a longer run may give a better model`,
  }));
  return {
    ...output,
    devices: devices.map((device) =>
      device.status === 'converged' ? { ...device, status: 'out of budget' } : device,
    ),
    warnings: [...warnings, ...remarks],
  };
}

function chosenIn({ outcomes, chosen }: Search): NeuralNetwork[] {
  return outcomes[chosen].networks;
}

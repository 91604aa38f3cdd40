import { InputError, stage } from 'pinchoff/core';
import { DEVICE_SWEEP_ROLES, DUMMY_ROLES } from 'pinchoff/fet';
import {
  defineMethod,
  type MethodContext,
  type MethodInputs,
  type MethodOutput,
} from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { dieGroupsOf } from './dies/groups.js';
import { commonFetTask } from './fit/compact-common.js';
import { fetDiesTask } from './fit/compact-dies.js';
import { callsForLargeSignal, compactPopulation } from './fit/compact.js';
import { earlierPopulation } from './fit/earlier.js';
import { LINEAR_TASKS, linearPopulation } from './fit/linear.js';
import { type StatisticsOptions, statisticsOptions } from './options.js';
import { outputOf } from './output.js';
import { FEWEST_DIES, type Population } from './population.js';

const FIT_SHARE = 0.7;

export const statistics = defineMethod({
  name: 'statistics',
  summary:
    'Gives the spread of many dies of one device, with outliers, corners and Monte Carlo parameters.',
  options: statisticsOptions,
  roles: ['iv', 'gate-iv', ...DEVICE_SWEEP_ROLES, ...DUMMY_ROLES],
  queue: 'extraction',
  tasks: [...LINEAR_TASKS, commonFetTask, fetDiesTask],
  async run(inputs, options, context) {
    const fitting = { ...context, progress: stage(context.progress, 0, FIT_SHARE) };
    const { populations, remarks } = await populationsIn(inputs, options, fitting);
    const outputs = [remarks];
    const rest = stage(context.progress, FIT_SHARE, 1);
    for (const [k, population] of populations.entries()) {
      const share = stage(
        rest,
        k / populations.length,
        (k + 1) / populations.length,
        population.model.device,
      );
      outputs.push(await outputOf(population, options, share));
    }
    return mergeOutputs(outputs);
  },
});

async function populationsIn(
  { measurements, models }: MethodInputs,
  options: StatisticsOptions,
  context: MethodContext,
): Promise<{ populations: Population[]; remarks: MethodOutput }> {
  if (models.length >= FEWEST_DIES || (models.length > 0 && measurements.length === 0)) {
    const notes =
      measurements.length > 0
        ? ['The dies are the earlier models; the measurements were not used.']
        : [];
    return {
      populations: [earlierPopulation(models, options, context.progress)],
      remarks: { notes },
    };
  }
  const { groups, notes, warnings } = dieGroupsOf(measurements);
  if (models.length > 0)
    notes.push('The earlier models are too few to be the dies, and were not used.');
  const populations: Population[] = [];
  const refusals: InputError[] = [];
  for (const [k, group] of groups.entries()) {
    const progress = stage(context.progress, k / groups.length, (k + 1) / groups.length);
    const large =
      options.model === 'auto' ? callsForLargeSignal(group.dies) : options.model !== 'small-signal';
    try {
      populations.push(
        await (large ? compactPopulation : linearPopulation)(group, options, {
          ...context,
          progress,
        }),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
      warnings.push({
        ...error.location,
        message: `${group.name} has no statistics: ${error.reason}`,
      });
    }
  }
  if (populations.length === 0) throw refusals[0];
  return { populations, remarks: { notes, warnings } };
}

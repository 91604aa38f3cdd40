import type { Model } from 'pinchoff/circuit';
import { stage } from 'pinchoff/core';
import { drainPoints, fetCircuit, fetData, FetResponse, levels, withValues } from 'pinchoff/fet';
import { mean, median } from 'pinchoff/numerics';
import { LARGE_SIGNAL_FAMILY } from '../../large-signal/cards.js';
import { largeSignalOptions } from '../../large-signal/options.js';
import type { MethodContext } from '../../task.js';
import type { Die, DieGroup } from '../dies/groups.js';
import { benchFor } from '../figures.js';
import type { StatisticsOptions } from '../options.js';
import { type Population, requireEnoughDies } from '../population.js';
import { commonFetTask, fetOf } from './compact-common.js';
import { fetDiesTask } from './compact-dies.js';
import { onMeasuredBias } from './measured.js';
import { centralDie, inBatches, sortedOut } from './shared.js';

const DIES_IN_A_BATCH = 6;

/** Whether most dies have a family of I-V curves, or else nothing but I-V. */
export function callsForLargeSignal(dies: readonly Die[]): boolean {
  const calls = (die: Die): boolean => {
    const points = fetData(die).points.filter(({ origin, vds }) => origin === 'iv' && vds !== 0);
    const [gates, drains] = [points.map(({ vgs }) => vgs), points.map(({ vds }) => vds)];
    const family = levels(gates).length >= 3 && levels(drains).length >= 2;
    return family || die.measurements.every(({ sweeps }) => sweeps.length === 0);
  };
  return median(dies.map((die) => Number(calls(die)))) > 0;
}

/** One compact model, chosen and fitted on the central die, and from there fitted to each. */
export async function compactPopulation(
  { name, dies: all }: DieGroup,
  { model: wanted, bias, smallSignal, largeSignal }: StatisticsOptions,
  { fanOut, progress }: MethodContext,
): Promise<Population> {
  const { die, data } = centralDie(
    all.map((one) => ({ die: one, data: fetData(one) })),
    (entry) => mean(drainPoints(entry.data).map(({ id }) => id)) || 0,
  );
  const options = largeSignalOptions.parse({
    ...largeSignal,
    smallSignal,
    model: wanted === 'large-signal' ? 'auto' : wanted,
  });
  const [common] = await fanOut(commonFetTask, [{ die, options }], stage(progress, 0, 0.3));
  const { title, validity, nominal, held, leastGds } = common;
  const fet = fetOf(common);
  const model: Model = {
    ...{ device: name, family: LARGE_SIGNAL_FAMILY, title, validity, variants: [] },
    circuit: fetCircuit(fet, nominal),
    temperature: nominal.temperature,
  };
  const bench = bias ? benchFor(model, bias) : onMeasuredBias(benchFor(model), data);
  const batches = inBatches(all, DIES_IN_A_BATCH).map((dies) => ({ dies, common, bench }));
  const { dies, refusals } = sortedOut(
    (await fanOut(fetDiesTask, batches, stage(progress, 0.3, 1))).flat(),
  );
  requireEnoughDies(name, dies.length, refusals);
  const dcOnly = 'there are no S-parameters, so the model has no capacitances and holds at DC only';
  return {
    ...{ model, bench, dies, held, leastGds, commonErrors: common.errors },
    bounds: Object.fromEntries(
      fet.parameters.map((one) => [one.name, [one.lower, one.upper] as const]),
    ),
    sweepsAt(values) {
      const response = new FetResponse(withValues(fet, values));
      return data.sweeps.map((sweep) => {
        const { id, ig } = response.currents(sweep);
        const { frequency, bias: own, variables } = sweep.measured;
        return { ...response.network(sweep, frequency), bias: { ...own, id, ig }, variables };
      });
    },
    notes: [
      `The model is ${title}. It was chosen and fitted on ${die.name}, and every die's fit started from there.`,
    ],
    warnings: [...common.warnings, ...refusals, ...(bench.frequency ? [] : [{ message: dcOnly }])],
  };
}

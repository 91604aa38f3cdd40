import { InputError, type ProgressListener, stage } from 'pinchoff/core';
import {
  type Fet,
  type FetData,
  fetParameters,
  FetResponse,
  fitFet,
  type FitRequest,
  prepareFet,
  type PreparedFet,
  scoreFet,
  SHELL_NAMES,
  thinnedData,
} from 'pinchoff/fet';
import { Random } from 'pinchoff/numerics';
import type { Task } from '../../task.js';
import type { Die } from '../dies/groups.js';
import type { Bench } from '../figures.js';
import type { Values } from '../population.js';
import { measuredFigures } from './measured.js';
import { type DieOutcome, fitEach, halfOf } from './shared.js';
import { type CommonFet, fetOf, FOR_A_DIE } from './compact-common.js';

const EFFORT = { iterations: 40, tolerance: 1e-4 };

export const fetDiesTask: Task<{ dies: Die[]; common: CommonFet; bench: Bench }, DieOutcome[]> = {
  name: 'statistics-models',
  queue: () => 'extraction',
  run({ dies, common, bench }, { progress }) {
    const start = fetOf(common);
    return fitEach(
      dies.map((die) => ({ die })),
      progress,
      ({ die }, share) => {
        const own = prepareFet(die, common.extraction, stage(share, 0, 0.2));
        requireLikeData(own, common);
        const prepared = { ...own, floors: common.floors };
        const data = thinnedData(prepared.data, FOR_A_DIE);
        const fit = (from: Fet, on: FetData, fraction: number): Fet =>
          refit(from, prepared, { ...common.request, data: on }, stage(share, fraction, fraction));
        const first = fit(start, data, 0.2);
        // The parasitics' ties are as firm as the first misfit was great, so they need a second go.
        const fet = fit(first, data, 0.6);
        const { current, s } = scoreFet(
          new FetResponse(fet),
          { ...data, points: prepared.data.points },
          common.floors,
        );
        return {
          values: fetParameters.valuesOf(fet.parameters),
          halfValues: fetParameters.valuesOf(fit(fet, halfData(data), 0.8).parameters),
          errors: { ...(current !== undefined && { current }), ...(s !== undefined && { s }) },
          measured: measuredFigures(prepared.data, bench),
        };
      },
    );
  },
};

/** The parasitics are tied to where they start, and not to an extraction of the die's own. */
function refit(
  fet: Fet,
  prepared: PreparedFet,
  request: Pick<FitRequest, 'data' | 'weights' | 'caution'>,
  progress: ProgressListener,
): Fet {
  const values: Partial<Values> = fetParameters.valuesOf(fet.parameters);
  const shell = { ...prepared.shell };
  for (const name of SHELL_NAMES) shell[name] = values[name] ?? 0;
  const tick = (): void => progress({ fraction: 0, message: 'fitting the model' });
  const fitted = fitFet(fet, { ...prepared, shell }, { ...request, ...EFFORT, tick });
  if (fitted.status === 'failed') throw new InputError('the common model cannot be fitted to it');
  return fitted.fet;
}

/** One of each pair of points, by lot: an even stride could see only half the drain voltages. */
function halfData({ points, sweeps }: FetData): FetData {
  const random = new Random(1);
  const picks = points.map(() => Number(random.uniform() < 0.5));
  return {
    points: points.filter((_, k) => k % 2 === picks[k >> 1]),
    sweeps: sweeps.map((sweep, k) => ({ ...sweep, network: halfOf(sweep.network, k) })),
  };
}

/** Its charges would stay at the common values, and make the spread look smaller than it is. */
function requireLikeData({ smallSignal }: PreparedFet, { validity }: CommonFet): void {
  if (!smallSignal && validity.some(({ quantity }) => quantity === 'frequency')) {
    throw new InputError('it has no S-parameters, and the other dies have');
  }
}

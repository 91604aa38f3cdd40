import { InputError, type ProgressListener, quote, stage, type Warning } from 'pinchoff/core';
import {
  estimatesOfFet,
  type Fet,
  type FetData,
  type FetEquations,
  type FetParameter,
  fetParameters,
  FetResponse,
  fitFet,
  type FitRequest,
  prepareFet,
  type PreparedFet,
  scoreFet,
  SHELL_NAMES,
  type SmallSignalSettings,
  thinnedData,
} from 'pinchoff/fet';
import type { ValidRange } from 'pinchoff/circuit';
import { type FlatNode, flattener, Random, unflatten } from 'pinchoff/numerics';
import { leastGdsOf } from '../../large-signal/cards.js';
import { bestCompact } from '../../large-signal/compact.js';
import {
  extractionSettingsOf,
  type LargeSignalOptions,
  settingsOf,
} from '../../large-signal/options.js';
import type { Task } from '../../task.js';
import type { Die } from '../dies/groups.js';
import type { Bench } from '../figures.js';
import type { Values } from '../population.js';
import { measuredFigures } from './measured.js';
import {
  type DieOutcome,
  fitEach,
  halfOf,
  stdErrorsOf,
  type Uncertainty,
  undetermined,
} from './shared.js';

/** The fit that every die starts from, as plain data. */
export interface CommonFet extends Pick<PreparedFet, 'floors' | 'nominal'> {
  nodes: FlatNode[];
  equations: Record<string, number>;
  parameters: readonly FetParameter[];
  held: string[];
  errors: Values;
  title: string;
  validity: readonly ValidRange[];
  request: Pick<FitRequest, 'weights' | 'caution'>;
  extraction: SmallSignalSettings;
  leastGds: number;
  warnings: Warning[];
}

const FOR_A_DIE = { points: 800, sweeps: 40, frequencies: 12 };
const EFFORT = { iterations: 40, tolerance: 1e-4 };
/** A current model starts with its threshold and its size, which dies must be free to differ in. */
const ALWAYS_FREE = 2;

export const commonFetTask: Task<{ die: Die; options: LargeSignalOptions }, CommonFet> = {
  name: 'statistics-common-model',
  queue: () => 'extraction',
  run({ die, options }, { progress }) {
    const [extraction, settings] = [extractionSettingsOf(options), settingsOf(options)];
    const prepared = prepareFet(die, extraction, stage(progress, 0, 0.1));
    const { fet, model, recipe, parameters } = bestCompact(
      prepared,
      settings,
      stage(progress, 0.1, 0.9),
    );
    requireKnownNames(fet, options);
    const weights = { ...settings.weights, ...(recipe?.gate.form === 'none' && { gate: 0 }) };
    const problem = { data: thinnedData(prepared.data, FOR_A_DIE), weights };
    const held = undetermined((names) => {
      progress({ fraction: 0.95, message: 'finding what one die determines' });
      return uncertainties(holding(fet, names), prepared, problem);
    });
    // Where the common fit overrode the guards, they would pull every die away from it.
    const { restraint, cost } = fitFet(fet, prepared, { ...problem, iterations: 0 });
    const { nodes, indexOf } = flattener();
    const names = Object.keys(fet.equations) as (keyof FetEquations)[];
    const shell = Object.entries(prepared.smallSignal?.estimates ?? {});
    return {
      equations: Object.fromEntries(names.map((name) => [name, indexOf(fet.equations[name])])),
      ...{ nodes, held, parameters: holding(fet, held).parameters },
      ...{ errors: stdErrorsOf(parameters), title: model.title, validity: model.validity },
      ...{ floors: prepared.floors, nominal: prepared.nominal, warnings: prepared.warnings },
      request: { weights, caution: restraint > cost / 2 ? 0 : 1 },
      // A die's own extraction serves only to find its bad points, so its shell need not be sought.
      extraction: {
        ...extraction,
        fix: Object.fromEntries(shell.map(([name, { value }]) => [name, value])),
      },
      leastGds: leastGdsOf(
        prepared,
        fet.parameters.some(({ unit }) => unit === 'K/W'),
      ),
    };
  },
};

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

export function fetOf({ nodes, equations, parameters }: CommonFet): Fet {
  const built = unflatten(nodes);
  const entries = Object.entries(equations).map(([name, place]) => [name, built[place]]);
  return { equations: Object.fromEntries(entries) as FetEquations, parameters };
}

function holding(fet: Fet, names: readonly string[]): Fet {
  const parameters = fet.parameters.map((one) =>
    names.includes(one.name) ? { ...one, ...fetParameters.fixed(one.value, one.unit) } : one,
  );
  return { ...fet, parameters };
}

function uncertainties(
  fet: Fet,
  prepared: PreparedFet,
  problem: Pick<FitRequest, 'data' | 'weights'>,
): Uncertainty[] {
  const estimates = estimatesOfFet(fet, prepared, problem);
  const essential = fet.parameters.filter(({ part }) => part === 'current').slice(0, ALWAYS_FREE);
  return fet.parameters
    .filter((one) => fetParameters.isFitted(one) && !essential.includes(one))
    .map(({ name, value, scale = 0 }) => ({
      name,
      stdError: estimates[name].stdError,
      size: Math.max(Math.abs(value), scale),
    }));
}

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

function requireKnownNames({ parameters }: Fet, { fix, bounds }: LargeSignalOptions): void {
  const known = parameters.map(({ name }) => name);
  const unknown = Object.keys({ ...fix, ...bounds }).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new InputError(`there is no parameter ${quote(unknown)} among ${known.join(', ')}`);
}

import { InputError, quote, stage, type Warning } from 'pinchoff/core';
import {
  estimatesOfFet,
  type Fet,
  type FetEquations,
  type FetParameter,
  fetParameters,
  fitFet,
  type FitRequest,
  prepareFet,
  type PreparedFet,
  type SmallSignalSettings,
  thinnedData,
} from 'pinchoff/fet';
import type { ValidRange } from 'pinchoff/circuit';
import { type FlatNode, flattener, unflatten } from 'pinchoff/numerics';
import { leastGdsOf } from '../../large-signal/cards.js';
import { bestCompact } from '../../large-signal/compact.js';
import {
  extractionSettingsOf,
  type LargeSignalOptions,
  settingsOf,
} from '../../large-signal/options.js';
import type { Task } from '../../task.js';
import type { Die } from '../dies/groups.js';
import type { Values } from '../population.js';
import { stdErrorsOf, type Uncertainty, undetermined } from './shared.js';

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

export const FOR_A_DIE = { points: 800, sweeps: 40, frequencies: 12 };
const FIRM_CAUTION = 1000;
/** A parameter that may be near zero is judged against this many of its typical steps. */
const STEPS_IN_A_SIZE = 3;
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
    const { nodes, indexOf } = flattener();
    const names = Object.keys(fet.equations) as (keyof FetEquations)[];
    const shell = Object.entries(prepared.smallSignal?.estimates ?? {});
    return {
      equations: Object.fromEntries(names.map((name) => [name, indexOf(fet.equations[name])])),
      ...{ nodes, held, parameters: holding(fet, held).parameters },
      ...{ errors: stdErrorsOf(parameters), title: model.title, validity: model.validity },
      ...{ floors: prepared.floors, nominal: prepared.nominal, warnings: prepared.warnings },
      request: { weights, caution: cautionOf(fet, prepared, problem) },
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

/** As firm as the guards were in the common fit, or every die would drift away from it. */
function cautionOf(
  fet: Fet,
  prepared: PreparedFet,
  problem: Pick<FitRequest, 'data' | 'weights'>,
): number {
  const [misfit, guarded] = [0, 1].map(
    (caution) => fitFet(fet, prepared, { ...problem, caution, iterations: 0 }).cost,
  );
  const restraint = guarded - misfit;
  if (restraint > misfit) return 0;
  return restraint > 0 && FIRM_CAUTION * restraint < misfit ? FIRM_CAUTION : 1;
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
      size: Math.max(Math.abs(value), STEPS_IN_A_SIZE * scale),
    }));
}

function requireKnownNames({ parameters }: Fet, { fix, bounds }: LargeSignalOptions): void {
  const known = parameters.map(({ name }) => name);
  const unknown = Object.keys({ ...fix, ...bounds }).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new InputError(`there is no parameter ${quote(unknown)} among ${known.join(', ')}`);
}

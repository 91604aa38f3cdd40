import { type Check, type ProgressListener, stage } from 'pinchoff/core';
import {
  type Candidate,
  estimatesOfFet,
  type Fet,
  type FittedFet,
  type LargeSignalSettings,
  type PreparedFet,
  rankCatalogue,
  type Ranking,
  type Recipe,
} from 'pinchoff/fet';
import type { MethodOutput } from '../method.js';
import type { ResultTable } from '../result.js';
import { fetChecks, fetModel } from './cards.js';
import type { FinishedFet } from './output.js';

export interface DeviceFit extends FinishedFet {
  /** Before any scaling was put round it. */
  unscaled: Fet;
  recipe?: Recipe;
  report: MethodOutput;
}

/** How far down the ranking to look for a model that passes the physics checks. */
const MOST_FINALISTS = 4;

/** The best model of the catalogue that is physical, fitted to all of a device's biases. */
export function bestCompact(
  prepared: PreparedFet,
  settings: LargeSignalSettings,
  progress: ProgressListener,
  wrap: (fet: Fet) => Fet = (fet) => fet,
): DeviceFit {
  const ranking = rankCatalogue(prepared, settings, stage(progress, 0, 0.95));
  const checked = (candidate: Candidate, { fet: unscaled, status }: FittedFet): Finalist => {
    const fet = wrap(unscaled);
    const model = fetModel(prepared, fet, describeRecipe(candidate.recipe));
    const checks = fetChecks(model, prepared, stage(progress, 0.95, 0.95));
    return { candidate, unscaled, fet, status, model, checks };
  };
  const { finalist, passedOver } = firstPhysical(ranking, checked);
  const { candidate, ...chosen } = finalist;
  const { recipe } = candidate;
  const problem = ranking.fitter.finalProblem(recipe);
  const spared = prepared.split.heldOut.points.length + prepared.split.heldOut.sweeps.length > 0;
  const notes = [
    `The model is ${chosen.model.title}.`,
    spared
      ? 'Models were compared on gate voltages that their fits had not seen; the chosen one was then fitted to all.'
      : 'There are too few biases to hold any out, so models were compared on the biases that they were fitted to.',
  ];
  return {
    ...chosen,
    recipe,
    parameters: estimatesOfFet(chosen.unscaled, prepared, problem, Object.keys(settings.fix)),
    report: {
      notes: notes.map((note) => `${prepared.name}: ${note}`),
      tables: rankingTables(prepared.name, ranking, candidate, passedOver),
    },
  };
}

type Finalist = Omit<DeviceFit, 'parameters' | 'report'> & {
  candidate: Candidate;
  checks: Check[];
};

function faultOf({ checks, status }: Finalist): string | undefined {
  const failed = checks.find(({ passed }) => !passed);
  return status === 'failed' ? 'its final fit failed' : failed && `failed the ${failed.name} check`;
}

/** The fault may lie in the charges, and then no other current would mend it. */
function* finalistsOf({ currents, withOtherCharges }: Ranking): Generator<Candidate> {
  const [best, ...others] = currents.slice(0, MOST_FINALISTS);
  yield best;
  yield* [...others, ...withOtherCharges(best)].sort((a, b) => a.score - b.score);
}

/** The best that passes its checks; or, if none does, the best with its failed checks. */
function firstPhysical(
  ranking: Ranking,
  checked: (candidate: Candidate, fitted: FittedFet) => Finalist,
): { finalist: Finalist; passedOver: Map<Candidate, string> } {
  const passedOver = new Map<Candidate, string>();
  const failures: Finalist[] = [];
  const { fitter } = ranking;
  for (const candidate of finalistsOf(ranking)) {
    const first = checked(candidate, fitter.finish(candidate));
    const finalist = faultOf(first)
      ? checked(candidate, fitter.finishCautiously(candidate))
      : first;
    const fault = faultOf(finalist);
    if (!fault) return { finalist, passedOver };
    passedOver.set(candidate, fault);
    failures.push(first);
  }
  return { finalist: failures[0], passedOver };
}

export const DISPERSION_WORDS = {
  none: '',
  source: 'a second RF source',
  branch: 'an RC output branch',
  both: 'a second RF source, an RC output branch',
};
const GATE_WORDS = {
  schottky: 'Schottky diodes',
  curtice: 'straight-line diodes',
  leakage: 'gate leakage',
  none: '',
};

function describeRecipe({ current, charge, gate, dispersion, thermal }: Recipe): string {
  const parts = [
    charge && `${charge.name} charges`,
    GATE_WORDS[gate.form],
    gate.breakdown && 'breakdown',
    DISPERSION_WORDS[dispersion],
    thermal.selfHeating && 'self-heating',
    thermal.ambient && 'temperature coefficients',
  ].filter(Boolean);
  return `${current.name}${parts.length > 0 ? `, with ${parts.join(', ')}` : ''}`;
}

const ERROR_COLUMNS = [
  ...['Held-out score', 'Current error', 'S error'].map((label) => ({ label, unit: '%' })),
  { label: 'Error in ln Id' },
];

function errorCells({ score, heldOut: { current, s, currentLog } }: Candidate): (number | null)[] {
  return [
    ...[score, current, s].map((error) => (error === undefined ? null : 100 * error)),
    currentLog ?? null,
  ];
}

function rankingTables(
  name: string,
  { currents, trials, refused }: Ranking,
  chosen: Candidate,
  passedOver: ReadonlyMap<Candidate, string>,
): ResultTable[] {
  const section = 'Ranking';
  const verdict = (candidate: Candidate): string =>
    [
      candidate === chosen && 'chosen',
      passedOver.get(candidate),
      candidate !== chosen &&
        candidate.recipe.current === chosen.recipe.current &&
        `chosen with ${chosen.recipe.charge?.name ?? 'no'} charges`,
      candidate.status !== 'converged' && candidate.status,
    ]
      .filter(Boolean)
      .join('; ');
  const models: ResultTable = {
    ...{ section, title: `${name}: ranking of the current models on held-out biases` },
    columns: [{ label: 'Rank' }, { label: 'Model' }, ...ERROR_COLUMNS, { label: 'Note' }],
    rows: [
      ...currents.map((each, k) => [
        k + 1,
        each.recipe.current.name,
        ...errorCells(each),
        verdict(each),
      ]),
      ...refused.map(({ model, reason }) => [
        null,
        model,
        ...ERROR_COLUMNS.map(() => null),
        reason,
      ]),
    ],
  };
  const parts: ResultTable = {
    ...{ section, title: `${name}: charges, heating and dispersion, as tried on held-out biases` },
    columns: [{ label: 'Model' }, ...ERROR_COLUMNS],
    rows: trials.map((each) => [describeRecipe(each.recipe), ...errorCells(each)]),
  };
  return trials.length > 1 ? [models, parts] : [models];
}

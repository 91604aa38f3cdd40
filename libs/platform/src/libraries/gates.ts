import { SIMULATOR_CHECK } from 'pinchoff/cards';
import { describeError, type Drift, DRIFT_NAMES } from 'pinchoff/methods';
import type { ComparedModel } from './compare.routine.js';
import type { Manifest, ReleasedModel } from './manifest.js';

export const GATE_NAMES = ['simulator', 'physics', 'fit-error', 'drift'] as const;
export type GateName = (typeof GATE_NAMES)[number];

/** A library's rules. The simulator gate has no setting: it can be waived, but not removed. */
export interface Gates {
  physics: boolean;
  /** By the names of a fit's errors, such as `s`, `sWorst` and `current`. */
  maxErrors: Record<string, number>;
  maxDrift: Drift;
}

export interface GateResult {
  gate: GateName;
  /** Empty if it passed. */
  failures: string[];
}

/** The limits stop only what is plainly wrong; a foundry sets tighter ones. */
export const DEFAULT_GATES: Gates = {
  physics: true,
  maxErrors: { s: 0.25, current: 0.25 },
  maxDrift: {},
};

/** `failedFits` are the names of models whose fit ended as failed. */
export function judge(
  gates: Gates,
  models: readonly ReleasedModel[],
  failedFits: readonly string[],
  changes: readonly ComparedModel[],
): GateResult[] {
  const failedChecks = (simulator: boolean): string[] =>
    models.flatMap(({ name, checks }) =>
      checks
        .filter((check) => !check.passed && (check.name === SIMULATOR_CHECK) === simulator)
        .map((check) => `${name} failed the ${check.name} check: ${check.detail}`),
    );
  const errors = models.flatMap((model) =>
    excesses(`${model.name} has an error of`, model.errors, gates.maxErrors),
  );
  const drifts = changes.flatMap((change) => driftFailures(change, gates.maxDrift));
  return [
    { gate: 'simulator', failures: failedChecks(true) },
    ...(gates.physics ? [{ gate: 'physics' as const, failures: failedChecks(false) }] : []),
    {
      gate: 'fit-error',
      failures: [...failedFits.map((name) => `the fit of ${name} failed`), ...errors],
    },
    ...(limitsDrift(gates) ? [{ gate: 'drift' as const, failures: drifts }] : []),
  ];
}

export function limitsDrift({ maxDrift }: Gates): boolean {
  return Object.keys(maxDrift).length > 0;
}

/** A figure that the new model has lost, such as its noise, has drifted further than any limit. */
function driftFailures({ name, drift, points, obstacle }: ComparedModel, limits: Drift): string[] {
  if (obstacle) return [`${name} cannot be compared with the last release: ${obstacle}`];
  const lost = DRIFT_NAMES.filter(
    (figure) =>
      figure !== 's' &&
      limits[figure] !== undefined &&
      points.some(({ before }) => before[figure] !== undefined) &&
      points.every(({ after }) => after[figure] === undefined),
  );
  return [
    ...excesses(`${name} has drifted by`, drift, limits),
    ...lost.map((figure) => `${name} no longer gives ${figure}, which the last release did`),
  ];
}

function excesses(
  lead: string,
  values: Partial<Record<string, number>>,
  limits: Partial<Record<string, number>>,
): string[] {
  return Object.entries(limits).flatMap(([name, limit]) => {
    const value = values[name];
    if (value === undefined || limit === undefined || value <= limit) return [];
    return [
      `${lead} ${describeError(name, value)}, over the limit of ${describeError(name, limit)}`,
    ];
  });
}

/** The gates that block publishing, each with the failures that no waiver covers. */
export function blockers({ gates, waivers }: Pick<Manifest, 'gates' | 'waivers'>): GateResult[] {
  return gates
    .map(({ gate, failures }) => {
      const waived = waivers.flatMap((waiver) => (waiver.gate === gate ? waiver.failures : []));
      return { gate, failures: failures.filter((failure) => !waived.includes(failure)) };
    })
    .filter(({ failures }) => failures.length > 0);
}

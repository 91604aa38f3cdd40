import { InputError } from 'pinchoff/core';
import { compactFet, type Recipe } from './compact.js';
import { drainPoints, type FetData, thinnedData } from './data.js';
import { type Fet, withValues } from './equations.js';
import type { Weights } from './fit/dc-term.js';
import { fitFet, type FitRequest, type FittedFet } from './fit/fit.js';
import { isFitted, type Part, valuesOf } from './parameters.js';
import type { PreparedFet } from './prepare.js';
import { type FetErrors, FetResponse, overallError, scoreFet } from './score.js';
import { constrained, type LargeSignalSettings } from './settings.js';

/** A recipe, fitted to the training biases and scored on the held-out ones. */
export interface Candidate extends FittedFet {
  recipe: Recipe;
  /** On the training biases, where there are too few to hold any out. */
  heldOut: FetErrors;
  score: number;
}

const FOR_STARTS = { points: 160, sweeps: 30, frequencies: 4 };
const FOR_RANKING = { points: 450, sweeps: 60, frequencies: 6 };
const FOR_SCORING = { points: 1500, sweeps: 100, frequencies: 40 };
const FOR_FINISHING = { points: 2500, sweeps: 150, frequencies: 12 };
type Effort = Pick<FitRequest, 'iterations' | 'tolerance' | 'restarts' | 'caution'>;
const THOROUGH: Effort = { iterations: 60, tolerance: 1e-3, restarts: 7, caution: 0 };
const MOST_FINISHING_ROUNDS = 6;
/** Stiff guards would trap a fit that starts far away. */
const RANKING_CAUTION = 0.1;
/** A misfit that no instrument could show. */
const EXACT = 1e-6;

/** The gate alone. Id counts a little, since only it tells the two junctions apart at Vds = 0. */
export function gateRequest(data: FetData): FitRequest {
  const weights = { current: 0, decades: 0.01, gate: 1, s: 0 };
  return { data, parts: ['gate'], weights, iterations: 40 };
}

/** Fits recipes to one device. */
export class Fitter {
  private readonly few: FetData;
  private readonly training: FetData;
  private readonly heldOut: FetData;

  constructor(
    private readonly prepared: PreparedFet,
    private readonly settings: LargeSignalSettings,
    private readonly tick: () => void,
  ) {
    const { training, heldOut } = prepared.split;
    this.few = thinnedData(training, FOR_STARTS);
    this.training = thinnedData(training, FOR_RANKING);
    this.heldOut = thinnedData(
      {
        points: drainPoints(heldOut).length > 0 ? heldOut.points : training.points,
        sweeps: heldOut.sweeps.length > 0 ? heldOut.sweeps : training.sweeps,
      },
      FOR_SCORING,
    );
  }

  /** Each part that the recipe shares with `base` starts from its values there. */
  candidate(recipe: Recipe, base?: Candidate): Candidate {
    const { prepared, settings } = this;
    let fet = constrained(compactFet(prepared, recipe), settings);
    requireEnough(fet, recipe, prepared);
    const [sameCurrent, sameCharge] = [
      base?.recipe.current === recipe.current,
      base?.recipe.charge === recipe.charge,
    ];
    if (base) {
      const fresh = (part: Part): boolean =>
        (!sameCurrent && (part === 'current' || part === 'resistance')) ||
        (!sameCharge && part === 'charge');
      fet = withValues(fet, valuesOf(base.fet.parameters.filter(({ part }) => !fresh(part))));
    }
    if (base?.recipe.gate !== recipe.gate) fet = this.fit(fet, gateRequest(this.training)).fet;
    if (!sameCurrent || base?.recipe.thermal !== recipe.thermal) {
      fet = this.startCurrent(fet, {
        iterations: 40,
        tolerance: 3e-3,
        restarts: sameCurrent ? 0 : 3,
      }).fet;
    }
    const weights = this.weightsFor(recipe);
    if (prepared.smallSignal) {
      const parts = ['charge', 'dispersion'] as const;
      const restarts = sameCharge ? 0 : 3;
      fet = this.fit(fet, {
        data: this.few,
        parts,
        weights,
        iterations: sameCharge ? 6 : 30,
        restarts,
      }).fet;
    }
    const fitted = this.fit(fet, { data: this.training, weights, iterations: 30, tolerance: 3e-3 });
    const heldOut = scoreFet(new FetResponse(fitted.fet), this.heldOut, prepared.floors);
    return { ...fitted, recipe, heldOut, score: overallError(heldOut, settings.weights) };
  }

  /** The final fit, to all the biases. */
  finish({ fet, recipe }: Pick<Candidate, 'fet' | 'recipe'>): FittedFet {
    const first = this.settleFreely(fet, recipe);
    if (first.cost < EXACT ** 2) return first;
    // With the parasitics now known better, the current may have a deeper minimum elsewhere.
    const fresh = constrained(compactFet(this.prepared, recipe), this.settings);
    const others = valuesOf(first.fet.parameters.filter(({ part }) => part !== 'current'));
    const elsewhere = this.startCurrent(withValues(fresh, others), THOROUGH);
    const here = this.startCurrent(first.fet, { ...THOROUGH, restarts: 0 });
    if (!(elsewhere.cost < 0.8 * here.cost)) return first;
    const second = this.settleFreely(elsewhere.fet, recipe);
    return second.cost < first.cost ? second : first;
  }

  /** The final fit again, for a model that came out unphysical. */
  finishCautiously({ fet, recipe }: Pick<Candidate, 'fet' | 'recipe'>): FittedFet {
    return this.settle(this.settle(fet, recipe, 10).fet, recipe, 1000);
  }

  finalProblem(recipe: Recipe): Pick<FitRequest, 'data' | 'weights'> {
    return {
      data: thinnedData(this.prepared.data, FOR_FINISHING),
      weights: this.weightsFor(recipe),
    };
  }

  /** Where the data all but spell a model out, they know better than the guards. */
  private settleFreely(start: Fet, recipe: Recipe): FittedFet {
    const guarded = this.settle(start, recipe, 1);

    const free = this.settle(guarded.fet, recipe, 0);
    return free.cost < guarded.cost / 2 ? free : guarded;
  }

  /** The parasitics' ties slacken as the misfit falls, so a fit that is exact goes on gaining. */
  private settle(start: Fet, recipe: Recipe, caution: number): FittedFet {
    const request = { ...this.finalProblem(recipe), iterations: 50, tolerance: 3e-4, caution };
    let fitted = this.fit(start, request);
    for (let round = 1; round < MOST_FINISHING_ROUNDS && fitted.status !== 'failed'; round++) {
      if (fitted.status === 'converged' && fitted.cost < EXACT ** 2) break;
      const before = fitted.cost;
      fitted = this.fit(fitted.fet, request);
      if (fitted.status === 'converged' && fitted.cost > 0.9 * before) break;
    }
    return fitted;
  }

  private weightsFor({ current, gate }: Recipe): Weights {
    return {
      ...this.settings.weights,
      ...(current.rfOnly && { current: 0, decades: 0 }),
      ...(gate.form === 'none' && { gate: 0 }),
    };
  }

  private startCurrent(fet: Fet, effort: Effort): FittedFet {
    const { data, drainCurrent, nominal, smallSignal } = this.prepared;
    const standIns = drainCurrent.map((point) => ({
      ...{ ...point, conditions: nominal, file: '' },
      origin: 'iv' as const,
    }));
    const measured = drainPoints(data).length > 0;
    const request: FitRequest = {
      data: measured ? this.few : thinnedData({ points: standIns, sweeps: [] }, FOR_STARTS),
      parts: ['current', 'thermal', ...(smallSignal ? [] : (['resistance'] as const))],
      weights: { ...this.settings.weights, current: 1, gate: 0, s: 0 },
      ...effort,
    };
    // The microamperes come second: a threshold on the wrong side of a point is a false minimum there.
    const rough = this.fit(fet, {
      ...request,
      weights: { ...request.weights, decades: request.weights.decades / 20 },
    });
    return this.fit(rough.fet, { ...request, restarts: 0 });
  }

  private fit(fet: Fet, request: FitRequest): FittedFet {
    return fitFet(fet, this.prepared, { caution: RANKING_CAUTION, ...request, tick: this.tick });
  }
}

function requireEnough(fet: Fet, { current }: Recipe, { name, data }: PreparedFet): void {
  const hot = data.sweeps.filter(({ vds }) => vds !== 0).length;
  if (current.rfOnly && hot === 0) {
    throw new InputError(
      `${current.name} is fitted to the RF gm and gds, and ${name} has no S-parameters with Vds above zero`,
    );
  }
  const needed = fet.parameters.filter((p) => p.part === 'current' && isFitted(p)).length;
  // A sweep gives gm and gds.
  const points = current.rfOnly ? 0 : drainPoints(data).filter(({ vds }) => vds !== 0).length;
  if (points + 2 * hot <= needed) {
    throw new InputError(
      `${current.name} has ${needed} parameters to fit, and ${name} has only ${points} drain currents and ${hot} sweeps with Vds above zero: measure more biases, or choose a smaller model`,
    );
  }
}

import { InputError, type ProgressListener } from 'pinchoff/core';
import { maxBy } from 'pinchoff/numerics';
import { type Candidate, Fitter } from './candidate.js';
import type { Recipe } from './compact.js';
import type { CurrentModel } from './currents/model.js';
import { strayingOf } from './fit/hold-term.js';
import { hasSeveralTemperatures, type PreparedFet } from './prepare.js';
import { gateModelOf, type LargeSignalSettings, orShown } from './settings.js';

/** The catalogue, tried on one device. */
export interface Ranking {
  /** One for each current model that could be fitted, the best first. */
  currents: Candidate[];
  /** The charge models, dispersion branches and self-heating, as tried on one current model. */
  trials: Candidate[];
  refused: { model: string; reason: string }[];
  fitter: Fitter;
  /** Fits a candidate's current with each of the other charge models. */
  withOtherCharges: (candidate: Candidate) => Candidate[];
}

/** An optional part stays only if it cuts the held-out error to this share. */
const WORTH_HAVING = 0.93;
/** Below this error the rest is noise, and no part can earn its place. */
const EXACT = 1e-4;

/**
 * Chooses the charge model and the optional parts on the first current model that fits, and then
 * fits every current model with them.
 */
export function rankCatalogue(
  prepared: PreparedFet,
  settings: LargeSignalSettings,
  progress: ProgressListener,
): Ranking {
  const planned =
    settings.currents.length + (prepared.smallSignal ? settings.charges.length + 4 : 1);
  const state = { fraction: 0, message: '' };
  const fitter = new Fitter(prepared, settings, () => progress({ ...state }));
  const refused: Ranking['refused'] = [];
  const attempt = (recipe: Recipe, base?: Candidate): Candidate[] => {
    state.message = `fitting ${recipe.current.name}`;
    try {
      const candidate = fitter.candidate(recipe, base);
      if (candidate.status !== 'failed' && Number.isFinite(candidate.score)) return [candidate];
      throw new InputError(`the fit of ${recipe.current.name} broke down: its error is not finite`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused.push({ model: recipe.current.name, reason: error.reason });
      return [];
    } finally {
      state.fraction = Math.min(1, state.fraction + 1 / planned);
    }
  };

  const waiting = [...settings.currents];
  let first: Candidate | undefined;
  for (let model = waiting.shift(); model; model = first ? undefined : waiting.shift()) {
    first = attempt(firstRecipe(model, prepared, settings)).at(0);
  }
  if (!first) throw new InputError(refused.map(({ reason }) => reason).join('; '));
  const { chosen, trials } = chooseParts(first, prepared, settings, attempt);
  const others = waiting.flatMap((current) =>
    attempt(suited({ ...chosen.recipe, current }), chosen),
  );
  const currents = [chosen, ...others].sort((a, b) => a.score - b.score);
  const unranked = refused.filter(({ model }) =>
    currents.every((c) => c.recipe.current.name !== model),
  );
  const withOtherCharges = (base: Candidate): Candidate[] =>
    settings.charges
      .filter((charge) => base.recipe.charge && charge !== base.recipe.charge)
      .flatMap((charge) => attempt({ ...base.recipe, charge }, base));
  return { currents, trials, refused: unranked, fitter, withOtherCharges };
}

function firstRecipe(
  current: CurrentModel,
  prepared: PreparedFet,
  settings: LargeSignalSettings,
): Recipe {
  const knownRth = settings.fix.Rth !== undefined;

  return suited({
    current,
    charge: prepared.smallSignal && settings.charges.at(0),
    gate: gateModelOf(prepared, settings),
    dispersion: orShown(settings.dispersion, 'none'),
    thermal: {
      selfHeating: orShown(settings.selfHeating, knownRth || prepared.heating.droops),
      ambient: orShown(settings.temperatureCoefficients, hasSeveralTemperatures(prepared)),
      knownRth,
    },
  });
}

/** A model of the RF current alone has no DC for heating or dispersion to set it apart from. */
function suited(recipe: Recipe): Recipe {
  if (!recipe.current.rfOnly) return recipe;
  return { ...recipe, dispersion: 'none', thermal: { ...recipe.thermal, selfHeating: false } };
}

function chooseParts(
  first: Candidate,
  prepared: PreparedFet,
  settings: LargeSignalSettings,
  attempt: (recipe: Recipe, base: Candidate) => Candidate[],
): { chosen: Candidate; trials: Candidate[] } {
  const trials = [first];
  let chosen = first;
  const consider = (
    changes: Partial<Recipe>[],
    worth: number,
    scoreOf = ({ score }: Candidate): number => score,
  ): void => {
    const tried = changes.flatMap((change) => attempt({ ...chosen.recipe, ...change }, chosen));
    trials.push(...tried);
    const better = tried.filter((one) => scoreOf(one) + EXACT < worth * scoreOf(chosen));
    if (better.length > 0) chosen = maxBy(better, (one) => -scoreOf(one));
  };
  if (!prepared.smallSignal) return { chosen, trials };
  // A part must not get the credit for what more steps alone would gain.
  chosen = trials[0] = attempt(first.recipe, first).at(0) ?? first;
  // Heating and dispersion are differences between DC and RF, so they need the two.
  const hasBoth =
    !first.recipe.current.rfOnly && prepared.data.points.some(({ id }) => id !== undefined);
  if (hasBoth && settings.dispersion === 'auto') {
    consider([{ dispersion: 'source' }, { dispersion: 'branch' }], WORTH_HAVING);
    if (chosen.recipe.dispersion !== 'none') consider([{ dispersion: 'both' }], WORTH_HAVING);
  }
  const { thermal } = chosen.recipe;
  if (hasBoth && settings.selfHeating === 'auto' && !thermal.selfHeating && prepared.heating.lags) {
    consider([{ thermal: { ...thermal, selfHeating: true } }], WORTH_HAVING);
  }
  consider(
    settings.charges.slice(1).map((charge) => ({ charge })),
    1,
    // Biases that were held out cannot speak for those that were never measured.
    ({ score, fet }) => Math.hypot(score, (settings.weights.s * strayingOf(fet, prepared)) / 2),
  );
  return { chosen, trials };
}

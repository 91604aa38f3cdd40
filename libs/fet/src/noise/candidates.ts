import { InputError } from 'pinchoff/core';
import { maxBy, median } from 'pinchoff/numerics';
import { T0 } from 'pinchoff/rf';
import type { NoiseValues } from './coefficients.js';
import { isPhysical, modelledBy } from './comparison.js';
import {
  betterOfFiftyOhm,
  type FiftyOhmFits,
  fitFiftyOhm,
  LEAST_FREQUENCIES,
} from './fifty-ohm.js';
import type { NoiseFit } from './fit.js';
import type { MeasuredBias } from './gather.js';
import { NOISE_MODELS, type NoiseModelName } from './models.js';
import { rowsOf } from './readings.js';
import { scoreOf, type SearchContext, searchModel } from './search.js';
import type { NoiseSettings } from './settings.js';
import { SHOT_CONDUCTANCE } from './sources.js';

export interface Candidates {
  /** Every fit that was made. */
  fits: NoiseFit[];
  /** For the biases with noise parameters or tuner data, if there are any. */
  kept?: NoiseFit;
  /** For the biases with a 50 ohm sweep alone, if there are any. */
  keptAtFifty?: NoiseFit;
  fiftyOhm?: FiftyOhmFits;
  /** Whether the 50 ohm fits had the leakage from somewhere. */
  leakageKnown: boolean;
}

const FULL_MODELS = ['pospieszalski', 'prc', 'fukui'] as const;
/** A model on a bound would be unphysical if it were let: it must fit this much better to be kept. */
const BOUND_PENALTY = 0.3;
/** A Tg further than this factor from the ambient stands in for a wrong Ri, and is no temperature. */
const CREDIBLE_TG = 30;

/** What the user gave, with a resistor Rp = 1 / Gfs at Tp as the leakage that is as noisy. */
export function givenValues(
  { fix, alpha }: NoiseSettings,
  { fet }: MeasuredBias,
): Partial<NoiseValues> {
  const { Tp, ...values } = fix;
  if (Tp === undefined) return { ...values, alpha };
  if (!(fet.elements.Gfs > 0)) {
    throw new InputError('Tp is the temperature of Rp, which the circuit lacks: set Rp as well');
  }
  return { ...values, alpha, IgL: (Tp * fet.elements.Gfs) / (T0 * alpha * SHOT_CONDUCTANCE) };
}

/** Fits every model that the data allow, and says which to keep. */
export function fitCandidates(
  biases: readonly MeasuredBias[],
  context: SearchContext,
  prcOnly: boolean,
): Candidates {
  const { model } = context.settings;
  const byFifty = model === 'constants' || model === 'one-temperature';
  const swept = biases.filter(({ readings }) => readings.f50.length > 0);
  if (byFifty && swept.length === 0) {
    throw new InputError(`the ${model} method needs a noise figure sweep near 50 ohm (role f50)`);
  }
  const isFull = ({ readings }: MeasuredBias): boolean => !byFifty && rowsOf(readings).length > 0;
  const full = biases.filter(isFull);
  if (model === 'fukui' && full.length === 0) {
    throw new InputError("Fukui's model needs noise parameters or tuner data");
  }
  const fits =
    full.length > 0
      ? FULL_MODELS.map((name) => searchModel(NOISE_MODELS[name], full, context))
      : [];
  const kept =
    fits.length > 0 ? choose(fits, model === 'auto' && prcOnly ? 'prc' : model) : undefined;
  if (swept.length === 0) return { fits, kept, leakageKnown: false };

  const held = knownAtFifty(context, fits.at(0));
  const leakageKnown =
    context.settings.leakage === false || swept.every((b) => held(b).IgL !== undefined);
  const fiftyOhm = fitFiftyOhm(swept, { ...context, held });
  const { oneTemperature, constants } = fiftyOhm;
  if (model === 'constants' && !constants) {
    throw new InputError(
      `the constants need noise figures at ${LEAST_FREQUENCIES} frequencies or more`,
    );
  }
  const asked: Partial<Record<typeof model, NoiseFit>> = {
    constants,
    'one-temperature': oneTemperature,
    pospieszalski: oneTemperature,
  };
  // Beside full data the other biases supply what one temperature must assume.
  const better = asked[model] ?? (kept ? oneTemperature : betterOfFiftyOhm(fiftyOhm, leakageKnown));
  return {
    fits: [...fits, oneTemperature, ...(constants ? [constants] : [])],
    kept,
    keptAtFifty: swept.every(isFull) ? undefined : better,
    fiftyOhm,
    leakageKnown,
  };
}

/** Fukui's model is kept only if asked for: a card can hold no more of it than PRC does. */
function choose(fits: readonly NoiseFit[], wanted: NoiseModelName | 'auto'): NoiseFit {
  const named = fits.find(({ recipe }) => recipe.model.name === wanted);
  if (named) return named;
  const usable = fits.filter((fit) => fit.recipe.model.name !== 'fukui');
  const sound = usable.filter((fit) => fit.status !== 'failed' && isPhysical(modelledBy(fit)));
  return maxBy(
    sound.length > 0 ? sound : usable,
    (fit) => -scoreOf(fit) - (isStrained(fit) ? BOUND_PENALTY : 0),
  );
}

function isStrained({ onBounds, recipe: { model }, values, biases }: NoiseFit): boolean {
  const wild = values.some(
    ({ Tg }, k) => Math.abs(Math.log(Tg / biases[k].fet.ambient)) > Math.log(CREDIBLE_TG),
  );
  return (
    onBounds.some((name) => model.coefficients.includes(name)) ||
    (model.name === 'pospieszalski' && wild)
  );
}

/** What a 50 ohm sweep cannot show: from the user, else the gate current, else the other biases. */
function knownAtFifty(
  { settings, held }: SearchContext,
  temperatures?: NoiseFit,
): SearchContext['held'] {
  const names = ['Tg', 'IgL', 'kf', 'af', 'Sgr', 'fgr'] as const;
  const borrowed = Object.fromEntries(
    temperatures
      ? names.map((name) => [name, median(temperatures.values.map((own) => own[name]))])
      : [],
  ) as Partial<NoiseValues>;
  return (bias) => {
    const { ig } = bias.fet.bias;
    return {
      ...borrowed,
      ...(ig && settings.leakage !== false && { IgL: Math.abs(ig) }),
      ...held(bias),
    };
  };
}

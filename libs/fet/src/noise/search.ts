import { STANDARD_NOISE } from 'pinchoff/circuit';
import { extent, median } from 'pinchoff/numerics';
import { type CoefficientName, NO_NOISE, type NoiseValues } from './coefficients.js';
import { fitNoise, type NoiseFit, type Recipe } from './fit.js';
import { flickerLaw } from './flicker.js';
import type { MeasuredBias } from './gather.js';
import { flickerCurrent, type NoiseModel } from './models.js';
import { gridOf } from './readings.js';
import type { NoiseSettings } from './settings.js';

export interface SearchContext {
  settings: NoiseSettings;
  /** What is not to be fitted at a bias. Every bias holds the same names. */
  held: (bias: MeasuredBias) => Partial<NoiseValues>;
  tick: () => void;
}

/**
 * More freedom must also lower the variance by about this share, since it will take up some of the
 * circuit's own small errors whether or not it is real.
 */
const LEAST_GAIN = 0.2;
/** Below this, a fit is exact, and what is left is rounding. */
const LEAST_VARIANCE = 1e-8;
const STARTING_LEAKAGE = 1e-7;
const CORNER_REACH = 2;

/** The Bayesian information criterion, for each residual: lower is better. */
export function scoreOf({ variance, residualCount, unknownCount }: NoiseFit): number {
  if (unknownCount >= residualCount) return Infinity;
  const penalty = (unknownCount * Math.log(residualCount)) / (residualCount - unknownCount);
  return Math.log(variance + LEAST_VARIANCE) + penalty;
}

export function isBetter(richer: NoiseFit, plainer: NoiseFit): boolean {
  return richer.status !== 'failed' && scoreOf(richer) < scoreOf(plainer) - LEAST_GAIN;
}

/** A model with nothing optional in it. Tg belongs to the device, until the data say otherwise. */
export function plainRecipe(
  model: NoiseModel,
  biases: readonly MeasuredBias[],
  { held }: Pick<SearchContext, 'held'>,
): Recipe {
  const free = model.coefficients.filter((name) => held(biases[0])[name] === undefined);
  return {
    model,
    shared: free.filter((name) => name === 'Tg'),
    own: free.filter((name) => name !== 'Tg'),
    starts: biases.map((bias) => ({
      ...NO_NOISE,
      ...model.start(bias.fet, bias.readings),
      ...held(bias),
    })),
  };
}

/** A recipe in which one coefficient is free, for all biases together or for each. */
export function freeing(recipe: Recipe, name: CoefficientName, how: 'shared' | 'own'): Recipe {
  const without = (names: readonly CoefficientName[]): CoefficientName[] =>
    names.filter((other) => other !== name);
  const rest = { ...recipe, shared: without(recipe.shared), own: without(recipe.own) };
  return { ...rest, [how]: [...rest[how], name] };
}

/** The recipe that starts where a fit ended, apart from some changes. */
export function resumed(
  { recipe, values }: NoiseFit,
  changes: (bias: number) => Partial<NoiseValues> = () => ({}),
): Recipe {
  return { ...recipe, starts: values.map((own, bias) => ({ ...own, ...changes(bias) })) };
}

/** Fits a model to full noise data, with as much excess noise as they call for. */
export function searchModel(
  model: NoiseModel,
  biases: readonly MeasuredBias[],
  context: SearchContext,
): NoiseFit {
  const { settings, held, tick } = context;
  const fit = (recipe: Recipe): NoiseFit => fitNoise(recipe, biases, tick);
  const isOpen = (name: CoefficientName): boolean => held(biases[0])[name] === undefined;
  const plain = plainRecipe(model, biases, context);
  let best = fit(model.name === 'prc' && settings.complexC ? freeing(plain, 'Cim', 'own') : plain);
  const consider = (richer: NoiseFit, wanted: boolean | 'auto' = 'auto'): void => {
    if (wanted === true || isBetter(richer, best)) best = richer;
  };
  const several = biases.length > 1;

  if (isOpen('IgL') && settings.leakage !== false) {
    const leaky = resumed(best, () => ({ IgL: STARTING_LEAKAGE }));
    consider(fit(freeing(leaky, 'IgL', 'shared')), settings.leakage);
    if (several) consider(fit(freeing(resumed(best), 'IgL', 'own')));
  }
  const plainDrain = best;
  if (isOpen('kf') && settings.flicker !== false) {
    consider(withFlicker(best, context), settings.flicker);
  }
  // Fukui's formulas are too stiff for the data to tell it from their own misfit.
  if (settings.recombination !== false && model.name !== 'fukui') {
    // It explains the same rise at low frequency as flicker noise, so the two are rivals.
    const base = settings.flicker === true ? best : plainDrain;
    const rival = withRecombination(base, tick);
    if (settings.recombination === true) best = rival;
    else if (showsCorner(rival) && isBetter(rival, base) && scoreOf(rival) < scoreOf(best))
      best = rival;
  }
  if (several && best.recipe.shared.includes('Tg')) {
    consider(fit(freeing(resumed(best), 'Tg', 'own')));
  }
  return best;
}

/** With its corner far above the band it is white, and only takes the place of the channel's noise. */
function showsCorner({ biases, values }: NoiseFit): boolean {
  return biases.some(({ frequency }) => values[0].fgr <= CORNER_REACH * extent(frequency)[1]);
}

function withRecombination(without: NoiseFit, tick: () => void): NoiseFit {
  const { biases } = without;
  const fgr = median(gridOf(biases[0].readings)) / 2;
  const start = resumed(without, (k) => ({
    fgr,
    Sgr: (STANDARD_NOISE * biases[k].fet.elements.gm) / 3,
  }));
  return fitNoise(freeing(freeing(start, 'Sgr', 'own'), 'fgr', 'shared'), biases, tick);
}

/** The level at each bias gives af, and then one kf is fitted to all. */
function withFlicker(without: NoiseFit, { held, tick }: SearchContext): NoiseFit {
  const { biases, values } = without;
  const currents = biases.map(({ fet }) => flickerCurrent(fet));
  // It starts with its corner at a tenth of the lowest frequency.
  const faint = (bias: number, af: number): Partial<NoiseValues> => {
    const { fet, readings } = biases[bias];
    const density = (STANDARD_NOISE * fet.elements.gm * gridOf(readings)[0]) / 10;
    return { kf: density / (currents[bias] ** af || 1), af };
  };
  const fit = (af: number, how: 'shared' | 'own'): NoiseFit =>
    fitNoise(
      freeing(
        resumed(without, (bias) => faint(bias, af)),
        'kf',
        how,
      ),
      biases,
      tick,
    );
  const shared = fit(values[0].af, 'shared');
  if (biases.length === 1 || held(biases[0]).af !== undefined || !isBetter(shared, without)) {
    return shared;
  }
  const levels = fit(1, 'own').values.map(({ kf }, k) => ({
    id: currents[k],
    density: kf * currents[k],
  }));
  const sloped = fit(flickerLaw(levels)?.af ?? 1, 'shared');
  return sloped.variance < shared.variance ? sloped : shared;
}

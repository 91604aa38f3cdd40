import { isPhysicalNoise } from 'pinchoff/rf';
import type { NoiseValues } from './coefficients.js';
import { fitNoise } from './fit.js';
import type { MeasuredBias } from './gather.js';
import { NOISE_MODELS } from './models.js';
import { gridOf, NO_READINGS } from './readings.js';
import type { NoiseAt } from './residuals.js';
import { freeing, plainRecipe, type SearchContext } from './search.js';

/**
 * The PRC sources that come nearest to a model's noise parameters. Fukui's formulas and the 50 ohm
 * constants describe no circuit, so a card holds these in their place.
 */
export function realised(
  bias: MeasuredBias,
  noiseAt: NoiseAt,
  held: Partial<NoiseValues>,
  { settings, tick }: SearchContext,
): NoiseValues {
  const rows = Array.from(gridOf(bias.readings), (hertz) => ({ hertz, noise: noiseAt(hertz) }));
  const physical = rows.filter(({ noise }) => isPhysicalNoise(noise));
  const parameters = physical.length > 0 ? physical : rows;
  const target = { ...bias, readings: { ...NO_READINGS, parameters } };
  let recipe = plainRecipe(NOISE_MODELS.prc, [target], { held: () => held });
  if (settings.complexC) recipe = freeing(recipe, 'Cim', 'own');
  if (held.IgL === undefined && settings.leakage !== false) recipe = freeing(recipe, 'IgL', 'own');
  return fitNoise(recipe, [target], tick).values[0];
}

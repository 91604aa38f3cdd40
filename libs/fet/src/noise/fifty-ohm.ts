import { extent } from 'pinchoff/numerics';
import { toDb } from 'pinchoff/rf';
import { isPhysical, modelledBy } from './comparison.js';
import { fitNoise, type NoiseFit } from './fit.js';
import type { MeasuredBias } from './gather.js';
import { NOISE_MODELS } from './models.js';
import { frequenciesOf, gridOf, NO_READINGS } from './readings.js';
import { freeing, isBetter, plainRecipe, resumed, type SearchContext } from './search.js';

/** The constants need this many frequencies, to have one to spare. */
export const LEAST_FREQUENCIES = 5;
/** Above this, leakage lifts Fmin at low frequency enough to need KA. */
const TELLING_LEAKAGE = 1e-6;
/** Constants that are further than this from one temperature's NFmin must fit better to be believed. */
const CREDIBLE_DB = 0.06;

export interface FiftyOhmFits {
  oneTemperature: NoiseFit;
  /** Absent if a sweep has too few frequencies. */
  constants?: NoiseFit;
  /** The most by which their NFmin differ, in dB. */
  disagreement?: number;
}

/** Both methods, on the 50 ohm sweeps alone. What is held counts as known. */
export function fitFiftyOhm(
  measured: readonly MeasuredBias[],
  context: SearchContext,
): FiftyOhmFits {
  const biases = measured.map((bias) => ({
    ...bias,
    readings: { ...NO_READINGS, f50: bias.readings.f50 },
  }));
  const recipe = plainRecipe(NOISE_MODELS['one-temperature'], biases, context);
  const oneTemperature = fitNoise(recipe, biases, context.tick);
  if (biases.some(({ readings }) => frequenciesOf(readings.f50).length < LEAST_FREQUENCIES)) {
    return { oneTemperature };
  }
  const constants = fitConstants(biases, context);
  const [first, second] = [oneTemperature, constants].map((fit) => modelledBy(fit));
  const gaps = first.flatMap(({ bias, noiseAt }, k) =>
    Array.from(gridOf(bias.readings), (hertz) =>
      Math.abs(toDb(noiseAt(hertz).fmin / second[k].noiseAt(hertz).fmin)),
    ),
  );
  return { oneTemperature, constants, disagreement: Math.max(0, extent(gaps)[1]) };
}

/** The four constants of the core, and KA as well if the gate leaks. */
function fitConstants(biases: readonly MeasuredBias[], context: SearchContext): NoiseFit {
  const { settings, held, tick } = context;
  const four = fitNoise(
    plainRecipe(NOISE_MODELS.constants, biases, { held: () => ({}) }),
    biases,
    tick,
  );
  const leaks = biases.some((bias) => (held(bias).IgL ?? 0) >= TELLING_LEAKAGE);
  const wanted = settings.constants === 'auto' ? (leaks ? 5 : 4) : settings.constants;
  return wanted === 4 ? four : fitNoise(freeing(resumed(four), 'KA', 'own'), biases, tick);
}

/**
 * One temperature is much the steadier, but takes Tg and the leakage on trust. The constants assume
 * neither, but turn a scatter of 0.01 dB into 0.1 dB of NFmin. So they are kept where they fit
 * clearly better; and where the leakage is unknown, if they are near enough not to be scatter.
 */
export function betterOfFiftyOhm(
  { oneTemperature, constants, disagreement = Infinity }: FiftyOhmFits,
  leakageKnown: boolean,
): NoiseFit {
  if (!constants || constants.status === 'failed' || !isPhysical(modelledBy(constants))) {
    return oneTemperature;
  }
  const credible = !leakageKnown && disagreement <= CREDIBLE_DB;
  return credible || isBetter(constants, oneTemperature) ? constants : oneTemperature;
}

import { clamp } from 'pinchoff/numerics';
import { type BiasLaw, fitBiasLaw, lawAt } from './bias-law.js';
import { amplifies, type BiasedFet } from './biased-fet.js';
import { COEFFICIENT_NAMES, type CoefficientName, COEFFICIENTS } from './coefficients.js';
import type { NoiseExtraction, NoisyBias } from './extraction.js';
import { heldEstimates } from './fit.js';

type Laws = NoiseExtraction['laws'];

/** The coefficients whose laws are of interest, though the card may hold another model. */
const REPORTED: readonly CoefficientName[] = ['Tg', 'Td', 'P', 'R', 'C', 'Cim', 'IgL', 'kf', 'Sgr'];
/** A bias is among the measured ones if it is within this share of their range's ends. */
const SLACK = 0.02;

/** A law for each coefficient that varies, if every measured bias has a drain current. */
export function biasLaws(biases: readonly NoisyBias[]): Laws {
  if (biases.some(({ fet }) => fet.bias.id === undefined)) return {};
  const laws = REPORTED.flatMap((name): [CoefficientName, BiasLaw][] => {
    const points = biases.map(({ fet: { bias }, values, estimates }) => ({
      id: bias.id ?? 0,
      vds: bias.vds ?? 0,
      value: values[name] || (name in estimates ? estimates[name].value : 0),
    }));
    return points.some(({ value }) => value !== points[0].value)
      ? [[name, fitBiasLaw(points)]]
      : [];
  });
  return Object.fromEntries(laws);
}

/** The noise at a bias where none was measured, if it lies among those where some was. */
export function interpolated(fet: BiasedFet, laws: Laws, like: NoisyBias): NoisyBias | undefined {
  const [{ id, vds = 0 }, any] = [fet.bias, Object.values(laws).at(0)];
  const inside = (value: number, [low, high]: [number, number]): boolean =>
    value >= low - SLACK * Math.abs(low) && value <= high + SLACK * Math.abs(high);
  if (!any || id === undefined || !amplifies(fet) || !inside(id, any.id) || !inside(vds, any.vds)) {
    return undefined;
  }
  const found = Object.fromEntries(
    COEFFICIENT_NAMES.flatMap((name) => {
      const [law, { lower, upper }] = [laws[name], COEFFICIENTS[name]];
      return law ? [[name, clamp(lawAt(law, { id, vds }), lower, upper)]] : [];
    }),
  );
  const values = { ...like.values, ...found };
  const room = Math.sqrt(1 - values.C ** 2);
  return {
    fet,
    values: { ...values, Cim: clamp(values.Cim, -room, room) },
    estimates: heldEstimates(found, 'from the bias law; no noise was measured here', false),
  };
}

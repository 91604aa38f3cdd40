import { buildNoise, noiseAt, type NoiseParameters, STANDARD_IMPEDANCE, T0 } from 'pinchoff/rf';
import { allElements, type ElementValues } from '../small-signal/elements.js';
import { circuitEmbedding } from './embedding.js';
import { type Prc, prcOf, prcSources } from './sources.js';

/** The temperature of the circuit's resistors, and the reference of Gamma_opt. */
export interface NoiseConditions {
  ambient?: number;
  z0?: number;
}

/**
 * P, R and C at each frequency of some noise parameters, inside a small-signal circuit. Leakage
 * stays in R. Scatter can leave a point unphysical, and C is NaN where P or R is negative.
 */
export function deembedPrc(
  elements: ElementValues,
  noise: NoiseParameters,
  { ambient = T0, z0 = STANDARD_IMPEDANCE }: NoiseConditions = {},
): Prc[] {
  return Array.from(noise.frequency, (hertz, point) => {
    const embedding = circuitEmbedding(elements, hertz, ambient);
    const sources = embedding.intrinsicOf(noiseAt(noise, point, z0));
    return prcOf(sources, allElements(elements), embedding.omega);
  });
}

/** The inverse of `deembedPrc`. */
export function embedPrc(
  elements: ElementValues,
  frequency: Float64Array,
  prcAt: (hertz: number, point: number) => Prc,
  { ambient = T0, z0 = STANDARD_IMPEDANCE }: NoiseConditions = {},
): NoiseParameters {
  return buildNoise(frequency, z0, (hertz, point) => {
    const embedding = circuitEmbedding(elements, hertz, ambient);
    const sources = prcSources(prcAt(hertz, point), allElements(elements), embedding.omega);
    return embedding.noiseWith(sources);
  });
}

import { noiseOf, type NoisePoint, congruence, reconfigure } from 'pinchoff/rf';
import {
  type ElementName,
  elementUnit,
  type ElementValues,
  namesIn,
} from '../small-signal/elements.js';
import { biasedFet, withoutPads } from './biased-fet.js';
import type { NoiseValues } from './coefficients.js';
import { added, matrixOf } from './correlation.js';
import { circuitEmbedding } from './embedding.js';
import type { NoisyBias, SourceForm } from './extraction.js';
import { flickerCurrent, fukuiNoise, NOISE_MODELS, sourcesOf } from './models.js';
import { rowsOf } from './readings.js';
import { modelledNoise, type NoiseAt } from './residuals.js';
import {
  excessSources,
  type NoiseTemperatures,
  type Prc,
  prcOf,
  temperaturesOf,
} from './sources.js';

/** What the card's sources give at the device's ports. */
export function noiseOfBias(form: SourceForm, { values, fet }: NoisyBias): NoiseAt {
  return modelledNoise(NOISE_MODELS[form], values, fet);
}

/** Each model's coefficients at each measured frequency, once the excess noise is taken away. */
export function deembeddedTraces({
  fet,
  values,
  measured,
}: NoisyBias): (Prc & NoiseTemperatures & { hertz: number })[] {
  return (measured ? rowsOf(measured.readings) : []).map(({ hertz, noise }) => {
    const embedding = fet.embeddingAt(hertz);
    const excess = excessSources(values, flickerCurrent(fet), hertz);
    const sources = added(embedding.intrinsicOf(noise), excess, -1);
    return {
      hertz,
      ...prcOf(sources, fet.elements, embedding.omega),
      ...temperaturesOf(sources, fet.elements, embedding.omega),
    };
  });
}

/** With another terminal grounded. The pads are left out, since they belong to a layout. */
export function configuredNoise(
  form: SourceForm,
  { values, fet }: NoisyBias,
  configuration: 'common-source' | 'common-gate' | 'common-drain',
  hertz: number,
): NoisePoint {
  const { y, gain, thermal } = circuitEmbedding(
    withoutPads(fet.elements),
    hertz,
    fet.ambient,
  ).surroundings;
  const sources = matrixOf(sourcesOf(NOISE_MODELS[form], values, fet, hertz));
  const correlation = thermal.add(congruence(gain, sources));
  return noiseOf(
    reconfigure({ form: 'Y', signal: y, correlation }, 'common-source', configuration),
  );
}

/** Those that `width` devices side by side have `width` times as much of. */
const GROWING: readonly ElementName[] = [
  'Cgs',
  'Cgd',
  'Cds',
  'gm',
  'Cm',
  'gds',
  'gmLow',
  'gdsLow',
  'Csub',
];

/** With `width` times as many fingers, on the same pads and feeds. Gate leakage does not grow. */
export function widened(elements: ElementValues, width: number): ElementValues {
  const factor = (name: ElementName): number =>
    GROWING.includes(name) ? width : elementUnit(name) === 'ohm' ? 1 / width : 1;
  return Object.fromEntries(
    namesIn(elements).map((name) => [name, (elements[name] ?? 0) * factor(name)]),
  );
}

/** The same bias of a device that is `width` times as wide, at another ambient. */
export function predictedBias(
  { fet, values }: NoisyBias,
  width: number,
  ambient: number,
): NoisyBias {
  const { id } = fet.bias;
  const bias = { ...fet.bias, ...(id !== undefined && { id: id * width }) };
  const flickerGrowth = id === undefined ? width : width ** (1 - values.af);
  return {
    fet: biasedFet(widened(fet.elements, width), { bias, ambient }),
    values: {
      ...warmed(values, ambient / fet.ambient),
      kf: values.kf * flickerGrowth,
      Sgr: values.Sgr * width,
    },
    estimates: {},
  };
}

/** The gate's noise is thermal, with its share of the drain's. The rest is hot electrons', and stays. */
function warmed(values: NoiseValues, warmth: number): NoiseValues {
  const { Tg, P, R, C, Cim } = values;
  const growth = 1 + (warmth - 1) * (C * C + Cim * Cim);
  const tighter = Math.sqrt(warmth / growth);
  return {
    ...values,
    Tg: Tg * warmth,
    P: P * growth,
    R: R * warmth,
    C: C * tighter,
    Cim: Cim * tighter,
  };
}

/** Each as a multiple of the measured device's. */
export type GeometryRatios = Record<
  'width' | 'gateLength' | 'doping' | 'depth' | 'fingerWidth' | 'metalHeight',
  number
>;

/** Fukui's noise parameters of the core, for another geometry; undefined if his model was not fitted. */
export function fukuiTrend(
  { fet, estimates }: NoisyBias,
  ratios: GeometryRatios,
  hertz: number,
): NoisePoint | undefined {
  if (!('k1' in estimates)) return undefined;
  const { width, gateLength, doping, depth, fingerWidth, metalHeight } = ratios;
  const [k1, k2, k3, k4] = ['k1', 'k2', 'k3', 'k4'].map((name) => estimates[name].value);
  const { gm, Cgs, Rg, Rs } = fet.elements;
  const elements = {
    gm: gm * width * Math.cbrt(doping / (depth * gateLength)),
    Cgs: Cgs * width * Math.cbrt((doping * gateLength ** 2) / depth),
    Rg: (Rg * fingerWidth ** 2) / (metalHeight * gateLength * width),
    Rs: Rs / width,
  };
  // k2 is a conductance, and grows with width: else Rn would fall as its square.
  return fukuiNoise({ k1, k2: k2 * width, k3, k4 }, elements, hertz);
}

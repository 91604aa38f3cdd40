import { type Circuit, noise, STANDARD_NOISE } from 'pinchoff/circuit';
import { expression, variable } from 'pinchoff/numerics';
import { T0 } from 'pinchoff/rf';
import { type CoefficientName, COEFFICIENTS } from './coefficients.js';
import {
  ambientParameters,
  DRAIN_BRANCH,
  excessElements,
  heldAt,
  NOISE_AMBIENT,
  NOISE_PREFIX,
  prcElements,
} from './elements.js';
import type { NoisyBias, SourceForm } from './extraction.js';
import { flickerCurrent } from './models.js';
import { excessNames } from './outcome.js';

/** A device's noise sources, at each of its biases. */
export interface NoiseSources {
  form: SourceForm;
  biases: readonly NoisyBias[];
}

export interface NoiseCardOptions {
  /** In hertz. */
  band: readonly [number, number];
  /** Whether thermal noise follows the simulator's temperature by default. */
  followSimulator: boolean;
}

/** The coefficients that a card has, being those that any bias needs. */
export function cardCoefficients({ form, biases }: NoiseSources): CoefficientName[] {
  const complex = biases.some(({ values }) => values.Cim !== 0);
  const own: CoefficientName[] =
    form === 'prc' ? ['P', 'R', 'C', ...(complex ? (['Cim'] as const) : [])] : ['Tg', 'Td'];
  return [...new Set([...own, ...biases.flatMap(({ values }) => excessNames(values))])];
}

/** What sets a linear card's noise to that of one bias. */
export function noiseSettingsAt(
  names: readonly CoefficientName[],
  { values, fet }: NoisyBias,
): Record<string, number> {
  const entries = names.map((name) => [name, values[name]] as const);
  return {
    ...Object.fromEntries(entries),
    ...(names.includes('kf') && { Id: flickerCurrent(fet) }),
  };
}

/** A small-signal circuit with noise sources, whose parameters default to those of one bias. */
export function withLinearNoise(
  circuit: Circuit,
  sources: NoiseSources,
  usual: NoisyBias,
  { band, followSimulator }: NoiseCardOptions,
): Circuit {
  const names = cardCoefficients(sources);
  const [Cgs, gm, gds] = ['Cgs', 'gm', 'gds'].map((name) => variable(name));
  const warmth = NOISE_AMBIENT.div(usual.fet.ambient);
  // Pucel's sources already hold the noise of Ri.
  const gateTemperature = sources.form === 'prc' ? expression(0) : warmth.mul(variable('Tg'));
  const channel =
    sources.form === 'prc'
      ? prcElements({
          gate: Cgs.square().mul(variable('R')).div(gm),
          drain: gm.mul(variable('P')),
          C: variable('C'),
          imaginary: names.includes('Cim') ? { Cim: variable('Cim'), band } : undefined,
          warmth,
        })
      : [
          noise(
            `N${NOISE_PREFIX}drain`,
            DRAIN_BRANCH,
            gds
              .max(gds.neg())
              .mul(variable('Td'))
              .mul(STANDARD_NOISE / T0),
          ),
        ];
  const excess = Object.fromEntries(names.map((name) => [name, variable(name)]));
  const parameters = Object.entries(noiseSettingsAt(names, usual)).map(([name, value]) => {
    return { name, value, unit: name === 'Id' ? 'A' : COEFFICIENTS[name as CoefficientName].unit };
  });
  return {
    ...circuit,
    parameters: [
      ...circuit.parameters,
      ...parameters,
      ...ambientParameters(usual.fet.ambient, followSimulator),
    ],
    elements: [
      ...heldAt(circuit.elements, (name) => (name === 'Ri' ? gateTemperature : NOISE_AMBIENT)),
      ...channel,
      ...excessElements({ ...excess, alpha: usual.values.alpha }, variable('Id')),
    ],
  };
}

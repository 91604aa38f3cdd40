import type { Probe } from 'pinchoff/cards';
import type { Model } from 'pinchoff/circuit';
import {
  type BiasedFet,
  cardCoefficients,
  NOISE_MODELS,
  noiseOfBias,
  noiseSettingsAt,
  type NoiseSources,
  type NoisyBias,
  predictedBias,
  smallSignalCircuit,
  smallSignalNetwork,
  withLinearNoise,
} from 'pinchoff/fet';
import type { Sweep } from 'pinchoff/formats';
import { linspace, maxBy, spread } from 'pinchoff/numerics';
import { buildNoise, describeBias, renormalise, sAt, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { ModelOutput } from '../method.js';
import { frequencyRange, PROBE_POINTS, variantNameOf } from '../small-signal/cards.js';
import type { LinearCircuits } from './circuits.js';
import { noiseBandOf, noiseGridOf, touchstoneFiles, usualGridOf } from './sweeps.js';

export const LINEAR_NOISE_FAMILY = 'small-signal-noise';

const MOST_PROBED_BIASES = 50;
/** Each costs four runs of the simulator. */
const MOST_NOISE_PROBES = 3;
const WARMER = 1.2;

export const AMBIENT_HINT =
  "thermal noise is at Tnoise, or at the simulator's temperature if Tfollow=1";

export interface LinearDevice extends Pick<
  LinearCircuits,
  'fets' | 'shell' | 'intrinsic' | 'band'
> {
  name: string;
  sources: NoiseSources;
}

/** The card holds the biases whose noise is known, so that none simulates with a noise made up. */
export function linearNoiseOutput(device: LinearDevice, followSimulator: boolean): ModelOutput {
  const { name, fets, shell, intrinsic, band, sources } = device;
  const indices = new Map(fets.map((fet, index) => [fet, index]));
  const indexOf = ({ fet }: NoisyBias): number => indices.get(fet) ?? 0;
  const usual = maxBy(sources.biases, ({ fet, measured }) =>
    measured ? gainOf(fet, band[0]) : -Infinity,
  );
  const noiseBand = noiseBandOf(sources.biases);
  const coefficients = cardCoefficients(sources);
  const circuit = withLinearNoise(
    smallSignalCircuit(shell, intrinsic[indexOf(usual)]),
    sources,
    usual,
    {
      band: [Math.min(band[0], noiseBand[0]), Math.max(band[1], noiseBand[1])],
      followSimulator,
    },
  );
  const variantOf = (bias: NoisyBias): string | undefined =>
    bias === usual ? undefined : variantNameOf(indexOf(bias));
  const model: Model = {
    device: name,
    family: LINEAR_NOISE_FAMILY,
    title: `small-signal circuit with ${NOISE_MODELS[sources.form].title} noise; ${AMBIENT_HINT}`,
    circuit,
    bias: usual.fet.bias,
    temperature: usual.fet.ambient,
    variants: sources.biases
      .filter((bias) => bias !== usual)
      .map((bias) => ({
        name: variantNameOf(indexOf(bias)),
        title: describeBias(bias.fet.bias) + (bias.measured ? '' : ' (noise from the bias laws)'),
        bias: bias.fet.bias,
        values: { ...intrinsic[indexOf(bias)], ...noiseSettingsAt(coefficients, bias) },
      })),
    validity: [frequencyRange(band), { ...frequencyRange(noiseBand), quantity: 'noise frequency' }],
  };
  const sweeps = sweepsOf(fets, sources);
  return {
    model,
    sweeps,
    probes: probesOf(sources, usual, variantOf, band, followSimulator),
    attachments: touchstoneFiles(
      sweeps,
      indexOf(usual),
      `${name}: ${NOISE_MODELS[sources.form].title} noise model`,
    ),
  };
}

function gainOf({ elements }: BiasedFet, hertz: number): number {
  return sAt(smallSignalNetwork(elements, Float64Array.of(hertz)), 0)
    .at(1, 0)
    .abs();
}

function sweepsOf(fets: readonly BiasedFet[], { form, biases }: NoiseSources): Sweep[] {
  const noisy = new Map(biases.map((bias) => [bias.fet, bias]));
  const usualGrid = usualGridOf(biases);
  return fets.map((fet) => {
    const own = noisy.get(fet);
    const grid = (own && noiseGridOf(own)) ?? usualGrid;
    const { frequency = grid, z0 = [STANDARD_IMPEDANCE], variables = {} } = fet.sweep ?? {};
    return {
      ...renormalise(
        smallSignalNetwork(fet.elements, frequency.length > 0 ? frequency : grid),
        z0[0],
      ),
      ...(own && { noise: buildNoise(grid, z0[0], noiseOfBias(form, own)) }),
      bias: fet.bias,
      variables,
    };
  });
}

/** What the fit's own algebra expects: of a spread of biases, and of the usual one when warmer. */
function probesOf(
  { form, biases }: NoiseSources,
  usual: NoisyBias,
  variantOf: (bias: NoisyBias) => string | undefined,
  band: readonly [number, number],
  followSimulator: boolean,
): Probe[] {
  const [low, high] = noiseBandOf(biases);
  const [grid, noiseGrid] = [
    linspace(band[0], band[1], PROBE_POINTS),
    linspace(low < high ? low : high / 2, high, PROBE_POINTS),
  ];
  const expectedOf = (bias: NoisyBias, withNoise: boolean): Probe['expected'] => ({
    ...smallSignalNetwork(bias.fet.elements, grid),
    ...(withNoise && { noise: buildNoise(noiseGrid, STANDARD_IMPEDANCE, noiseOfBias(form, bias)) }),
  });
  const heard = new Set([usual, ...spread(biases, MOST_NOISE_PROBES - 1)]);
  const { ambient } = usual.fet;
  const warm = predictedBias(usual, 1, WARMER * ambient);
  return [
    ...Array.from(new Set([...heard, ...spread(biases, MOST_PROBED_BIASES)]), (bias) => ({
      variant: variantOf(bias),
      ...(followSimulator && { temperature: ambient }),
      expected: expectedOf(bias, heard.has(bias)),
    })),
    { parameters: { Tfollow: 1 }, temperature: warm.fet.ambient, expected: expectedOf(warm, true) },
  ];
}

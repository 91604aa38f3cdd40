import { checkModel, probeAt, probesOf, spanOf, USUAL_BAND } from 'pinchoff/cards';
import { type Model, noiseParameters, type PortConditions, sweepsLike } from 'pinchoff/circuit';
import { InputError, type ProgressListener, stage } from 'pinchoff/core';
import {
  type BiasedFet,
  type DeviceData,
  isSameBias,
  NoiseHost,
  noiseRecordsOf,
  type NoisyBias,
  withBiasDependentNoise,
} from 'pinchoff/fet';
import type { Sweep } from 'pinchoff/formats';
import { extent, maxBy, spread } from 'pinchoff/numerics';
import { type Bias, noiseAt, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import type { ModelOutput } from '../method.js';
import { bareResult, type Circuits, ownSweeps } from './circuits.js';
import { AMBIENT_HINT } from './linear-cards.js';
import {
  noiseBandOf,
  noiseGridOf,
  type ShippedBias,
  touchstoneFiles,
  usualGridOf,
} from './sweeps.js';

const NOISE_RANGES = ['noise frequency', 'noise id'];
const TITLE_MARK = ', with bias-dependent noise';
const MOST_NOISE_PROBES = 2;

export interface HostCircuits extends Circuits {
  host: NoiseHost;
  earlier: Model;
}

const hasVoltages = ({ vgs, vds }: Bias): boolean => vgs !== undefined && vds !== undefined;

/** A large-signal model, linearised at each measured sweep and at each other bias with noise data. */
export function hostCircuits(
  device: DeviceData,
  model: Model,
  ambient: number,
  progress: ProgressListener,
): HostCircuits {
  const host = new NoiseHost(model.circuit, ambient, {
    temperature: model.temperature,
    parameters: sizeOf(device, model),
  });
  const sweeps = ownSweeps(device).filter(({ sweep }) => hasVoltages(sweep.bias));
  const places: { bias: Bias; measured?: (typeof sweeps)[number] }[] = sweeps.map((measured) => ({
    bias: measured.sweep.bias,
    measured,
  }));
  for (const { bias } of noiseRecordsOf(device.measurements)) {
    if (hasVoltages(bias) && !places.some((place) => isSameBias(place.bias, bias)))
      places.push({ bias });
  }
  if (places.length === 0) {
    throw new InputError(
      'a large-signal model needs the Vgs and Vds of the noise data; give them in a manifest',
    );
  }
  const band = spanOf(model, 'frequency');
  if (!band)
    throw new InputError('the large-signal model was fitted to DC alone, so it cannot take noise');
  const fets = places.map(({ bias, measured }, k) => {
    progress({ fraction: k / places.length, message: 'linearising the model' });
    return host.fetAt(bias, [band[0] || band[1] / 100, band[1]], measured);
  });
  const notes = [
    'The noise is fitted inside the large-signal model, and follows its drain current.',
  ];
  return { host, earlier: model, fets, result: bareResult(device.name, fets), notes, warnings: [] };
}

/** The measured size, where the card takes one. */
function sizeOf({ fingers, fingerWidth }: DeviceData, { circuit }: Model): Record<string, number> {
  const takes = (name: string): boolean => circuit.parameters.some((one) => one.name === name);
  return {
    ...(fingers && takes('nf') && { nf: fingers }),
    ...(fingerWidth && takes('wf') && { wf: fingerWidth }),
  };
}

function sweepsOf(
  model: Model,
  fets: readonly BiasedFet[],
  biases: readonly NoisyBias[],
  conditions: PortConditions,
  progress: ProgressListener,
): Sweep[] {
  const grids = new Map(biases.map((bias) => [bias.fet, noiseGridOf(bias)]));
  const like = fets.map((fet) => ({
    bias: fet.bias,
    z0: fet.sweep?.z0 ?? [STANDARD_IMPEDANCE, STANDARD_IMPEDANCE],
    frequency: fet.sweep?.frequency.length
      ? fet.sweep.frequency
      : (grids.get(fet) ?? usualGridOf(biases)),
  }));
  return sweepsLike(model, like, conditions, progress).map((sweep, k) => {
    const [grid, { bias, z0 }] = [grids.get(fets[k]), like[k]];
    return grid
      ? { ...sweep, noise: noiseParameters(model.circuit, grid, { ...conditions, bias, z0 }) }
      : sweep;
  });
}

/** The same model with noise sources, and what they give at the measured biases. */
export function largeSignalNoiseOutput(
  { host, earlier, fets }: HostCircuits,
  biases: readonly NoisyBias[],
  followSimulator: boolean,
  progress: ProgressListener,
): { output: ModelOutput; shipped: ShippedBias[] } {
  const band = noiseBandOf(biases);
  const [low, high] = extent(biases.map(({ fet }) => fet.bias.id ?? 0));
  const [signalLow, signalHigh] = spanOf(earlier, 'frequency') ?? USUAL_BAND;
  const whole = [Math.min(band[0], signalLow || band[0]), Math.max(band[1], signalHigh)] as const;
  const model: Model = {
    ...earlier,
    title: `${earlier.title.split(TITLE_MARK)[0]}${TITLE_MARK}; ${AMBIENT_HINT}`,
    circuit: withBiasDependentNoise(host, biases, { band: whole, followSimulator }),
    validity: [
      ...earlier.validity.filter(({ quantity }) => !NOISE_RANGES.includes(quantity)),
      { quantity: NOISE_RANGES[0], unit: 'Hz', low: band[0], high: band[1] },
      { quantity: NOISE_RANGES[1], unit: 'A', low, high },
    ],
  };
  const conditions: PortConditions = {
    ...host.conditions,
    parameters: { ...host.conditions.parameters, Tfollow: 0 },
  };
  const sweeps = sweepsOf(model, fets, biases, conditions, stage(progress, 0, 0.4));

  const usual = fets.indexOf(maxBy(biases, ({ fet }) => fet.elements.gm).fet);
  // The output conductance was checked against data that are not here, and has not changed.
  const checks = checkModel(model, { progress: stage(progress, 0.4, 1) }).filter(
    ({ name }) => name !== 'output conductance',
  );
  const probes = [
    ...probesOf(model),
    ...spread(biases, MOST_NOISE_PROBES).map(({ fet }) =>
      probeAt(model, { ...conditions, bias: fet.bias }, true),
    ),
  ];
  const shipped = biases.map((bias) => ({
    ...bias,
    noiseAt: (hertz: number) =>
      noiseAt(
        noiseParameters(model.circuit, Float64Array.of(hertz), {
          ...conditions,
          bias: bias.fet.bias,
        }),
        0,
        STANDARD_IMPEDANCE,
      ),
  }));
  const attachments = touchstoneFiles(
    sweeps,
    usual,
    `${model.device}: large-signal model with noise`,
  );
  return { output: { model, sweeps, probes, checks, attachments }, shipped };
}

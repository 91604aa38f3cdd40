import { ignoreProgress, type ProgressListener } from 'pinchoff/core';
import type { Sweep } from 'pinchoff/formats';
import type { Model, Variant } from '../model.js';
import { operatingPoint } from './operating-point.js';
import { isLinear, noiseParameters, type PortConditions, sParameters } from './small-signal.js';

/** The conditions that a model, or one of its variants, stands for. */
export function conditionsOf(model: Model, variant?: Variant): PortConditions {
  return {
    bias: (variant ?? model).bias,
    parameters: variant?.values,
    temperature: model.temperature,
  };
}

/**
 * A nonlinear model's S-parameters and currents at the biases, frequencies and references of some
 * measured sweeps, in their order; and its noise, where they have any.
 */
export function sweepsLike(
  model: Model,
  measured: readonly Pick<Sweep, 'bias' | 'frequency' | 'z0' | 'noise'>[],
  overrides: PortConditions = {},
  progress: ProgressListener = ignoreProgress,
): Sweep[] {
  const { circuit } = model;
  return measured.map(({ bias, frequency, z0, noise }, k) => {
    progress({ fraction: k / measured.length, message: 'simulating S-parameters' });
    const conditions = { ...conditionsOf(model), bias, z0, ...overrides };
    const currents = isLinear(circuit) ? {} : operatingPoint(circuit, conditions).currents;
    return {
      ...sParameters(circuit, frequency, conditions),
      ...(noise && { noise: noiseParameters(circuit, noise.frequency, conditions) }),
      bias: 'd' in currents ? { ...bias, ig: currents.g, id: currents.d } : bias,
      variables: {},
    };
  });
}

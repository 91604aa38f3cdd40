import type { Model } from 'pinchoff/circuit';
import type { ProgressListener } from 'pinchoff/core';
import {
  filteredNoise,
  fitFilters,
  type NeuralNetwork,
  neuralNoise,
  neuralPrc,
  smallSignalCircuit,
  withFilteredNoise,
} from 'pinchoff/fet';
import { extent, linspace, maxBy, spread } from 'pinchoff/numerics';
import { describeBias } from 'pinchoff/rf';
import type { ModelOutput } from '../../method.js';
import {
  frequencyRange,
  linearOutput,
  modelledAt,
  variantNameOf,
} from '../../small-signal/cards.js';
import { weightsFile } from '../weights-file.js';
import type { NoisePlan } from './kind.js';

const FITTED_FREQUENCIES = 16;
const PROBED_FREQUENCIES = 5;
const MOST_PROBED_BIASES = 3;

/** The linear card at each amplifying bias, and its noise's greatest departure from the networks'. */
export function noiseCard(
  device: string,
  { extraction, biases, ambient }: NoisePlan,
  networks: readonly NeuralNetwork[],
  progress: ProgressListener,
): { output: ModelOutput; miss: number } {
  const grids = biases.flatMap(({ measured }) => measured?.noise.frequency ?? []);
  const band = extent(grids.flatMap((grid) => extent(grid)));
  const across = (count: number): Float64Array =>
    linspace(band[0] < band[1] ? band[0] : 0.99 * band[1], band[1], count);
  const conditions = { ambient, corner: band[1] };
  const fitted = biases.map((bias, k) => {
    progress({ fraction: k / biases.length, message: "fitting the card's noise" });
    const frequency = across(FITTED_FREQUENCIES);
    const wanted = {
      prc: neuralPrc(networks, bias, frequency),
      noise: neuralNoise(networks, bias, frequency, conditions),
    };
    return {
      ...bias,
      ...fitFilters(bias.elements, wanted, conditions),
      fit: extraction.biases[bias.index],
    };
  });
  const usual =
    fitted.find(({ index }) => index === extraction.highestGain) ??
    maxBy(fitted, ({ fit }) => fit.intrinsic.gm);
  const [low, high] = extent(biases.flatMap(({ measured }) => measured?.id ?? []));
  const model: Model = {
    ...{ device, family: 'neural-noise', temperature: ambient, bias: usual.fit.sweep.bias },
    title: 'small-signal equivalent circuit, with noise from neural networks',
    circuit: withFilteredNoise(
      smallSignalCircuit(extraction.shell, usual.fit.intrinsic),
      usual.filters,
      conditions,
    ),
    variants: fitted
      .filter((each) => each !== usual)
      .map(({ index, filters, fit: { sweep, intrinsic } }) => ({
        ...{ name: variantNameOf(index), title: describeBias(sweep.bias), bias: sweep.bias },
        values: { ...intrinsic, ...filters },
      })),
    validity: [frequencyRange(band), { quantity: 'id', unit: 'A', low, high }],
  };
  const frequency = across(PROBED_FREQUENCIES);
  const probes = [...new Set([usual, ...spread(fitted, MOST_PROBED_BIASES)])].map((each) => ({
    variant: each === usual ? undefined : variantNameOf(each.index),
    expected: {
      ...modelledAt(extraction, each.fit, frequency),
      noise: filteredNoise(each.elements, frequency, conditions)(each.filters),
    },
  }));
  const sweeps = linearOutput(device, extraction).sweeps.map((sweep, index) => {
    const bias = biases.find((each) => each.index === index);
    const grid = bias?.measured?.noise.frequency ?? grids[0];
    return bias
      ? { ...sweep, noise: neuralNoise(networks, bias, grid, { ambient, z0: sweep.z0[0] }) }
      : sweep;
  });
  const attachments = [weightsFile('noise', device, networks)];
  return {
    output: { model, probes, sweeps, attachments },
    miss: extent(fitted.map(({ miss }) => miss))[1],
  };
}

import type { Model, ValidRange } from 'pinchoff/circuit';
import { ignoreProgress, type ProgressListener } from 'pinchoff/core';
import {
  type BiasFit,
  configuredNetwork,
  FET_PINS,
  smallSignalCircuit,
  type SmallSignalExtraction,
  TERMINALS_IN,
  type TwoPortConfiguration,
} from 'pinchoff/fet';
import type { Sweep } from 'pinchoff/formats';
import { linspace, spread } from 'pinchoff/numerics';
import { buildNetwork, describeBias, type Network, renormaliseS, sAt } from 'pinchoff/rf';
import type { ModelOutput } from '../method.js';

export const SMALL_SIGNAL_FAMILY = 'small-signal';
export const PROBE_POINTS = 9;
/** Every variant is the one subcircuit with other numbers, so that a spread of them tests all. */
const MOST_PROBED_BIASES = 100;
/** Ten decimals are beyond any measurement, and halve the text of a large MDIF file. */
const DECIMALS = 1e10;

const SUFFIXES: Record<TwoPortConfiguration, string> = {
  'common-source': '',
  'common-gate': '_cg',
  'common-drain': '_cd',
};

/** The model's S at one bias, on any grid. */
export function modelledAt(
  { shell }: SmallSignalExtraction,
  { intrinsic }: Pick<BiasFit, 'intrinsic'>,
  frequency: Float64Array,
  configuration: TwoPortConfiguration = 'common-source',
): Network {
  return configuredNetwork({ ...shell, ...intrinsic }, frequency, configuration);
}

export function variantNameOf(index: number): string {
  return `b${index + 1}`;
}

export function frequencyRange([low, high]: readonly [number, number]): ValidRange {
  return { quantity: 'frequency', unit: 'Hz', low, high };
}

/** The linear card: at the bias of highest gain, with a variant for each of the others. */
function linearModel(
  device: string,
  { shell, biases, highestGain, band, temperature }: SmallSignalExtraction,
  configuration: TwoPortConfiguration = 'common-source',
): Model {
  const [input, output, common] = TERMINALS_IN[configuration];
  const turned = configuration !== 'common-source';
  return {
    device,
    family: turned ? `${SMALL_SIGNAL_FAMILY}-${configuration}` : SMALL_SIGNAL_FAMILY,
    title: `small-signal equivalent circuit, from ${input} to ${output} with the ${common} common`,
    circuit: smallSignalCircuit(shell, biases[highestGain].intrinsic, configuration),
    bias: biases[highestGain].sweep.bias,
    ...(temperature !== undefined && { temperature }),
    variants: biases.flatMap(({ sweep: { bias }, intrinsic, leftOut }, index) => {
      const title = describeBias(bias) + (leftOut ? ' (a bad sweep: do not use)' : '');
      return index === highestGain
        ? []
        : [{ name: variantNameOf(index), title, bias, values: intrinsic }];
    }),
    validity: [frequencyRange(band)],
  };
}

export function linearOutput(
  device: string,
  extraction: SmallSignalExtraction,
  configuration: TwoPortConfiguration = 'common-source',
  progress: ProgressListener = ignoreProgress,
): ModelOutput {
  const { biases, highestGain, band } = extraction;
  const grid = linspace(band[0], band[1], PROBE_POINTS);
  const probed = new Set([highestGain, ...spread([...biases.keys()], MOST_PROBED_BIASES)]);
  const ports = TERMINALS_IN[configuration].slice(0, 2).map((terminal) => FET_PINS[terminal]);
  return {
    model: linearModel(device, extraction, configuration),
    name: device + SUFFIXES[configuration],
    probes: Array.from(probed, (index) => ({
      variant: index === highestGain ? undefined : variantNameOf(index),
      ports,
      expected: modelledAt(extraction, biases[index], grid, configuration),
    })),
    sweeps: biases.map((fit, index): Sweep => {
      progress({ fraction: index / biases.length, message: 'writing the cards' });
      const { frequency, z0, bias, variables } = fit.sweep;
      const { s } = against(modelledAt(extraction, fit, frequency, configuration), z0);
      return {
        frequency,
        z0,
        s: s.map((part) => Math.round(part * DECIMALS) / DECIMALS),
        bias,
        variables,
      };
    }),
  };
}

export function against(network: Network, z0: number[]): Network {
  if (z0.every((ohms, port) => ohms === network.z0[port])) return network;
  return buildNetwork(network.frequency, z0, (_, point) =>
    renormaliseS(sAt(network, point), network.z0, z0),
  );
}

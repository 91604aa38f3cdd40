import type { Model, ValidRange } from 'pinchoff/circuit';
import {
  type BiasFit,
  smallSignalCircuit,
  type SmallSignalExtraction,
  smallSignalNetwork,
} from 'pinchoff/fet';
import type { Sweep } from 'pinchoff/formats';
import { linspace, spread } from 'pinchoff/numerics';
import { describeBias, type Network, renormalise } from 'pinchoff/rf';
import type { ModelOutput } from '../method.js';

export const SMALL_SIGNAL_FAMILY = 'small-signal';
const PROBE_POINTS = 9;
/** Every variant is the one subcircuit with other numbers, so that a spread of them tests all. */
const MOST_PROBED_BIASES = 100;

/** The model's S at one bias, on any grid. */
export function modelledAt(
  { shell }: SmallSignalExtraction,
  { intrinsic }: BiasFit,
  frequency: Float64Array,
): Network {
  return smallSignalNetwork({ ...shell, ...intrinsic }, frequency);
}

export function variantNameOf(index: number): string {
  return `b${index + 1}`;
}

/** The linear card: at the bias of highest gain, with a variant for each of the others. */
export function linearModel(device: string, extraction: SmallSignalExtraction): Model {
  const { shell, biases, highestGain, band } = extraction;
  const validity: ValidRange[] = [
    { quantity: 'frequency', unit: 'Hz', low: band[0], high: band[1] },
  ];
  return {
    device,
    family: SMALL_SIGNAL_FAMILY,
    title: 'small-signal equivalent circuit, common source',
    circuit: smallSignalCircuit(shell, biases[highestGain].intrinsic),
    bias: biases[highestGain].sweep.bias,
    variants: biases.flatMap(({ sweep: { bias }, intrinsic }, index) =>
      index === highestGain
        ? []
        : [{ name: variantNameOf(index), title: describeBias(bias), bias, values: intrinsic }],
    ),
    validity,
  };
}

export function linearOutput(device: string, extraction: SmallSignalExtraction): ModelOutput {
  const { biases, highestGain, band } = extraction;
  const grid = linspace(band[0], band[1], PROBE_POINTS);
  const probed = new Set([highestGain, ...spread([...biases.keys()], MOST_PROBED_BIASES)]);
  return {
    model: linearModel(device, extraction),
    probes: Array.from(probed, (index) => ({
      variant: index === highestGain ? undefined : variantNameOf(index),
      expected: modelledAt(extraction, biases[index], grid),
    })),
    sweeps: biases.map((fit): Sweep => {
      const { frequency, z0, bias, variables } = fit.sweep;
      const modelled = modelledAt(extraction, fit, frequency);
      return { ...(z0[0] === z0[1] ? renormalise(modelled, z0[0]) : modelled), bias, variables };
    }),
  };
}

import {
  AMBIENT_NAME,
  type Conditions,
  isLinear,
  type Model,
  noiseParameters,
  operatingPoint,
  type PortConditions,
  sParameters,
} from 'pinchoff/circuit';
import { linspace, variablesOf } from 'pinchoff/numerics';
import type { Network } from 'pinchoff/rf';
import { spanOf, USUAL_BAND } from './card.js';
import { Device, type Voltages } from './physics/device.js';

/**
 * What the fit itself says that a card must do. It must not be worked out from the card. A linear
 * card needs no bias.
 */
export interface Probe extends Conditions {
  /** The first subcircuit, if absent. */
  variant?: string;
  /** The pin at each port; the others are grounded for signals. Gate and drain, if absent. */
  ports?: readonly string[];
  /** On at least three evenly spaced frequencies. Its noise is checked too, if it has any. */
  expected: Network;
  /** The DC currents into some of the pins. */
  currents?: Readonly<Record<string, number>>;
}

const PROBE_FREQUENCIES = 5;
const WARMER = 40;

/** What our own simulator says of a model under some conditions, across its valid band. */
export function probeAt(model: Model, given: PortConditions, withNoise: boolean = false): Probe {
  const { circuit } = model;
  const [low, high] = spanOf(model, 'frequency') ?? USUAL_BAND;
  const frequency = linspace(low < high ? low || high / 100 : low / 2, high, PROBE_FREQUENCIES);
  const conditions = { temperature: model.temperature, ...given };
  return {
    ...conditions,
    expected: {
      ...sParameters(circuit, frequency, conditions),
      ...(withNoise && { noise: noiseParameters(circuit, frequency, conditions) }),
    },
    ...(!isLinear(circuit) && { currents: operatingPoint(circuit, conditions).currents }),
  };
}

/**
 * Probes of a nonlinear FET model over its valid `vgs` and `vds`, and beyond: below threshold, with
 * the drain negative, with the source off ground, and warmer if that matters to it.
 */
export function probesOf(model: Model, given: PortConditions = {}): Probe[] {
  const device = new Device(model);
  const biasAt = (gate: number, drain: number): Voltages => ({
    vgs: device.gate(gate),
    vds: drain * device.reach,
  });
  const grid = [-0.2, 0.3, 0.65, 1].flatMap((share) =>
    [-0.1, 0.03, 0.3, 1].map((other) => biasAt(share, other)),
  );
  const bias = biasAt(0.7, 0.5);
  const lifted = { s: 1.5, g: bias.vgs + 1.5, d: bias.vds + 1.5 };
  const values = model.circuit.elements.map(({ value }) => value);
  const warm = { bias, temperature: (model.temperature ?? 300) + WARMER };
  return [
    ...grid.map((each) => probeAt(model, { ...given, bias: each })),
    probeAt(model, { ...given, voltages: lifted, ports: ['s', 'd'] }),
    probeAt(model, { ...given, bias }, true),
    ...(variablesOf(values).includes(AMBIENT_NAME) ? [probeAt(model, { ...given, ...warm })] : []),
  ];
}

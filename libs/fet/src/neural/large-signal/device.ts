import {
  capacitor,
  charge,
  type Circuit,
  conductance,
  current,
  delayedCopy,
  type Element,
  GROUND,
  inductor,
  type NodePair,
  type Parameter,
  resistor,
  transconductance,
  voltage,
} from 'pinchoff/circuit';
import { type Expression, type ExpressionLike, variable } from 'pinchoff/numerics';
import {
  FET_PINS,
  INTRINSIC_NODES,
  shellElements,
  shellParameters,
} from '../../small-signal/circuit.js';
import type { Shell } from '../../small-signal/elements.js';
import { formulaOf, type NeuralNetwork } from '../network/network.js';

/**
 * The networks that a transistor may have. Qgd is a function of Vgd alone; whatever else the gate
 * and drain charges do is in Qgs and Qds, which see both voltages. `gmRf` and `gdsRf` are what
 * signals see beyond the slopes of Ids.
 */
export type FetNetworkName = 'Ids' | 'Igs' | 'Igd' | 'Qgs' | 'Qgd' | 'Qds' | 'gmRf' | 'gdsRf';

const LAG_UNITS = { Ri: 'ohm', Rgd: 'ohm', tau: 's', tauQ: 's', tauLow: 's' } as const;
export type LagName = keyof typeof LAG_UNITS;
export const LAG_NAMES = Object.keys(LAG_UNITS) as LagName[];

/**
 * What makes the device lag its voltages. The channel follows the gate `tau` later, and its current
 * takes `tauQ` to follow either voltage. `gmRf` and `gdsRf` fade below 1 / (2 pi tauLow).
 */
export type Lags = Record<LagName, number>;

/** A neural transistor, as plain data. */
export interface NeuralFet {
  networks: readonly NeuralNetwork[];
  /** Absent if there were no S-parameters: the model is then of the currents at the pins. */
  rf?: { shell: Shell; lags: Lags };
}

/** What stands for a network's weights in a circuit. */
export type WeightsOf = (network: NeuralNetwork) => readonly ExpressionLike[];

export function findNetwork(fet: NeuralFet, name: FetNetworkName): NeuralNetwork | undefined {
  return fet.networks.find((network) => network.name === name);
}

/** The circuit, with the pins `d g s`. By default the weights are constants in its formulas. */
export function neuralFetCircuit(
  fet: NeuralFet,
  weightsOf: WeightsOf = ({ weights }) => weights,
): Circuit {
  const { gate, drain, source } = fet.rf ? INTRINSIC_NODES : FET_PINS;
  const [gateEnd, drainEnd] = fet.rf ? ['nn_c', 'nn_f'] : [source, drain];
  const [vgs, vgd, vds] = [voltage(gate, gateEnd), voltage(gate, drainEnd), voltage(drain, source)];
  const control = fet.rf ? voltage('nn_v') : vgs;
  const branch = (
    name: FetNetworkName,
    kind: typeof current,
    nodes: NodePair,
    inputs: Expression[],
    factor: ExpressionLike = 1,
  ): Element[] => {
    const network = findNetwork(fet, name);
    if (!network) return [];
    return [kind(name, nodes, formulaOf(network, inputs, weightsOf(network)).mul(factor))];
  };
  const channel = branch('Ids', current, [drain, source], [control, vds]);
  const elements = [
    ...channel,
    ...branch('Igs', current, [gate, source], [vgs]),
    ...branch('Igd', current, [gate, drain], [vgd]),
    ...branch('Qgs', charge, [gate, gateEnd], [vgs, vds]),
    ...branch('Qgd', charge, [gate, drainEnd], [vgd]),
    ...branch('Qds', charge, [drain, source], [vgs, vds]),
    ...branch('gmRf', current, [drain, source], [control, vds], voltage('nn_hg')),
    ...branch('gdsRf', current, [drain, source], [control, vds], voltage('nn_hd')),
  ];
  const pins = [FET_PINS.drain, FET_PINS.gate, FET_PINS.source];
  if (!fet.rf) return { pins, parameters: [], elements };

  const dispersive = findNetwork(fet, 'gmRf') !== undefined;
  return {
    pins,
    parameters: [...shellParameters(fet.rf.shell), ...lagParameters(fet)],
    elements: [
      ...shellElements(fet.rf.shell),
      resistor('Ri', [gateEnd, source], variable('Ri')),
      resistor('Rgd', [drainEnd, drain], variable('Rgd')),
      ...delayedCopy('nn_v', GROUND, [gate, gateEnd], variable('tau')),
      ...(dispersive ? highPass('nn_hg', ['nn_v', GROUND]) : []),
      ...(dispersive ? highPass('nn_hd', [drain, source]) : []),
      ...elements,
      ...channel.flatMap(({ nodes, value }) => transit(nodes, value)),
    ],
  };
}

/** Those that the circuit has, in the order of `LAG_NAMES`. */
export function lagParameters(fet: NeuralFet): Parameter[] {
  const lags = fet.rf?.lags;
  const names = LAG_NAMES.filter((name) => name !== 'tauLow' || findNetwork(fet, 'gmRf'));
  return lags ? names.map((name) => ({ name, value: lags[name], unit: LAG_UNITS[name] })) : [];
}

/**
 * Turns a current I into I (1 + x) / (1 + 2 x + 2 x^2), with x = s tauQ. To second order that is
 * I (1 - x), a charge of -tauQ I in transit; but it is passive, where that charge would be a negative
 * capacitance in an open channel, and make a transient run away.
 */
function transit(nodes: NodePair, amperes: Expression): Element[] {
  const tauQ = variable('tauQ');
  return [
    current('Itransit', [GROUND, 'nn_i'], amperes),
    conductance('Gnn_i', ['nn_i', GROUND], 1),
    transconductance('Gnn_t', [GROUND, 'nn_t'], ['nn_i', GROUND], 1),
    capacitor('Cnn_t', ['nn_t', GROUND], tauQ.mul(2)),
    inductor('Lnn_t', ['nn_t', 'nn_u'], tauQ),
    conductance('Gnn_u', ['nn_u', GROUND], 1),
    transconductance('Gtransit', nodes, ['nn_t', 'nn_i'], 1),
  ];
}

/** Makes the voltage of a node the control voltage less its mean over about `tauLow`. */
function highPass(node: string, control: NodePair): Element[] {
  return [
    transconductance(`G${node}_in`, [GROUND, node], control, 1),
    conductance(`G${node}`, [node, GROUND], 1),
    inductor(`L${node}`, [node, GROUND], variable('tauLow')),
  ];
}

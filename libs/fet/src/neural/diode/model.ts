import {
  capacitor,
  charge,
  type Circuit,
  current,
  inductor,
  resistor,
  voltage,
} from 'pinchoff/circuit';
import { variable } from 'pinchoff/numerics';
import { formulaOf, type NeuralNetwork } from '../network/network.js';

export const DIODE_PINS = ['a', 'c'] as const;
export const DIODE_SHELL_UNITS = { Rs: 'ohm', Ls: 'H', Cp: 'F' } as const;

/** Rs and Ls are in series with the junction, and Cp lies across the pins. */
export type DiodeShell = Record<keyof typeof DIODE_SHELL_UNITS, number>;

export interface NeuralDiode {
  /** The current `I`; and the charge `Q`, if any capacitance was measured. */
  networks: readonly NeuralNetwork[];
  /** Absent if the data show none of it: the networks then hold all that happens between the pins. */
  shell?: DiodeShell;
}

export function neuralDiodeCircuit({ networks, shell }: NeuralDiode): Circuit {
  const [anode, cathode] = DIODE_PINS;
  const junction = [shell ? 'j' : anode, cathode] as const;
  const branches = networks.map((network) => {
    const kind = network.form.kind === 'charge' ? charge : current;
    return kind(`${network.name}j`, junction, formulaOf(network, [voltage(...junction)]));
  });
  if (!shell) return { pins: DIODE_PINS, parameters: [], elements: branches };
  return {
    pins: DIODE_PINS,
    parameters: (['Rs', 'Ls', 'Cp'] as const).map((name) => ({
      name,
      value: shell[name],
      unit: DIODE_SHELL_UNITS[name],
    })),
    elements: [
      capacitor('Cp', [anode, cathode], variable('Cp')),
      inductor('Ls', [anode, 'l'], variable('Ls')),
      resistor('Rs', ['l', 'j'], variable('Rs')),
      ...branches,
    ],
  };
}

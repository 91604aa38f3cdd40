import type { Expression } from 'pinchoff/numerics';
import type { Element } from './circuit.js';
import { capacitor, conductance, inductor, transconductance } from './elements.js';
import type { NodePair } from './variables.js';

/** Up to this omega tau, `delayedCopy` is within 3e-6 of a true delay. */
export const LONGEST_DELAY_PHASE = 2.5;

// The [5/5] Pade approximant of tanh u is u/15 plus a term k u / (u^2 + p) for each of these p.
const POLES = [14 - Math.sqrt(133), 14 + Math.sqrt(133)];
const RESIDUES = POLES.map((p, i) => (882 - 77 * p) / (15 * (POLES[1 - i] - p)));

/**
 * Elements that make the voltage from `output` to `ground` a copy of the control voltage, delayed
 * by `tau` >= 0. They are lumped, since a line is slow in transient and `absdelay` not portable.
 *
 * With u = s tau / 2, exp(-s tau) = 2 / (1 + tanh u) - 1; and tanh u is the admittance of a
 * capacitor beside two series resonators.
 */
export function delayedCopy(
  output: string,
  ground: string,
  control: NodePair,
  tau: Expression,
): Element[] {
  const filter = `${output}_f`;
  const resonators = POLES.flatMap((p, i) => {
    const middle = `${output}_r${i + 1}`;
    return [
      inductor(`L${middle}`, [filter, middle], tau.div(2 * RESIDUES[i])),
      capacitor(`C${middle}`, [middle, ground], tau.mul(RESIDUES[i] / (2 * p))),
    ];
  });
  return [
    transconductance(`G${filter}_in`, [ground, filter], control, 1),
    conductance(`G${filter}`, [filter, ground], 1),
    capacitor(`C${filter}`, [filter, ground], tau.div(30)),
    ...resonators,
    transconductance(`G${output}_sum`, [ground, output], [filter, ground], 2),
    transconductance(`G${output}_direct`, [output, ground], control, 1),
    conductance(`G${output}`, [output, ground], 1),
  ];
}

import { type Network, renormalise, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { allElements, type ElementValues, type Shell } from './elements.js';
import { SeriesRc } from './response/intrinsic-branches.js';
import { cross, INWARD, LAYERS, OUTWARD, type States } from './response/layers.js';
import {
  delayPorts,
  divide,
  MATRIX_LENGTH,
  setIdentity,
  sumAndDifference,
} from './response/matrices.js';
import { scattering } from './response/response.js';

const FROM_OUTSIDE = LAYERS.toReversed();

export function angular(frequency: Float64Array): Float64Array {
  const omega = new Float64Array(frequency.length);
  for (let point = 0; point < omega.length; point++) omega[point] = 2 * Math.PI * frequency[point];
  return omega;
}

/** The circuit's S-parameters against 50 ohm. An element that is not given is zero. */
export function smallSignalNetwork(elements: ElementValues, frequency: Float64Array): Network {
  return standardNetwork(frequency, scattering(allElements(elements), angular(frequency)));
}

/**
 * The Y-parameters inside the shell, laid out as `Network.s` is. They are not finite where Y does
 * not exist.
 */
export function deembedShell(network: Network, shell: Partial<Shell>): Float64Array {
  const omega = angular(network.frequency);
  const elements = allElements(shell);
  const { voltage, current } = statesInside(network, elements, omega);
  divide(current, current, voltage, omega.length);
  for (let at = 0; at < current.length; at++) current[at] /= STANDARD_IMPEDANCE;
  addSubstrate(current, elements, omega, INWARD);
  return current;
}

/** The Z-parameters inside the shell's pads and series elements, laid out as `Network.s` is. */
export function impedanceInside(network: Network, shell: Partial<Shell>): Float64Array {
  const omega = angular(network.frequency);
  const { voltage, current } = statesInside(network, allElements(shell), omega);
  divide(voltage, voltage, current, omega.length);
  return voltage.map((value) => value * STANDARD_IMPEDANCE);
}

/** The S-parameters, against 50 ohm, of intrinsic Y-parameters with the shell round them. */
export function embedShell(
  admittance: Float64Array,
  frequency: Float64Array,
  shell: Partial<Shell>,
): Network {
  const omega = angular(frequency);
  const elements = allElements(shell);
  const [voltage, current] = [new Float64Array(admittance.length), admittance.slice()];
  setIdentity(voltage, omega.length);
  addSubstrate(current, elements, omega, OUTWARD);
  for (let at = 0; at < current.length; at++) current[at] *= STANDARD_IMPEDANCE;
  for (const layer of LAYERS) cross({ voltage, current }, layer, elements, omega, OUTWARD);
  sumAndDifference(voltage, current, omega.length);
  divide(current, current, voltage, omega.length);
  delayPorts(current, omega, elements.tauG, elements.tauD);
  return standardNetwork(frequency, current);
}

function statesInside(network: Network, shell: Shell, omega: Float64Array): States {
  const { s } = renormalise(network, STANDARD_IMPEDANCE);
  const states = { voltage: new Float64Array(s.length), current: s.slice() };
  delayPorts(states.current, omega, -shell.tauG, -shell.tauD);
  setIdentity(states.voltage, omega.length);
  sumAndDifference(states.voltage, states.current, omega.length);
  for (const layer of FROM_OUTSIDE) cross(states, layer, shell, omega, INWARD);
  return states;
}

function addSubstrate(y: Float64Array, shell: Shell, omega: Float64Array, sign: number): void {
  if (shell.Csub === 0) return;
  const substrate = new SeriesRc(omega.length);
  substrate.evaluate(shell.Rsub, shell.Csub, omega);
  substrate.y.forEach((part, at) => (y[MATRIX_LENGTH * (at >> 1) + 6 + (at % 2)] += sign * part));
}

function standardNetwork(frequency: Float64Array, s: Float64Array): Network {
  return { frequency, z0: [STANDARD_IMPEDANCE, STANDARD_IMPEDANCE], s };
}

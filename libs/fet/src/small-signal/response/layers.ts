import { STANDARD_IMPEDANCE } from 'pinchoff/rf';
import {
  INDUCTANCE_NAMES,
  PACKAGE_NAMES,
  PAD_NAMES,
  RESISTANCE_NAMES,
  type Shell,
  type ShellName,
  WIRE_NAMES,
} from '../elements.js';
import { addSymmetricProduct, type Incidence } from './matrices.js';

/** A column for each excitation. Currents are times 50 ohm, so that waves are sums of the two. */
export interface States {
  voltage: Float64Array;
  current: Float64Array;
}

/** A tee of impedances or a pi of capacitors: at the gate, at the drain, and between them. */
export interface Layer {
  kind: 'series' | 'shunt';
  reactive: readonly ShellName[];
  resistive?: readonly ShellName[];
}

/** From the inside out. */
export const LAYERS: readonly Layer[] = [
  { kind: 'series', reactive: INDUCTANCE_NAMES, resistive: RESISTANCE_NAMES },
  { kind: 'shunt', reactive: PAD_NAMES },
  { kind: 'series', reactive: WIRE_NAMES },
  { kind: 'shunt', reactive: PACKAGE_NAMES },
];

export const GATE: Incidence = [1, 0];
export const DRAIN: Incidence = [0, 1];
export const GATE_TO_DRAIN: Incidence = [1, -1];
const SOURCE: Incidence = [1, 1];

export const INCIDENCES = {
  series: [GATE, DRAIN, SOURCE],
  shunt: [GATE, DRAIN, GATE_TO_DRAIN],
} as const;

export const OUTWARD = 1;
export const INWARD = -1;

const entries = new Float64Array(6);

/** Carries the states from one side of a layer to the other. */
export function cross(
  { voltage, current }: States,
  { kind, reactive, resistive }: Layer,
  shell: Shell,
  omega: Float64Array,
  direction: typeof OUTWARD | typeof INWARD,
): void {
  const series = kind === 'series';
  const scale = direction * (series ? 1 / STANDARD_IMPEDANCE : STANDARD_IMPEDANCE);
  let size = 0;
  for (let at = 0; at < entries.length; at += 3) {
    const names = at === 0 ? resistive : reactive;
    const common = names ? scale * shell[names[2]] : 0;
    entries[at] = names ? scale * shell[names[0]] + common : 0;
    entries[at + 1] = series ? common : -common;
    entries[at + 2] = names ? scale * shell[names[1]] + common : 0;
    size += Math.abs(entries[at]) + Math.abs(common) + Math.abs(entries[at + 2]);
  }
  if (size === 0) return;
  if (series) addSymmetricProduct(voltage, entries, current, omega);
  else addSymmetricProduct(current, entries, voltage, omega);
}

import type { Complex, ComplexMatrix } from 'pinchoff/numerics';
import { matrix2 } from './two-by-two.js';

/** The arms of a T (impedances) or a Pi (admittances): at port 1, in the middle, and at port 2. */
export interface Arms {
  first: Complex;
  middle: Complex;
  second: Complex;
  /**
   * What an active network has besides: a source in the second arm, of this times the current
   * (T) or the voltage (Pi) of port 1. Zero for a reciprocal network.
   */
  transfer: Complex;
}

export function teeOf({ entries: [z11, z12, z21, z22] }: ComplexMatrix): Arms {
  return { first: z11.sub(z12), middle: z12, second: z22.sub(z12), transfer: z21.sub(z12) };
}

export function piOf({ entries: [y11, y12, y21, y22] }: ComplexMatrix): Arms {
  return { first: y11.add(y12), middle: y12.neg(), second: y22.add(y12), transfer: y21.sub(y12) };
}

export function teeImpedance({ first, middle, second, transfer }: Arms): ComplexMatrix {
  return matrix2(first.add(middle), middle, middle.add(transfer), second.add(middle));
}

export function piAdmittance({ first, middle, second, transfer }: Arms): ComplexMatrix {
  return matrix2(first.add(middle), middle.neg(), transfer.sub(middle), second.add(middle));
}

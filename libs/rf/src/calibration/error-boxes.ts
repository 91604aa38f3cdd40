import { Complex, type ComplexMatrix } from 'pinchoff/numerics';
import { toForm } from '../forms.js';
import { type Network, sAt } from '../network.js';
import { determinant2, matrix2 } from '../two-by-two.js';
import type { Terms } from './error-terms.js';

/**
 * The eight-term model: the raw T matrix of a device T is `left` T `right`. Only the product of
 * the two boxes' scales matters.
 */
export interface ErrorBoxes {
  left: ComplexMatrix;
  right: ComplexMatrix;
}

/** The reflection of the port that is not driving: a2/b2 forward, and a1/b1 in reverse. */
export interface SwitchTerms {
  forward: readonly Complex[];
  reverse: readonly Complex[];
}

/** A wave at a port, as a column of its two parts; only their ratio matters. */
export type Waves = readonly [Complex, Complex];

export function act({ entries: [m11, m12, m21, m22] }: ComplexMatrix, [x, y]: Waves): Waves {
  return [m11.mul(x).add(m12.mul(y)), m21.mul(x).add(m22.mul(y))];
}

export function fromColumns(first: Waves, second: Waves): ComplexMatrix {
  return matrix2(first[0], second[0], first[1], second[1]);
}

export function transfer(s: ComplexMatrix): ComplexMatrix {
  return toForm({ form: 'S', signal: s }, 'T').signal;
}

/** Raw S as it would be if the idle port were matched. */
export function unswitched(raw: Network, point: number, switches?: SwitchTerms): ComplexMatrix {
  const measured = sAt(raw, point);
  if (!switches) return measured;
  const [, m12, m21] = measured.entries;
  const incident = matrix2(
    1,
    m12.mul(switches.reverse[point]),
    m21.mul(switches.forward[point]),
    1,
  );
  return measured.mul(incident.inverse());
}

/** The same correction as twelve terms, which take in the switch. */
export function twelveTerms(
  { left, right }: ErrorBoxes,
  point: number,
  switches?: SwitchTerms,
): Terms {
  const [a11, a12, a21] = left.entries;
  const [b11, b12, b21] = right.entries;
  const [detA, detB] = [determinant2(left), determinant2(right)];
  const [edf, esf, erf] = [a21.div(a11), a12.div(a11).neg(), detA.div(a11.mul(a11))];
  const [edr, esr, err] = [b12.div(b11).neg(), b21.div(b11), detB.div(b11.mul(b11))];
  const [forward, reverse] = switches
    ? [switches.forward[point], switches.reverse[point]]
    : [Complex.ZERO, Complex.ZERO];
  const [loopF, loopR] = [Complex.ONE.sub(edr.mul(forward)), Complex.ONE.sub(edf.mul(reverse))];
  const passed = a11.mul(b11).inverse();
  return {
    ...{ edf, esf, erf, edr, esr, err, exf: Complex.ZERO, exr: Complex.ZERO },
    elf: esr.add(err.mul(forward).div(loopF)),
    elr: esf.add(erf.mul(reverse).div(loopR)),
    etf: passed.div(loopF),
    etr: passed.mul(detA).mul(detB).div(loopR),
  };
}

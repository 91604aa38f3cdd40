import { fitLine, type Line, mean } from 'pinchoff/numerics';
import { type Network, STANDARD_IMPEDANCE } from 'pinchoff/rf';
import { byName, PAD_NAMES } from '../elements.js';
import { angular, deembedShell } from '../networks.js';
import { MATRIX_LENGTH } from '../response/matrices.js';
import type { DirectValues } from './direct-values.js';

/** The three capacitors of a pi, under the names of the pads. */
export type PiCapacitances = Record<(typeof PAD_NAMES)[number], number>;

/** Up to this susceptance, times 50 ohm, the series elements hardly show. */
const LOW_SUSCEPTANCE = 0.3;
const FEWEST_POINTS = 4;

/** The capacitances at low frequency. The series elements add a term in w^2, which is fitted away. */
export function piCapacitances(network: Network): PiCapacitances {
  const y = deembedShell(network, {});
  const isHigh = (_: number, point: number): boolean =>
    point >= FEWEST_POINTS && y[MATRIX_LENGTH * point + 1] * STANDARD_IMPEDANCE > LOW_SUSCEPTANCE;
  const end = network.frequency.findIndex(isHigh);
  const omega = angular(end < 0 ? network.frequency : network.frequency.subarray(0, end));
  const squares = omega.map((w) => w * w);
  const capacitance = (susceptance: (at: number) => number): number => {
    const trace = omega.map((w, point) => susceptance(MATRIX_LENGTH * point) / w);
    return fitLine(squares, trace, squares).intercept;
  };
  return {
    Cpg: capacitance((at) => y[at + 1] + y[at + 3]),
    Cpd: capacitance((at) => y[at + 7] + y[at + 3]),
    Cpgd: capacitance((at) => -y[at + 3]),
  };
}

export function padsFromOpen(opens: readonly Network[]): DirectValues {
  const each = opens.map(piCapacitances);
  return { method: 'open', values: byName(PAD_NAMES, (name) => mean(each.map((pi) => pi[name]))) };
}

/** The pads are what is left of the pinched-off capacitances at zero width. */
export function padsFromWidths(
  sizes: readonly { width: number; capacitances: PiCapacitances }[],
): DirectValues {
  const widths = sizes.map(({ width }) => width);
  const lines = byName(PAD_NAMES, (name) =>
    fitLine(
      widths,
      sizes.map(({ capacitances }) => capacitances[name]),
    ),
  );
  const perWidth = ({ slope }: Line): { value: number; unit: string } => ({
    value: slope,
    unit: 'F/m',
  });
  return {
    method: 'widths',
    values: byName(PAD_NAMES, (name) => lines[name].intercept),
    others: {
      'Cgsp/W': perWidth(lines.Cpg),
      'Cdsp/W': perWidth(lines.Cpd),
      'Cgdp/W': perWidth(lines.Cpgd),
    },
  };
}

/** Two equal capacitors Cb, from the gate to the source and to the drain. */
export function padsByDambrine({ Cpg, Cpd, Cpgd: Cb }: PiCapacitances): DirectValues {
  return {
    method: 'dambrine',
    values: { Cpg: Cpg - Cb, Cpd, Cpgd: 0 },
    caveat: 'biased: it takes Cgs and Cgd at pinch-off as equal, and counts Cds as pad',
  };
}

/** A star of three equal capacitors, which is a pi of three equal ones. */
export function padsByWhiteAndHealy({ Cpg, Cpd, Cpgd: third }: PiCapacitances): DirectValues {
  return {
    method: 'white-healy',
    values: { Cpg: Cpg - third, Cpd: Cpd - third, Cpgd: 0 },
    caveat: 'biased: it takes Cgs, Cgd and Cds at pinch-off as equal',
  };
}

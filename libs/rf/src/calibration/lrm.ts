import type { ProgressListener } from 'pinchoff/core';
import { Complex, ComplexMatrix } from 'pinchoff/numerics';
import { trySweep } from '../frequencies.js';
import { type Network, sAt } from '../network.js';
import {
  act,
  type ErrorBoxes,
  fromColumns,
  type SwitchTerms,
  transfer,
  twelveTerms,
  unswitched,
} from './error-boxes.js';
import { type Calibration, gatherTerms, reflectionAt, TERM_NAMES } from './error-terms.js';
import { followReflect, type ReflectRoots } from './reflect.js';
import type { KnownStandard } from './solt.js';

/** All on one grid. */
export interface LrmStandards {
  line: KnownStandard;
  /** At port 1 and at port 2, which may differ. */
  match: readonly [KnownStandard, KnownStandard];
  /** The same unknown reflection at both ports. */
  reflect: Network;
  /** +1 for a reflect near an open, -1 near a short. */
  reflectSign: number;
  switches?: SwitchTerms;
}

const { ONE, ZERO } = Complex;
/** A reflect that differs less than this from the match says nothing. */
const SINGULAR_REFLECT = 1e-6;

export function calibrateLrm(
  standards: LrmStandards,
  progress?: ProgressListener,
): Calibration & { reflect: (Complex | undefined)[] } {
  const { line, switches } = standards;
  const { frequency } = line.raw;
  const points = trySweep(frequency, (_, point) => solvePoint(standards, point), progress);
  const { reflect, warnings } = followReflect(frequency, points);
  const solved = trySweep(frequency, (_, point) => {
    const boxes = reflect[point] && points[point]?.boxesFor(reflect[point]);
    return boxes && twelveTerms(boxes, point, switches);
  });
  const cause = 'the reflect is like the match, or the line passes nothing';
  const result = gatherTerms(line.actual, solved, TERM_NAMES, cause);
  return { terms: result.terms, warnings: [...result.warnings, ...warnings], reflect };
}

/**
 * The left box maps the waves at the device to those at the analyser. Each match gives one such
 * pair, that of port 2 by way of the line, so the box is V diag(1, p) U^-1 with one unknown p. The
 * reflect gives p from either port, and that they agree is a quadratic in its reflection.
 */
function solvePoint(
  { line, match, reflect, reflectSign, switches }: LrmStandards,
  point: number,
): (ReflectRoots & { boxesFor(gamma: Complex): ErrorBoxes }) | undefined {
  const [rawLine, actualLine] = [
    unswitched(line.raw, point, switches),
    sAt(line.actual, point),
  ].map(transfer);
  const pair = (side: keyof KnownStandard, through: ComplexMatrix): ComplexMatrix =>
    fromColumns(
      [ONE, reflectionAt(match[0][side], 0, point)],
      act(through, [reflectionAt(match[1][side], 1, point), ONE]),
    );
  const v = pair('raw', rawLine);
  const [inverseU, inverseV] = [pair('actual', actualLine).inverse(), v.inverse()];
  const [r1, , , r2] = unswitched(reflect, point, switches).entries;
  const [x1, x2] = act(inverseV, [ONE, r1]);
  const [y1, y2] = act(inverseV.mul(rawLine), [r2, ONE]);
  const [j, k] = [x2.mul(y1), x1.mul(y2)];
  if (!(j.abs() > SINGULAR_REFLECT ** 2 * k.abs())) return undefined;

  // j f1 g2 = k f2 g1, where f = U^-1 [1; gamma] and g = U^-1 L [gamma; 1].
  const [f10, f11, f20, f21] = inverseU.entries;
  const [g11, g10, g21, g20] = inverseU.mul(actualLine).entries;
  const term = (a: Complex, b: Complex, c: Complex, d: Complex): Complex =>
    j.mul(a).mul(b).sub(k.mul(c).mul(d));
  const roots = quadraticRoots(
    term(f11, g21, f21, g11),
    term(f10, g21, f20, g11).add(term(f11, g20, f21, g10)),
    term(f10, g20, f20, g10),
  );
  const boxesFor = (gamma: Complex): ErrorBoxes => {
    const [f1, f2] = act(inverseU, [ONE, gamma]);
    const left = v.mul(ComplexMatrix.diagonal([x1.mul(f2), x2.mul(f1)])).mul(inverseU);
    return { left, right: left.mul(actualLine).solve(rawLine) };
  };
  return { roots, estimate: ZERO.add(reflectSign), trusted: true, boxesFor };
}

/** Of a x^2 + b x + c, without cancellation. */
function quadraticRoots(a: Complex, b: Complex, c: Complex): [Complex, Complex] {
  const root = b.mul(b).sub(a.mul(c).mul(4)).sqrt();
  const q = b.add(b.conj().mul(root).re < 0 ? root.neg() : root).mul(-0.5);
  return [q.div(a), c.div(q)];
}

import { ignoreProgress, InputError, type ProgressListener, stage } from 'pinchoff/core';
import { Complex, ComplexMatrix, extent, maxBy, median } from 'pinchoff/numerics';
import { toForm } from '../forms.js';
import { frequencyWarning, pointsWhere, trySweep } from '../frequencies.js';
import type { Network } from '../network.js';
import { matrix2 } from '../two-by-two.js';
import {
  act,
  type ErrorBoxes,
  type SwitchTerms,
  transfer,
  twelveTerms,
  unswitched,
} from './error-boxes.js';
import { type Calibration, gatherTerms, TERM_NAMES } from './error-terms.js';
import { type LineRoots, type LineSolution, settleLines, solveLines } from './line-pairs.js';
import { propagationOf } from './propagation.js';
import { followReflect, type ReflectRoots } from './reflect.js';

/** All on one grid. The reference plane is at the middle of the thru, unless it is shifted. */
export interface TrlStandards {
  /** The thru, then one line or more. */
  lines: readonly Network[];
  /** Of each, less that of the thru. Only gamma, `reflectOffset` and `shift` need them. */
  lengths?: readonly number[];
  reflect: Network;
  /** +1 for a reflect near an open, -1 near a short. */
  reflectSign: number;
  /** Like `shift`, from the middle of the thru, and positive away from the analyser. */
  reflectOffset?: number;
  shift?: number;
  /** If given, the result is renormalised from it; otherwise the lines are the reference. */
  lineImpedance?: number;
  switches?: SwitchTerms;
}

/** Each list has an entry for every frequency of the standards: undefined where it is singular. */
export interface TrlCalibration extends Calibration {
  reflect: (Complex | undefined)[];
  /** In degrees: how far the best pair of lines is from a whole number of half waves apart. */
  margin: (number | undefined)[];
  gamma?: (Complex | undefined)[];
  /** The indices of the lines whose phase does not fit their stated length. */
  misfits: number[];
}

export const LEAST_LINE_MARGIN = 20;
/** In radians, at a typical frequency. */
const MOST_PHASE_MISS = 0.1;
/** The square of a reflection that is rounding error. */
const SINGULAR_REFLECT = 1e-12;

export function calibrateTrl(
  standards: TrlStandards,
  progress: ProgressListener = ignoreProgress,
): TrlCalibration {
  const { lines, lengths, switches, reflectOffset = 0, shift = 0 } = standards;
  if (!lengths && (reflectOffset !== 0 || shift !== 0)) {
    throw new InputError("an offset reflect or a shifted plane needs the lines' lengths");
  }
  const { frequency } = lines[0];
  const longest = lengths ? maxBy([...lengths.keys()], (k) => lengths[k]) : 1;
  const solveAt = (_: number, point: number): LineRoots | undefined =>
    solveLines(
      lines.map((line) => transfer(unswitched(line, point, switches))),
      longest || undefined,
    );
  const { solutions, doubtful } = settleLines(
    trySweep(frequency, solveAt, stage(progress, 0, 0.6)),
  );
  const margin = solutions.map((solution) => solution && marginOf(solution.passes));
  const { gamma, misfits } = lineConstants(frequency, solutions, lengths);
  const pass = (length: number, point: number): Complex =>
    gamma?.[point]?.mul(-length).exp() ?? Complex.ONE;

  const reflects = trySweep(
    frequency,
    (_, point): (ReflectRoots & { atPort1: Complex }) | undefined => {
      const seen =
        solutions[point] &&
        seenReflect(solutions[point].boxes, unswitched(standards.reflect, point, switches));
      if (!seen || !(seen.square.abs() > SINGULAR_REFLECT)) return undefined;
      return {
        atPort1: seen.atPort1,
        roots: [seen.square.sqrt(), seen.square.sqrt().neg()],
        estimate: pass(2 * reflectOffset, point).mul(standards.reflectSign),
        trusted: (margin[point] ?? 0) >= LEAST_LINE_MARGIN / 2,
      };
    },
    stage(progress, 0.6, 0.8),
  );
  const { reflect, warnings } = followReflect(frequency, reflects);

  const step = impedanceStep(lines[0].z0[0], standards.lineImpedance);
  const solved = trySweep(
    frequency,
    (_, point) => {
      const p = reflect[point] && reflects[point]?.atPort1.div(reflect[point]);
      const boxes = solutions[point]?.boxes;
      if (!p || !boxes) return undefined;
      const moved = pass(shift, point);
      const left = boxes.left
        .mul(ComplexMatrix.diagonal([moved.inverse(), p.mul(moved)]))
        .mul(step);
      const right = step.solve(
        ComplexMatrix.diagonal([moved.inverse(), moved.div(p)]).mul(boxes.right),
      );
      return twelveTerms({ left, right }, point, switches);
    },
    stage(progress, 0.8, 1),
  );
  const cause =
    'no line differs from the thru, a line passes nothing, or the reflect does not reflect';
  const result = gatherTerms(lines[0], solved, TERM_NAMES, cause);
  const unsure = frequencyWarning(
    'the root is in doubt, as the test ports reflect nearly everything,',
    frequency,
    doubtful,
  );
  const close = frequencyWarning(
    `the calibration is ill-conditioned, as ${lines.length > 2 ? 'every line' : 'the line'} is within ${LEAST_LINE_MARGIN} degrees of 0 or 180 from the thru,`,
    frequency,
    pointsWhere(margin, (degrees) => degrees !== undefined && degrees < LEAST_LINE_MARGIN),
  );
  return {
    terms: result.terms,
    warnings: [...result.warnings, ...close, ...unsure, ...warnings],
    reflect,
    margin,
    gamma,
    misfits,
  };
}

function marginOf(passes: readonly Complex[]): number {
  const sines = passes.flatMap((a) => passes.map((b) => Math.abs(Math.sin(a.arg() - b.arg()))));
  return (Math.asin(extent(sines)[1]) * 180) / Math.PI;
}

function lineConstants(
  frequency: Float64Array,
  solutions: readonly (LineSolution | undefined)[],
  lengths?: readonly number[],
): Pick<TrlCalibration, 'gamma' | 'misfits'> {
  const solved = solutions.filter((solution) => solution !== undefined);
  if (!lengths || solved.length === 0) return { misfits: [] };
  const { gamma, misses } = propagationOf(
    frequency.filter((_, point) => solutions[point]),
    solved.map(({ passes }) => passes),
    lengths,
  );
  let next = 0;
  return {
    gamma: solutions.map((solution) => solution && gamma[next++]),
    misfits: pointsWhere(misses, (line) => median(line.map(Math.abs)) > MOST_PHASE_MISS),
  };
}

/** Through boxes that lack the factor p, port 1 sees p times the reflect, and port 2 sees it over p. */
function seenReflect(
  { left, right }: ErrorBoxes,
  raw: ComplexMatrix,
): { atPort1: Complex; square: Complex } {
  const [sent1, back1] = act(left.inverse(), [Complex.ONE, raw.at(0, 0)]);
  const [back2, sent2] = act(right, [raw.at(1, 1), Complex.ONE]);
  const atPort1 = back1.div(sent1);
  return { atPort1, square: atPort1.mul(back2).div(sent2) };
}

/** The T matrix of a plain joint, whose waves refer to the lines on its left and `z0` on its right. */
function impedanceStep(z0: number, lineImpedance: number = z0): ComplexMatrix {
  return toForm({ form: 'ABCD', signal: matrix2(1, 0, 0, 1) }, 'T', [lineImpedance, z0]).signal;
}

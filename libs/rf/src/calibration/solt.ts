import type { ProgressListener } from 'pinchoff/core';
import { Complex, ComplexMatrix, extent } from 'pinchoff/numerics';
import { frequencyWarning, trySweep } from '../frequencies.js';
import { type Network, sAt } from '../network.js';
import { determinant2, flipPorts } from '../two-by-two.js';
import {
  type Calibration,
  correctReflection,
  gatherTerms,
  PERFECT_TERMS,
  PORT_TERMS,
  reflectionAt,
  TERM_NAMES,
  type Terms,
} from './error-terms.js';

/** A standard as the analyser saw it, and as it really is. All share one grid. */
export interface KnownStandard {
  raw: Network;
  actual: Network;
}

/** Three or more one-port standards at port 1, at port 2, or at each. */
export type PortStandards = readonly [readonly KnownStandard[], readonly KnownStandard[]];

export interface SoltStandards {
  ports: PortStandards;
  /** Without it the result is a one-port calibration (SOL) of each port that has standards. */
  thru?: KnownStandard;
  /** Loads on both ports at once. */
  isolation?: Network;
}

/** Separations of the three most distinct standards. Open, short and load have 0.5. */
const SINGULAR_SEPARATION = 1e-5;
const POOR_SEPARATION = 0.05;
/** A thru that passes less than this is not connected. */
const LEAST_TRANSMISSION = 1e-3;

export function calibrateSolt(
  { ports, thru, isolation }: SoltStandards,
  progress?: ProgressListener,
): Calibration {
  const used = [0, 1].filter((port) => ports[port].length > 0);
  const { raw: grid, actual } = ports[used[0]][0];
  const poor: number[] = [];
  const solvePoint = (_: number, point: number): Terms | undefined => {
    let terms = PERFECT_TERMS;
    let worst = Infinity;
    for (const port of used) {
      const raws = ports[port].map(({ raw }) => reflectionAt(raw, port, point));
      const gammas = ports[port].map(({ actual }) => reflectionAt(actual, port, point));
      worst = Math.min(worst, separation(raws), separation(gammas, 2));
      if (!(worst > SINGULAR_SEPARATION)) return undefined;
      terms = { ...terms, ...solvePort(port, raws, gammas) };
    }
    if (worst < POOR_SEPARATION) poor.push(point);
    if (!thru) return terms;
    const leak = isolation && sAt(isolation, point);
    return withThru(terms, sAt(thru.raw, point), sAt(thru.actual, point), leak);
  };
  const solved = trySweep(grid.frequency, solvePoint, progress);
  const { terms, warnings } = gatherTerms(
    { frequency: grid.frequency, z0: actual.z0 },
    solved,
    thru ? TERM_NAMES : used.flatMap((port) => PORT_TERMS[port]),
    `fewer than three of a port's standards differ${thru ? ', or the thru passes nothing' : ''}`,
  );
  const close = 'the calibration is ill-conditioned, as two standards are nearly alike,';
  return { terms, warnings: [...warnings, ...frequencyWarning(close, grid.frequency, poor)] };
}

/** The least distance within the most distinct three of some reflections, over their span. */
function separation(gammas: readonly Complex[], span?: number): number {
  const distance = gammas.map((a) => gammas.map((b) => a.sub(b).abs()));
  let best = 0;
  for (let i = 0; i < gammas.length; i++) {
    for (let j = 0; j < i; j++) {
      for (let k = 0; k < j; k++) {
        best = Math.max(best, Math.min(distance[i][j], distance[i][k], distance[j][k]));
      }
    }
  }
  return best / (span ?? extent(distance.flat())[1]);
}

/** M = ED + G M ES + G (ER - ED ES) is linear in three unknowns; least squares takes any surplus. */
function solvePort(
  port: number,
  raws: readonly Complex[],
  gammas: readonly Complex[],
): Partial<Terms> {
  const rows = gammas.map((gamma, k) => [Complex.ONE, gamma.mul(raws[k]), gamma, raws[k]]);
  const product = (i: number, j: number): Complex =>
    rows.reduce((total, row) => total.add(row[i].conj().mul(row[j])), Complex.ZERO);
  const solution = ComplexMatrix.build(3, product).solve(
    ComplexMatrix.build(3, (i, column) => (column === 0 ? product(i, 3) : 0)),
  );
  const [ed, es, rest] = [0, 1, 2].map((row) => solution.at(row, 0));
  const [directivity, match, tracking] = PORT_TERMS[port];
  return { [directivity]: ed, [match]: es, [tracking]: rest.add(ed.mul(es)) };
}

function withThru(
  terms: Terms,
  raw: ComplexMatrix,
  actual: ComplexMatrix,
  leak?: ComplexMatrix,
): Terms | undefined {
  const [exf, exr] = leak ? [leak.at(1, 0), leak.at(0, 1)] : [Complex.ZERO, Complex.ZERO];
  const [seen1, seen2] = [0, 1].map((port) => correctReflection(terms, port, raw.at(port, port)));
  const [elf, etf] = solvePath(actual, seen1, raw.at(1, 0).sub(exf), terms.esf);
  const [elr, etr] = solvePath(flipPorts(actual), seen2, raw.at(0, 1).sub(exr), terms.esr);
  // With switches that repeat, ETF ETR is close to ERF ERR, whatever the analyser's losses.
  const passed = etf.mul(etr).div(terms.erf.mul(terms.err)).abs();
  return passed > LEAST_TRANSMISSION ** 2 ? { ...terms, elf, etf, exf, elr, etr, exr } : undefined;
}

/** The load match, from the reflection `seen` through the thru; then the transmission tracking. */
function solvePath(
  thru: ComplexMatrix,
  seen: Complex,
  passed: Complex,
  sourceMatch: Complex,
): [Complex, Complex] {
  const [s11, , s21, s22] = thru.entries;
  const loadMatch = seen.sub(s11).div(seen.mul(s22).sub(determinant2(thru)));
  const loops = Complex.ONE.sub(s22.mul(loadMatch)).mul(Complex.ONE.sub(sourceMatch.mul(seen)));
  return [loadMatch, passed.mul(loops).div(s21)];
}

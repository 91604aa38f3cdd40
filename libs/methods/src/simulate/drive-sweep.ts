import { ConvergenceError, type SteadyState, USUAL_ORDER } from 'pinchoff/circuit';
import { engineering, type ProgressListener, stage, type Warning } from 'pinchoff/core';
import type { Amplifier } from './amplifier.js';
import { solveEach } from './points.js';

export interface DriveSweep {
  what: string;
  tones: readonly number[];
  /** The user's, if they chose one. */
  order?: number;
  powersDbm: readonly number[];
  /** The frequencies that are reported, the fundamental first. */
  lines: readonly number[];
}

/** By the number of tones: the orders to try, after the usual one. */
const HIGHER_ORDERS: Readonly<Record<number, readonly number[]>> = { 1: [16, 24, 36], 2: [9, 11] };
/** In dB: half of what harmonic balance is held to against a transient. */
const SETTLED = { fundamental: 0.025, product: 0.15 };
/** A product this far below the fundamental is in a null, where its level means little. */
const NULL_DB = 80;

/** Sweeps the drive, at an order beyond which the levels at the highest drive no longer change. */
export function sweepDrive<Row>(
  amplifier: Amplifier,
  sweep: DriveSweep,
  read: (state: SteadyState) => Row,
  progress: ProgressListener,
): { rows: Row[]; order: number; warnings: Warning[] } {
  const { what, tones, powersDbm, order: first = USUAL_ORDER[tones.length] } = sweep;
  let last: SteadyState | undefined;
  const sweepAt = (
    order: number,
    share: ProgressListener,
  ): { solved: Row[]; warnings: Warning[] } => {
    const balance = amplifier.balance({ tones, order });
    last = undefined;
    return solveEach(what, powersDbm, share, (dbm) => read((last = balance.solve(dbm, last))));
  };
  const usual = sweepAt(first, stage(progress, 0, 0.5));
  const { order = first, doubts = [] } = last ? settledOrder(amplifier, sweep, last) : {};
  const { solved, warnings } = order === first ? usual : sweepAt(order, stage(progress, 0.5, 1));
  return { rows: solved, order, warnings: [...warnings, ...doubts] };
}

function settledOrder(
  amplifier: Amplifier,
  { what, tones, lines, order: given }: DriveSweep,
  hardest: SteadyState,
): { order: number; doubts: Warning[] } {
  let state = hardest;
  let doubt = '';
  for (const order of HIGHER_ORDERS[tones.length].filter((each) => each > hardest.spectrum.order)) {
    let finer: SteadyState;
    try {
      finer = amplifier.balance({ tones, order }).solve(state.pinDbm, state);
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      doubt = `order ${order} does not converge`;
      break;
    }
    const changes = lines
      .filter((hertz) => finer.outputDbm(hertz) >= finer.outputDbm(lines[0]) - NULL_DB)
      .map((hertz) => Math.abs(finer.outputDbm(hertz) - state.outputDbm(hertz)));
    const most = Math.max(...changes);
    if (changes[0] <= SETTLED.fundamental && most <= SETTLED.product) {
      return { order: state.spectrum.order, doubts: [] };
    }
    doubt = `from order ${state.spectrum.order} to ${order} the levels change by ${engineering(most, 'dB', 2)}`;
    if (given) break;
    state = finer;
  }
  const { order } = state.spectrum;
  const message = `${what}: order ${order} may be too low at ${engineering(state.pinDbm, 'dBm')}: ${doubt}`;
  return { order, doubts: doubt ? [{ message }] : [] };
}

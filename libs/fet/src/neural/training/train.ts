import { InputError, type ProgressListener } from 'pinchoff/core';
import { type FitStatus, sum } from 'pinchoff/numerics';
import { type Loss, type Objective, typicalError } from './loss.js';
import { levenbergMarquardt, limitedMemoryBfgs, type Position } from './optimisers.js';

export interface Schedule {
  /** Names the loss curve. */
  label: string;
  /** The most steps of Levenberg-Marquardt. */
  steps: number;
  /** Stops once ten steps lower the error by less than this share. */
  leastGain: number;
  seconds?: number;
  /** Stops once the error is this low. */
  goal?: number;
  /** Whether the weights are nearly right already, so that the first steps need little damping. */
  polishing?: boolean;
  /** By default, chosen by the number of weights. */
  optimiser?: 'levenberg-marquardt' | 'l-bfgs';
}

/** Enough to go on exactly as if there had been no break. */
export interface TrainingState {
  position: Position;
  losses: number[];
  /** The error on the data that are trained on, and on the held-out, after each step. */
  curve: { trained: number[]; heldOut: number[] };
  /** Where the held-out error was least. */
  best: { weights: Float64Array; error: number; step: number };
  seconds: number;
}

export interface TrainingHost<State = TrainingState> {
  progress: ProgressListener;
  checkpoint: (state: State) => void;
  resumed?: State;
}

export interface TrainingSummary {
  status: FitStatus;
  /** On the held-out data; or, if there are none, on the data trained on. */
  error: number;
  curve: TrainingState['curve'];
}

/** What a training is judged by. */
export interface Judges {
  trained: readonly Objective[];
  heldOut: readonly Objective[];
}

export const MOST_WEIGHTS_TO_FACTOR = 1200;
/** About as many steps of L-BFGS cost as much as one of Levenberg-Marquardt at that size. */
const CHEAP_STEPS = 20;
const FIRST_DAMPING = 1e-2;
const POLISHING_DAMPING = 1e-6;
const WINDOW = 10;
/** The steps for which the held-out error may fail to improve. */
const PATIENCE = 40;
const SECONDS_BETWEEN_POINTS = 0.3;
const SECONDS_BETWEEN_CHECKPOINTS = 1;

/** Lowers the loss until that no longer pays, and leaves the learner with the best weights found. */
export function train(
  loss: Loss,
  judges: Judges,
  schedule: Schedule,
  host: TrainingHost,
): TrainingSummary {
  const { learner } = loss;
  const { label, optimiser, seconds = Infinity, goal = 0 } = schedule;
  const cheap = optimiser ? optimiser === 'l-bfgs' : learner.size > MOST_WEIGHTS_TO_FACTOR;
  const [advance, pace] = cheap ? [limitedMemoryBfgs, CHEAP_STEPS] : [levenbergMarquardt, 1];
  const state = host.resumed ? structuredClone(host.resumed) : start(loss, judges, schedule);
  const began = now() - state.seconds;
  const [pointIsDue, checkpointIsDue] = [SECONDS_BETWEEN_POINTS, SECONDS_BETWEEN_CHECKPOINTS].map(
    every,
  );
  const evidence = sum(judges.trained.map((objective) => objective.evidence));
  const steps = (): number => state.losses.length - 1;
  const tick = (): void => {
    const fraction = Math.min(1, steps() / (pace * schedule.steps));
    const point = { curve: label, x: steps(), y: state.curve.trained[steps()] };
    host.progress({ fraction, message: `training ${label}`, ...(pointIsDue() && { point }) });
  };
  const settled = (): boolean => {
    const before = state.losses.at(-1 - pace * WINDOW) ?? Infinity;
    return (
      before - state.position.loss < 2 * evidence * schedule.leastGain ||
      steps() - state.best.step >= pace * PATIENCE ||
      steps() >= pace * schedule.steps ||
      state.best.error <= goal
    );
  };

  while (!settled() && state.seconds < seconds) {
    const position = advance(loss, state.position, tick);
    if (!position) break;
    learner.load(position.weights);
    record(state, position, judges);
    state.seconds = now() - began;
    if (checkpointIsDue()) host.checkpoint(structuredClone(state));
  }
  learner.load(state.best.weights);
  const status = state.seconds >= seconds && !settled() ? 'out of budget' : 'converged';
  return { status, error: state.best.error, curve: state.curve };
}

function start(loss: Loss, judges: Judges, { label, polishing }: Schedule): TrainingState {
  const { weights } = loss.learner;
  const position = {
    weights,
    loss: loss.at(weights),
    damping: polishing ? POLISHING_DAMPING : FIRST_DAMPING,
    memory: [],
  };
  const best = { weights, error: Infinity, step: 0 };
  const state = { position, losses: [], curve: { trained: [], heldOut: [] }, best, seconds: 0 };
  record(state, position, judges);
  if (Number.isFinite(position.loss + state.best.error)) return state;
  throw new InputError(
    `the training of ${label} diverged: its error is not finite. Check the data for wild values and wrong units`,
  );
}

function record(state: TrainingState, position: Position, { trained, heldOut }: Judges): void {
  const { curve, losses } = state;
  const step = losses.push(position.loss) - 1;
  curve.trained.push(typicalError(trained));
  state.position = position;
  if (heldOut.length === 0) {
    state.best = { weights: position.weights, error: curve.trained[step], step };
    return;
  }
  const error = typicalError(heldOut);
  curve.heldOut.push(Number.isFinite(error) ? error : (curve.heldOut.at(-1) ?? 1));
  if (error < state.best.error) state.best = { weights: position.weights, error, step };
}

function now(): number {
  return performance.now() / 1000;
}

/** A test that passes at once, and from then on once in each interval. */
function every(seconds: number): () => boolean {
  let due = -Infinity;
  return () => {
    if (now() < due) return false;
    due = now() + seconds;
    return true;
  };
}

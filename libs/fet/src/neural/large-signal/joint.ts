import type { Estimate } from 'pinchoff/core';
import { Learner } from '../training/learner.js';
import { type Lesson, onAllData } from '../training/lesson.js';
import { Loss, type Objective } from '../training/loss.js';
import { objectivesOf } from '../training/observations.js';
import {
  MOST_WEIGHTS_TO_FACTOR,
  type Schedule,
  train,
  type TrainingHost,
  type TrainingSummary,
} from '../training/train.js';
import { LAG_NAMES, lagParameters, type NeuralFet } from './device.js';
import { type DriveSweep, harmonicObjective } from './harmonic-objective.js';
import type { RfPoint } from './points.js';
import { located } from './rf-points.js';
import { lagsIn, sweepObjective } from './sweep-objective.js';

/** How much each kind of measurement counts, beyond what its own precision earns it. Zero is off. */
export type ObjectiveWeights = Record<'dc' | 's' | 'harmonics', number>;

/** Everything that the networks are trained on together. Its observations are the DC currents. */
export interface JointData extends Pick<Lesson, 'trained' | 'heldOut' | 'guards'> {
  rf: readonly RfPoint[];
  drives: readonly DriveSweep[];
  weights: ObjectiveWeights;
}

export interface JointOutcome extends TrainingSummary {
  fet: NeuralFet;
  /** Those of its lags that the circuit has. */
  lags: Record<string, Estimate>;
  /** Harmonic balance found no solution to start from, so the powers were not trained on. */
  unbalanced: boolean;
}

export function withNothingHeldOut(data: JointData): JointData {
  return { ...onAllData(data), rf: data.rf.map((point) => ({ ...point, heldOut: false })) };
}

/** Trains the channel, the charges and the lags inside the circuit. The gate's currents stay. */
export function trainTogether(
  fet: NeuralFet,
  data: JointData,
  schedule: Schedule,
  host: TrainingHost,
): JointOutcome {
  const { rf } = fet;
  const isFixed = ({ form }: NeuralFet['networks'][number]): boolean => form.kind === 'junction';
  const free = fet.networks.filter((network) => !isFixed(network));
  const learner = new Learner(free, rf ? LAG_NAMES.length : 0);
  const sweeps = located(data.rf, fet);
  const measured = (heldOut: boolean): Objective[] => {
    const points = sweeps.filter((point) => point.heldOut === heldOut);
    const { s } = data.weights;
    return [
      ...objectivesOf(learner, heldOut ? data.heldOut : data.trained),
      ...(rf && s > 0 && points.length > 0 ? [sweepObjective(learner, points, rf, s)] : []),
    ];
  };
  let fraction = 0;
  const progress: TrainingHost['progress'] = (step) => {
    ({ fraction } = step);
    host.progress(step);
  };
  const tick = (): void => host.progress({ fraction, message: `training ${schedule.label}` });
  const harmonics =
    rf && data.weights.harmonics > 0 && data.drives.length > 0
      ? [harmonicObjective(learner, { ...fet, rf }, data.drives, data.weights.harmonics, tick)]
      : [];
  const balanced = harmonics.filter((objective) => Number.isFinite(objective.meanSquare()));
  const unbalanced = balanced.length < harmonics.length;
  const trained = [...measured(false), ...balanced];
  if (trained.length === 0) {
    return {
      fet,
      lags: {},
      unbalanced,
      status: 'converged',
      error: 0,
      curve: { trained: [], heldOut: [] },
    };
  }

  // No powers are held out, so the held-out data cannot judge a step that serves them.
  const heldOut = balanced.length > 0 ? [] : measured(true);
  const loss = new Loss(learner, [...trained, ...objectivesOf(learner, data.guards)]);
  const summary = train(loss, { trained, heldOut }, schedule, { ...host, progress });
  const networks = [...learner.trained(), ...fet.networks.filter(isFixed)];
  const result = { networks, ...(rf && { rf: { ...rf, lags: lagsIn(learner, rf.lags) } }) };
  return { ...summary, unbalanced, fet: result, lags: lagEstimates(result, loss) };
}

/** A lag that is known to no better than this share of itself is flagged. */
const LOOSELY_KNOWN = 0.3;

/** From the curvature of the loss, with every weight free to make up for a change. */
function lagEstimates(fet: NeuralFet, loss: Loss): Record<string, Estimate> {
  const { weights, size, firstScalar } = loss.learner;
  const parameters = lagParameters(fet);
  if (parameters.length === 0 || size > MOST_WEIGHTS_TO_FACTOR) return {};
  loss.linearise(weights, true);
  const solve = loss.equations.factor(1e-12 * loss.equations.meanCurvature());
  if (!solve) return {};
  const entries = parameters.map(({ name, value, unit }, k) => {
    const place = firstScalar + k;
    const share = Math.sqrt(solve(new Float64Array(size).with(place, -1))[place]);
    const determined = share < LOOSELY_KNOWN;
    const note = 'its effect is too small to see in this band; higher frequencies would settle it';
    return [
      name,
      { value, unit, stdError: share * value, determined, ...(!determined && { note }) },
    ];
  });
  return Object.fromEntries(entries) as Record<string, Estimate>;
}

import { InputError, type ProgressListener, stage } from 'pinchoff/core';
import {
  allBiases,
  type Course,
  courseFor,
  type DeviceData,
  type DriveSweep,
  type FetData,
  isSameTemperature,
  type JointOutcome,
  type NeuralNetwork,
  prepareFet,
  type PreparedFet,
  trainTogether,
  withNothingHeldOut,
} from 'pinchoff/fet';
import { clamp } from 'pinchoff/numerics';
import { leastGdsOf } from '../../large-signal/cards.js';
import { groupByDevice } from '../../small-signal/devices.js';
import type { MethodContext } from '../../task.js';
import type { NeuralOptions } from '../options.js';
import type { Job, Kind } from '../pipeline.js';
import { Resumable } from '../resumable.js';
import { limitsOf, SEARCH_SHARE } from '../search.js';
import { bestCompactRival, type Judged } from './comparison.js';
import { driveSweepsIn } from './drives.js';
import { largeSignalReport } from './report.js';

/** With many sweeps a joint step is costly, and the networks come to it nearly right. */
const [STEPS_BY_SWEEPS, FEWEST_STEPS, MOST_STEPS] = [6000, 20, 80];

export interface FetPlan extends Course {
  prepared: PreparedFet;
  drives: DriveSweep[];
}

export interface FinishedNetworks {
  /** Trained together on DC and S, without the held-out biases. */
  judged: JointOutcome;
  /** Then with the harmonics, and the held-out biases unless the user said otherwise. */
  shipped: JointOutcome;
  refitted: boolean;
}

export const LARGE_SIGNAL: Kind<FetPlan, FinishedNetworks, Judged | undefined> = {
  name: 'large-signal',
  needs: 'I-V data (Vgs, Vds and Id), or S-parameters of a transistor at several biases',
  devicesIn: (measurements) => groupByDevice(measurements, ['iv', 'hot']),
  plan,
  finish,
  rival: ({ prepared }, progress) => bestCompactRival(prepared, progress),
  report: largeSignalReport,
};

function plan(device: DeviceData, options: NeuralOptions, progress: ProgressListener): FetPlan {
  const prepared = atOneTemperature(
    prepareFet(device, options.smallSignal, stage(progress, 0, 0.7)),
  );
  const nearby = device.measurements.filter(({ labels: { temperature } }) =>
    isSameTemperature(
      { ...prepared.nominal, ...(temperature && { temperature }) },
      prepared.nominal,
    ),
  );
  const drives = prepared.smallSignal ? driveSweepsIn(nearby) : [];
  const present = {
    dc: prepared.data.points.some(({ id }) => id !== undefined),
    s: prepared.data.sweeps.length > 0,
    harmonics: drives.length > 0,
  };
  if (
    !(['dc', 's', 'harmonics'] as const).some((kind) => present[kind] && options.weights[kind] > 0)
  ) {
    throw new InputError(`the weights switch off every kind of data that ${device.name} has`);
  }
  const held = Object.keys({ ...options.smallSignal.fix, ...options.smallSignal.bounds });
  const settings = { ...options, leastGds: leastGdsOf(prepared, false), held };
  return { ...courseFor(prepared, settings, stage(progress, 0.7, 1)), prepared, drives };
}

/** The networks have no input for temperature, so they take the data nearest to that of a room. */
function atOneTemperature(prepared: PreparedFet): PreparedFet {
  const { name, data, split, intrinsic, nominal, warnings } = prepared;
  const isNominal = ({ conditions }: FetData['points' | 'sweeps'][number]): boolean =>
    isSameTemperature(conditions, nominal);
  if (allBiases(data).every((bias) => isSameTemperature(bias.conditions, nominal))) return prepared;
  const kept = ({ points, sweeps }: FetData): FetData => ({
    points: points.filter(isNominal),
    sweeps: sweeps.filter(isNominal),
  });
  const message = `${name}: a neural model holds at one temperature, so only the data at ${nominal.temperature} K were used`;
  return {
    ...prepared,
    data: kept(data),
    split: { training: kept(split.training), heldOut: kept(split.heldOut) },
    intrinsic: intrinsic.filter((_, k) => isNominal(data.sweeps[k])),
    warnings: [...warnings, { message }],
  };
}

function finish(
  { start, joint, drives }: FetPlan,
  chosen: NeuralNetwork[][],
  { options, share }: Job,
  context: MethodContext,
): FinishedNetworks {
  const inTurn = new Resumable(context, 3);
  const limits = {
    leastGain: 0.02,
    polishing: true,
    ...limitsOf(options, (share * (1 - SEARCH_SHARE)) / 3),
  };
  const steps = Math.round(clamp(STEPS_BY_SWEEPS / joint.rf.length, FEWEST_STEPS, MOST_STEPS));
  const fet = { ...start, networks: [...chosen.flat(), ...start.networks] };
  const judged = inTurn.next((host) =>
    trainTogether(fet, { ...joint, drives: [] }, { label: 'all together', steps, ...limits }, host),
  );
  const data = options.refit
    ? withNothingHeldOut({ ...joint, drives: [] })
    : { ...joint, drives: [] };
  const refitted = inTurn.next((host) =>
    options.refit
      ? trainTogether(judged.fet, data, { label: 'on every bias', steps, ...limits }, host)
      : judged,
  );
  const alone = options.weights.dc + options.weights.s === 0;
  const schedule = { label: 'with the harmonics', steps: alone ? 30 : 10, ...limits };
  const shipped = inTurn.next((host) =>
    drives.length > 0 && options.weights.harmonics > 0
      ? trainTogether(refitted.fet, { ...data, drives }, schedule, host)
      : refitted,
  );
  return { judged, shipped, refitted: options.refit };
}

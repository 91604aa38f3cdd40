import { InputError, type ProgressListener, stage } from 'pinchoff/core';
import {
  allBiases,
  type Course,
  courseFor,
  type DeviceData,
  type DriveSweep,
  type FetData,
  isSameTemperature,
  prepareFet,
  type PreparedFet,
} from 'pinchoff/fet';
import { leastGdsOf } from '../../large-signal/cards.js';
import { groupByDevice } from '../../small-signal/devices.js';
import type { NeuralOptions } from '../options.js';
import type { Kind } from '../pipeline.js';
import { bestCompactRival, type Judged } from './comparison.js';
import { driveSweepsIn } from './drives.js';
import { finish, type FinishedNetworks } from './finish.js';
import { largeSignalReport } from './report.js';

export interface FetPlan extends Course {
  prepared: PreparedFet;
  drives: DriveSweep[];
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

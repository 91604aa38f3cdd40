import type { ProgressListener } from 'pinchoff/core';
import { median, spread } from 'pinchoff/numerics';
import { thinnedData } from '../../large-signal/data.js';
import { intrinsicVoltages } from '../../large-signal/intrinsic.js';
import type { PreparedFet } from '../../large-signal/prepare.js';
import type { Shell } from '../../small-signal/elements.js';
import { tooFewBiases } from '../hold-out.js';
import { type NeuralNetwork, valuesOf } from '../network/network.js';
import { learnQuickly, type Lesson } from '../training/lesson.js';
import { split } from '../training/observations.js';
import { chargeLessons, feedbackLesson, slopeObservations } from './charge-lessons.js';
import {
  CHANNEL_SIZES,
  channelBlueprint,
  channelCurrents,
  type ChannelPoint,
  gateLesson,
} from './current-lessons.js';
import type { NeuralFet } from './device.js';
import { correctionsFor, isDispersive } from './dispersion.js';
import { Grid, reciprocalWhenCold, risingInGaps, risingWithDrain, small } from './guards.js';
import type { JointData, ObjectiveWeights } from './joint.js';
import { type DcPoint, inputsOf } from './points.js';
import { refitShell } from './shell.js';
import { type ExtractedPoint, firstLags, located, rfPointsOf, slopeTargets } from './rf-points.js';

export interface CourseSettings {
  seed: number;
  weights: ObjectiveWeights;
  dispersion: boolean | 'auto';
  /** The most negative output conductance in the measurements. */
  leastGds: number;
  /** The elements of the shell that the user has fixed or bounded. */
  held: readonly string[];
}

/** A transistor's training, laid out. Plain data. */
export interface Course {
  /** With the networks that need no search: the gate's currents, Qgd, and any corrections. */
  start: NeuralFet;
  /** The other networks, each alone. */
  lessons: Lesson[];
  joint: Omit<JointData, 'drives'>;
}

/** A network that no chosen objective measures directly is trained only this far, as a start. */
const ROUGH = 0.03;
/** Far more than a network has weights to learn from; the errors are still taken over all. */
const MOST_POINTS = 8000;
const MOST_SWEEPS = 800;
/** However few the currents are, they are worth this many measurements for each sweep. */
const CURRENTS_FOR_EACH_SWEEP = 12;
/** A whole sweep goes into each gm and gds, and distortion follows them more than the current. */
const WORTH_OF_A_SLOPE = 6;

/** What is known of the channel from DC alone. */
interface Channel {
  points: ChannelPoint[];
  /** False if the currents are only the integral of gm. */
  measured: boolean;
  grid: Grid;
  lesson: Lesson;
  currents: (weight: number) => Pick<Lesson, 'trained' | 'heldOut'>;
}

export function courseFor(
  prepared: PreparedFet,
  settings: CourseSettings,
  progress: ProgressListener,
): Course {
  const { seed, weights, leastGds } = settings;
  requireHeldOut(prepared);
  const rf = surroundingsOf(prepared, settings.held, progress);
  const extracted = rf ? spread(rfPointsOf(prepared, rf.shell), MOST_SWEEPS) : [];
  const dc = dcPointsOf(prepared, rf?.shell);
  const gateCurrents = gateLesson(dc, extracted);
  const gates = gateCurrents ? learnQuickly(gateCurrents, seed, progress) : [];
  const channel = channelOf(prepared, dc, extracted, gates, leastGds);
  const { grid, lesson } = channel;
  if (!rf) {
    const joint = { ...channel.currents(1), guards: lesson.guards, rf: [], weights };
    return { start: { networks: gates }, lessons: [lesson], joint };
  }

  const [rough] = learnQuickly({ ...lesson, sizes: [10] }, seed, progress);
  const points = located(extracted, { networks: [rough, ...gates], rf });
  const covered = [...channel.points, ...points];
  const cgd = points.map(({ elements }) => elements.Cgd);
  const [feedback] = learnQuickly(feedbackLesson(points, cgd, covered), seed, progress);
  const targets = slopeTargets(points, valuesOf(feedback, inputsOf('Qgd', points), [0]), rf);
  const dispersive =
    weights.dc > 0 &&
    weights.s > 0 &&
    (settings.dispersion === 'auto'
      ? channel.measured && isDispersive(rough, points)
      : settings.dispersion);
  const charges = chargeLessons(points, targets, covered, grid).map((each) =>
    weights.s > 0 ? each : { ...each, goal: ROUGH / 3 },
  );
  const corrections = dispersive ? correctionsFor(lesson.blueprints[0], points, seed) : [];
  const guards = [
    ...[lesson, ...charges].flatMap((each) => each.guards),
    reciprocalWhenCold(grid, points, median(targets.cgg.values.map(Math.abs))),
    ...corrections.map(({ name, outputScaling }) => small(grid, name, 5 * outputScaling.spread)),
    ...(dispersive ? [risingWithDrain(grid, leastGds, prepared.features.gmPeak, true)] : []),
  ];
  const sweeps = points.map(({ elements, ...point }) => point);
  return {
    start: { networks: [feedback, ...corrections, ...gates], rf },
    lessons: [withSlopes(channel, points, targets, weights, dispersive), ...charges],
    joint: { ...channel.currents(weights.dc), guards, rf: sweeps, weights },
  };
}

function channelOf(
  prepared: PreparedFet,
  dc: readonly DcPoint[],
  sweeps: readonly ExtractedPoint[],
  gates: readonly NeuralNetwork[],
  leastGds: number,
): Channel {
  const points = channelPointsOf(prepared, dc, gates);
  const blueprint = channelBlueprint(points, sweeps);
  const grid = new Grid(blueprint);
  const measured = dc.some(({ id }) => id !== undefined);
  const scarcity = Math.max(1, (CURRENTS_FOR_EACH_SWEEP * sweeps.length) / points.length);
  const currents: Channel['currents'] = (weight) => {
    const all = channelCurrents(points, weight * (measured ? scarcity : 1));
    // Counting a current several times must not make it seem more precise.
    const floor = measured ? all.floor * scarcity : 3 * ROUGH;
    return split([
      { observations: { ...all, floor }, heldOut: points.map(({ heldOut }) => heldOut) },
    ]);
  };
  const { gmPeak } = prepared.features;
  const trained = [...points, ...sweeps].filter(({ heldOut }) => !heldOut);
  const guards = [
    ...risingInGaps(grid, trained, gmPeak),
    risingWithDrain(grid, leastGds, gmPeak, false),
  ];
  const lesson = {
    name: 'Ids',
    blueprints: [blueprint],
    ...currents(1),
    guards,
    sizes: CHANNEL_SIZES,
  };
  return { points, measured, grid, lesson, currents };
}

/** The channel's lesson, with gm and gds to train its derivative networks. */
function withSlopes(
  { lesson, currents }: Channel,
  points: readonly ExtractedPoint[],
  targets: ReturnType<typeof slopeTargets>,
  weights: ObjectiveWeights,
  dispersive: boolean,
): Lesson {
  if (weights.dc + weights.s === 0) return { ...lesson, goal: ROUGH };
  const slopes = split(
    (['gm', 'gds'] as const).map((name) => {
      const all = slopeObservations(name, points, targets[name]);
      // Where RF and DC differ, the slopes only guide the current between its own measurements.
      const [floor, worth] = dispersive ? [ROUGH, 1] : [all.floor, WORTH_OF_A_SLOPE];
      const observations = { ...all, floor, outlier: 2 * floor, worth: worth * weights.s };
      return { observations, heldOut: points.map(({ heldOut }) => heldOut) };
    }),
  );
  const own = currents(weights.dc);
  return {
    ...lesson,
    trained: [...own.trained, ...slopes.trained],
    heldOut: [...own.heldOut, ...slopes.heldOut],
  };
}

function requireHeldOut({ name, split: { heldOut } }: PreparedFet): void {
  if (heldOut.points.length + heldOut.sweeps.length > 0) return;
  throw tooFewBiases(name, 'measure at five or more gate voltages, or use a compact model');
}

function surroundingsOf(
  prepared: PreparedFet,
  held: readonly string[],
  progress: ProgressListener,
): NeuralFet['rf'] {
  const { shell, smallSignal } = prepared;
  const points = rfPointsOf(prepared, shell);
  if (!smallSignal || points.length === 0) return undefined;
  const tick = (): void =>
    progress({ fraction: 0, message: 'fitting the shell to the neural channel' });
  return refitShell(points, { shell, lags: firstLags(points, smallSignal.band[1]) }, held, tick);
}

function dcPointsOf(
  { data, split: { heldOut } }: PreparedFet,
  shell: Partial<Shell> = {},
): DcPoint[] {
  const held = new Set(heldOut.points);
  const most = { points: MOST_POINTS, sweeps: 0, frequencies: 0 };
  const { points } = data.points.length > MOST_POINTS ? thinnedData(data, most) : data;
  return points.map((point) => {
    // With no drain bias, about half of the gate's current leaves by the drain.
    const { id = point.vds === 0 ? -(point.ig ?? 0) / 2 : 0, ig, origin } = point;
    const place = intrinsicVoltages({ ...point, id }, shell);
    return {
      ...place,
      ig,
      ...(origin !== 'gate-iv' && { id: point.id }),
      heldOut: held.has(point),
    };
  });
}

/** The channel carries the drain's current, and what reaches the drain from the gate. */
function channelPointsOf(
  { drainCurrent }: PreparedFet,
  dc: readonly DcPoint[],
  gates: readonly NeuralNetwork[],
): ChannelPoint[] {
  const measured = dc.filter((point): point is ChannelPoint => point.id !== undefined);
  if (measured.length === 0) return drainCurrent.map((point) => ({ ...point, heldOut: false }));
  const junction = gates.find(({ name }) => name === 'Igd');
  const leaks = junction && valuesOf(junction, inputsOf('Igd', measured));
  return measured.map((point, k) => ({ ...point, id: point.id + (leaks?.[k] ?? 0) }));
}

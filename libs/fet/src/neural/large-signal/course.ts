import type { ProgressListener } from 'pinchoff/core';
import { extent, median, Random } from 'pinchoff/numerics';
import { intrinsicVoltages } from '../../large-signal/intrinsic.js';
import type { PreparedFet } from '../../large-signal/prepare.js';
import type { Shell } from '../../small-signal/elements.js';
import { tooFewBiases } from '../hold-out.js';
import {
  architectureOf,
  type Blueprint,
  type NeuralNetwork,
  valuesOf,
} from '../network/network.js';
import { randomWeights } from '../network/perceptron.js';
import { learnQuickly, type Lesson } from '../training/lesson.js';
import { type Observations, split } from '../training/observations.js';
import { chargeLessons, feedbackLesson, slopeObservations } from './charge-lessons.js';
import {
  CHANNEL_SIZES,
  channelBlueprint,
  channelCurrents,
  type ChannelPoint,
  gateLesson,
} from './current-lessons.js';
import type { NeuralFet } from './device.js';
import { Grid, reciprocalWhenCold, risingInGaps, risingWithDrain, small } from './guards.js';
import type { JointData, ObjectiveWeights } from './joint.js';
import { type DcPoint, inputsOf } from './points.js';
import { refitShell } from './shell.js';
import {
  amplifying,
  type ExtractedPoint,
  firstLags,
  located,
  rfPointsOf,
  slopeTargets,
} from './rf-points.js';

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
/** Beyond these differences between RF and DC, of gm and of gds, a device is dispersive. */
const DISPERSIVE = { gm: 0.02, gds: 0.1 };
const CORRECTION_SIZE = 6;

export function courseFor(
  prepared: PreparedFet,
  settings: CourseSettings,
  progress: ProgressListener,
): Course {
  const { seed, weights } = settings;
  requireHeldOut(prepared);
  const rf = surroundingsOf(prepared, settings.held, progress);
  const extracted = rf ? rfPointsOf(prepared, rf.shell) : [];
  const dc = dcPointsOf(prepared, rf?.shell);
  const gateCurrents = gateLesson(dc, extracted);
  const gates = gateCurrents ? learnQuickly(gateCurrents, seed, progress) : [];
  const channel = channelPointsOf(prepared, dc, gates);
  const blueprint = channelBlueprint(channel, extracted);
  const grid = new Grid(blueprint);
  const measuredDc = dc.some(({ id }) => id !== undefined);
  const currents = (worth: number, floor?: number): Pick<Lesson, 'trained' | 'heldOut'> => {
    const observations = { ...channelCurrents(channel, worth), ...(floor && { floor }) };
    return split([{ observations, heldOut: channel.map(({ heldOut }) => heldOut) }]);
  };
  const { gmPeak } = prepared.features;
  const trainedPlaces = [...channel, ...extracted].filter(({ heldOut }) => !heldOut);
  const guards = [
    ...risingInGaps(grid, trainedPlaces, gmPeak),
    risingWithDrain(grid, settings.leastGds, gmPeak, false),
  ];
  const dcLesson = {
    name: 'Ids',
    blueprints: [blueprint],
    ...currents(1),
    guards,
    sizes: CHANNEL_SIZES,
  };
  if (!rf) {
    const joint = { ...currents(1), guards, rf: [], weights };
    return { start: { networks: gates }, lessons: [dcLesson], joint };
  }

  const [rough] = learnQuickly({ ...dcLesson, sizes: [10] }, seed, progress);
  const points = located(extracted, { networks: [rough, ...gates], rf });
  const covered = [...channel, ...points];
  const cgd = points.map(({ elements }) => elements.Cgd);
  const [feedback] = learnQuickly(feedbackLesson(points, cgd, covered), seed, progress);
  const targets = slopeTargets(points, valuesOf(feedback, inputsOf('Qgd', points), [0]), rf);
  const dispersive =
    weights.dc > 0 &&
    weights.s > 0 &&
    (settings.dispersion === 'auto'
      ? measuredDc && isDispersive(rough, points)
      : settings.dispersion);

  const heldOut = points.map((point) => point.heldOut);
  const slopes = split(
    (['gm', 'gds'] as const).map((name) => {
      const observations = slopeObservations(name, points, targets[name]);
      // Where RF and DC differ, the slopes only guide the current between its own measurements.
      const floor = dispersive ? ROUGH : observations.floor;
      return {
        observations: { ...observations, floor, outlier: 5 * floor, worth: 2 * weights.s },
        heldOut,
      };
    }),
  );
  const unguided = weights.dc === 0 && weights.s === 0;
  const own = currents(unguided ? 1 : weights.dc, measuredDc ? undefined : 3 * ROUGH);
  const channelLesson = {
    ...dcLesson,
    trained: [...own.trained, ...slopes.trained],
    heldOut: [...own.heldOut, ...slopes.heldOut],
    ...(unguided && { goal: ROUGH }),
  };
  const charges = chargeLessons(points, targets, covered, grid).map((lesson) =>
    weights.s > 0 ? lesson : { ...lesson, goal: ROUGH / 3 },
  );
  const corrections = dispersive ? correctionsFor(blueprint, points, seed) : [];
  const jointGuards: Observations[] = [
    ...guards,
    ...charges.flatMap((lesson) => lesson.guards),
    reciprocalWhenCold(grid, points, median(targets.cgg.values.map(Math.abs))),
    ...corrections.map(({ name, outputScaling }) => small(grid, name, 5 * outputScaling.spread)),
    ...(dispersive ? [risingWithDrain(grid, settings.leastGds, gmPeak, true)] : []),
  ];
  return {
    start: { networks: [feedback, ...corrections, ...gates], rf },
    lessons: [channelLesson, ...charges],
    joint: {
      ...currents(weights.dc, measuredDc ? undefined : 3 * ROUGH),
      guards: jointGuards,
      rf: points.map(({ elements, ...point }) => point),
      weights,
    },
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
  return data.points.map((point) => {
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

/** Medians see a real difference between RF and DC, and not the ripple of a rough network. */
function isDispersive(dc: NeuralNetwork, points: readonly ExtractedPoint[]): boolean {
  const active = amplifying(points);
  return (['gm', 'gds'] as const).some((name, by) => {
    const slopes = valuesOf(dc, inputsOf('Ids', active), [by]);
    const excess = median(active.map(({ elements }, k) => 1 - slopes[k] / elements[name]));
    return Math.abs(excess) > DISPERSIVE[name];
  });
}

function correctionsFor(
  channel: Blueprint,
  points: readonly ExtractedPoint[],
  seed: number,
): NeuralNetwork[] {
  const active = amplifying(points).map(({ elements }) => elements);
  const sizes = {
    gmRf: 0.2 * extent(active.map(({ gm }) => gm))[1],
    gdsRf: median(active.map(({ gds }) => Math.abs(gds))),
  };
  const knee = channel.form.kind === 'channel' ? channel.form.knee : 1;
  const featureScalings = channel.ranges.map(([low, high]) => ({
    centre: (low + high) / 2,
    spread: (high - low) / Math.sqrt(12),
  }));
  const random = new Random(seed);
  return Object.entries(sizes).map(([name, spread]) => {
    const form = { kind: 'correction', knee: knee / 3 } as const;
    const blueprint = {
      ...channel,
      name,
      form,
      featureScalings,
      outputScaling: { centre: 0, spread },
    };
    const hidden = [CORRECTION_SIZE];
    return {
      ...blueprint,
      hidden,
      weights: randomWeights(architectureOf(blueprint, hidden), random),
    };
  });
}

import { engineering, InputError, type ProgressListener, stage, type Warning } from 'pinchoff/core';
import {
  BASIC_INTRINSIC_NAMES,
  fetParameters,
  type ElementValues,
  extractSmallSignal,
  isSmallSignalSweep,
  SHELL_NAMES,
  smallSignalCircuit,
  type SmallSignalExtraction,
  smallSignalNetwork,
  type SmallSignalSettings,
} from 'pinchoff/fet';
import type { Model } from 'pinchoff/circuit';
import type { LabelledSweep } from 'pinchoff/formats';
import { describeBias } from 'pinchoff/rf';
import { frequencyRange, SMALL_SIGNAL_FAMILY } from '../../small-signal/cards.js';
import type { MethodContext, Task } from '../../task.js';
import { commonBias } from '../dies/bias.js';
import type { Die, DieGroup } from '../dies/groups.js';
import { benchFor, gainOf, networkFigures } from '../figures.js';
import type { StatisticsOptions } from '../options.js';
import { type Population, requireEnoughDies, type Values } from '../population.js';
import {
  centralDie,
  type DieOutcome,
  fitEach,
  halfOf,
  inBatches,
  sortedOut,
  stdErrorsOf,
  undetermined,
} from './shared.js';

/** A die, and the place of the common bias among its biased sweeps. */
interface Entry {
  die: Die;
  place: number;
}

interface CommonCircuit {
  /** They give every die the same circuit, and hold what a die cannot determine. */
  settings: SmallSignalSettings;
  held: string[];
  errors: Values;
  shell: ElementValues;
  intrinsic: ElementValues;
  band: [number, number];
  temperature?: number;
}

const BASIC_NAMES: readonly string[] = BASIC_INTRINSIC_NAMES;
const DIES_IN_A_BATCH = 16;
const FEWEST_POINTS_TO_HALVE = 8;

const commonTask: Task<{ entry: Entry; settings: SmallSignalSettings }, CommonCircuit> = {
  name: 'statistics-common-circuit',
  queue: () => 'extraction',
  run({ entry, settings }, { progress }) {
    const first = extractSmallSignal(entry.die, settings, stage(progress, 0, 0.5));
    // An element that only another sweep needs is listed here too, but was not fitted.
    const fitted = Object.entries(fitAt(entry, first).estimates).filter(
      ([name, { determined, stdError }]) =>
        determined || stdError > 0 || BASIC_NAMES.includes(name),
    );
    const intrinsic = Object.fromEntries(fitted.map(([name, { value }]) => [name, value]));
    const fixing = (held: readonly string[]): SmallSignalSettings => ({
      ...settings,
      ...structureOf(first, intrinsic),
      fix: {
        // Both are a lag of the current, and noise would trade one for the other from die to die.
        ...('Cm' in intrinsic && { tau: intrinsic.tau }),
        ...settings.fix,
        ...Object.fromEntries(held.map((name) => [name, first.estimates[name].value])),
      },
    });
    const held = undetermined((names) => {
      const { estimates } =
        names.length > 0
          ? extractSmallSignal(entry.die, fixing(names), stage(progress, 0.5, 0.5))
          : first;
      return Object.entries(estimates)
        .filter(([name, { stdError }]) => stdError > 0 && name in first.estimates)
        .map(([name, { value, stdError }]) => ({ name, stdError, size: Math.abs(value) }));
    });
    const { shell, band, temperature } = first;
    const errors = stdErrorsOf({ ...first.estimates, ...Object.fromEntries(fitted) });
    return { settings: fixing(held), held, errors, shell, intrinsic, band, temperature };
  },
};

const diesTask: Task<
  { entries: Entry[]; settings: SmallSignalSettings; common: Values; frequency?: Float64Array },
  DieOutcome[]
> = {
  name: 'statistics-circuits',
  queue: () => 'extraction',
  run: ({ entries, settings, common, frequency }, { progress }) =>
    fitEach(entries, progress, (entry, share) => {
      const extraction = extractSmallSignal(entry.die, settings, stage(share, 0, 0.6));
      const { measured, screenedError } = fitAt(entry, extraction);
      return {
        values: valuesIn(entry, extraction, common),
        halfValues: halfFit(entry, settings, common, stage(share, 0.6, 1)),
        errors: { s: screenedError },
        measured: frequency ? networkFigures(measured, frequency) : {},
      };
    }),
};

export const LINEAR_TASKS: readonly Task[] = [commonTask, diesTask];

/** The same small-signal circuit for every die, at the bias that they share. */
export async function linearPopulation(
  { name, dies: all }: DieGroup,
  options: StatisticsOptions,
  { fanOut, progress }: MethodContext,
): Promise<Population> {
  const offers = all.map((die) => ({
    name: die.name,
    biases: biasedSweeps(die).map((sweep) => ({ bias: sweep.bias, gain: gainOf(sweep) })),
  }));
  const { bias, places, notes, warnings } = commonBias(name, offers, options.bias);
  const entries = all.flatMap((die, k) => (places[k] < 0 ? [] : [{ die, place: places[k] }]));
  const entry = centralDie(entries, (one) => gainOf(sweepOf(one)));
  const [common] = await fanOut(
    commonTask,
    [{ entry, settings: options.smallSignal }],
    stage(progress, 0, 0.15),
  );
  const model: Model = {
    ...{ device: name, family: SMALL_SIGNAL_FAMILY, title: 'small-signal equivalent circuit' },
    ...{ bias, temperature: common.temperature, variants: [] },
    circuit: smallSignalCircuit(common.shell, common.intrinsic),
    validity: [frequencyRange(common.band)],
  };
  const bench = benchFor(model);
  const batches = inBatches(entries, DIES_IN_A_BATCH).map((batch) => ({
    entries: batch,
    settings: common.settings,
    common: fetParameters.valuesOf(model.circuit.parameters),
    frequency: bench.frequency,
  }));
  const { dies, refusals } = sortedOut(
    (await fanOut(diesTask, batches, stage(progress, 0.15, 1))).flat(),
  );
  requireEnoughDies(name, dies.length, refusals);
  return {
    ...{
      model,
      bench,
      dies,
      held: common.held,
      commonErrors: common.errors,
      bounds: options.smallSignal.bounds,
    },
    sweepsAt: (values) => [
      { ...smallSignalNetwork(values, sweepOf(entry).frequency), bias, variables: {} },
    ],
    notes: [
      `Every die has the small-signal circuit that was chosen on ${entry.die.name}, at ${describeBias(bias)}.`,
      ...notes,
    ],
    warnings: [...warnings, ...refusals, ...shortBands(entries, common.band)],
  };
}

function biasedSweeps({ measurements }: Die): LabelledSweep[] {
  return measurements
    .flatMap(({ sweeps }) => sweeps)
    .filter((sweep) => sweep.role === 'hot' && isSmallSignalSweep(sweep));
}

function sweepOf({ die, place }: Entry): LabelledSweep {
  return biasedSweeps(die)[place];
}

function fitAt(
  entry: Entry,
  { biases }: SmallSignalExtraction,
): SmallSignalExtraction['biases'][number] {
  const wanted = sweepOf(entry);
  const fit = biases.find(({ sweep }) => sweep === wanted);
  if (fit && !fit.leftOut) return fit;
  throw new InputError(
    `no circuit fits the sweep of ${entry.die.name} at ${describeBias(wanted.bias)}`,
  );
}

function valuesIn(entry: Entry, extraction: SmallSignalExtraction, common: Values): Values {
  const own: Values = { ...common, ...extraction.shell, ...fitAt(entry, extraction).intrinsic };
  return Object.fromEntries(Object.keys(common).map((name) => [name, own[name]]));
}

function structureOf(
  { estimates }: SmallSignalExtraction,
  intrinsic: ElementValues,
): Partial<SmallSignalSettings> {
  const has = (name: (typeof SHELL_NAMES)[number]): boolean => name in estimates;
  return {
    gateConductance: 'Gfs' in intrinsic,
    rgd: 'Rgd' in intrinsic,
    transcapacitance: 'Cm' in intrinsic,
    dispersion: 'tauLow' in intrinsic,
    substrate: has('Csub'),
    portLines: has('tauG'),
    bondWires: has('Lwg'),
    package: has('Ckg'),
  };
}

function halfFit(
  { die, place }: Entry,
  settings: SmallSignalSettings,
  common: Values,
  progress: ProgressListener,
): Values | undefined {
  if (sweepOf({ die, place }).frequency.length < FEWEST_POINTS_TO_HALVE) return undefined;
  const measurements = die.measurements.map((one) => ({
    ...one,
    sweeps: one.sweeps.map((sweep) => ({ ...sweep, ...halfOf(sweep, sweep.frequency.length - 1) })),
  }));
  const half = { die: { ...die, measurements }, place };
  try {
    return valuesIn(half, extractSmallSignal(half.die, settings, progress), common);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}

/** A die that stops short of the card's band says nothing of its spread up there. */
function shortBands(entries: readonly Entry[], [, top]: readonly [number, number]): Warning[] {
  const short = entries.filter((entry) => (sweepOf(entry).frequency.at(-1) ?? 0) < 0.9 * top);
  if (short.length === 0) return [];
  return [
    { message: `${short.length} of the dies were not measured up to ${engineering(top, 'Hz')}` },
  ];
}

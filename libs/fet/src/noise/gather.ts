import { InputError, type ProgressListener, type Warning } from 'pinchoff/core';
import { groupBy } from 'pinchoff/numerics';
import {
  coveredPoints,
  describeBias,
  frequencyWarning,
  isPhysicalNoise,
  pointsWhere,
} from 'pinchoff/rf';
import { amplifies, type BiasedFet } from './biased-fet.js';
import { atTheDevice, type NoiseBench } from './correction.js';
import { LANE_FAULTS, solveLane } from './lane.js';
import { matcher } from './matching.js';
import {
  byFrequency,
  type FigureReading,
  frequenciesOf,
  gridOf,
  NO_READINGS,
  type NoiseReadings,
} from './readings.js';
import type { NoiseRecord, RawFigure } from './records.js';

/** A bias at which noise was measured. */
export interface MeasuredBias {
  fet: BiasedFet;
  readings: NoiseReadings;
  /** Of its noise data. */
  file: string;
  /** Every frequency in those data, usable or not. */
  frequency: Float64Array;
}

/** Warns of a fault at the frequencies of some of the items. */
type Complain = (message: string, items: readonly { hertz: number }[]) => void;

/** Noise parameters may be this far past the physical bounds, in Fmin, from rounding in a file. */
const ROUNDING = 1e-3;

/** The usable noise data at each bias. Throws if there are none, with the reasons. */
export function gatherReadings(
  fets: readonly BiasedFet[],
  records: readonly NoiseRecord[],
  bench: NoiseBench,
  progress: ProgressListener,
): { measured: MeasuredBias[]; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const found = new Map<BiasedFet, MeasuredBias>();
  const fetOf = matcher(fets);
  const byFile = groupBy(records, ({ file }) => file);
  records.forEach((record, index) => {
    progress({ fraction: index / records.length, message: 'reading the noise data' });
    const { file, bias } = record;
    const place = byFile.get(file)?.length === 1 ? '' : ` (${describeBias(bias)})`;
    const warn = (message: string): number => warnings.push({ file, message: message + place });
    try {
      const fet = fetOf(record);
      if (!amplifies(fet)) {
        throw new InputError('the device has no gain at this bias, so its noise is left out');
      }
      const added = readRecord(record, fet, bench, warn);
      const known = found.get(fet) ?? { fet, file, readings: NO_READINGS, frequency: [] };
      const all = [...known.frequency, ...itemsOf(record).map(({ hertz }) => hertz)];
      const frequency = Float64Array.from(new Set(all.filter((hertz) => hertz > 0))).sort();
      found.set(fet, { ...known, frequency, readings: merged(known.readings, added) });
    } catch (error) {
      if (!(error instanceof InputError) || (error.location.file ?? file) !== file) throw error;
      warn(error.reason);
    }
  });
  const measured = fets
    .flatMap((fet) => found.get(fet) ?? [])
    .filter(({ readings }) => gridOf(readings).length > 0);
  if (measured.length > 0) return { measured, warnings };
  const { file } = warnings.at(0) ?? records[0];
  const reasons = warnings.filter((warning) => warning.file === file).map(({ message }) => message);
  throw new InputError(`no noise data can be used: ${reasons.slice(0, 4).join('; ')}`, { file });
}

function itemsOf(record: NoiseRecord): readonly { hertz: number }[] {
  return record.kind === 'parameters' ? record.rows : record.figures;
}

function merged(a: NoiseReadings, b: Partial<NoiseReadings>): NoiseReadings {
  return {
    parameters: byFrequency([...a.parameters, ...(b.parameters ?? [])]),
    tuner: byFrequency([...a.tuner, ...(b.tuner ?? [])]),
    lane: byFrequency([...a.lane, ...(b.lane ?? [])]),
    f50: byFrequency([...a.f50, ...(b.f50 ?? [])]),
  };
}

/** A function that warns of a fault at some of the frequencies of a sweep. */
export function complainer(
  all: readonly { hertz: number }[],
  warn: (message: string) => void,
): Complain {
  const grid = frequenciesOf(all);
  return (message, items) => {
    const faulty = new Set(items.map(({ hertz }) => hertz));
    const points = pointsWhere(grid, (hertz) => faulty.has(hertz));
    frequencyWarning(message, grid, points).forEach((text) => warn(text));
  };
}

function readRecord(
  record: NoiseRecord,
  fet: BiasedFet,
  bench: NoiseBench,
  warn: (message: string) => void,
): Partial<NoiseReadings> {
  const all = itemsOf(record);
  const complain = complainer(all, warn);
  const keep = <Item extends { hertz: number }>(
    items: readonly Item[],
    fault: string,
    isGood: (item: Item) => boolean,
  ): Item[] => {
    complain(
      fault,
      items.filter((item) => !isGood(item)),
    );
    return items.filter(isGood);
  };
  complain('noise rests on a circuit extrapolated beyond the S-parameters', beyondS(all, fet));
  if (record.kind === 'parameters') {
    const parameters = keep(
      record.rows,
      'unphysical noise parameters are left out',
      ({ hertz, noise }) => hertz > 0 && noise.yOpt.re > 0 && isPhysicalNoise(noise, ROUNDING),
    );
    return { parameters };
  }
  if (!record.hasSources) warn('no source reflection is given, so it is taken as exactly 50 ohm');
  const passive = keep(record.figures, 'readings with no passive source are left out', hasSource);
  const figures = keep(
    atTheDevice(passive, bench, fet),
    'unphysical noise figures, of 0 dB or less at the device, are left out',
    ({ nfDb, source }) => nfDb > 0 && nfDb < Infinity && source.re > 0,
  );
  return record.kind === 'f50' ? { f50: figures } : solveTuner(figures, complain);
}

function hasSource({ hertz, gamma }: RawFigure): boolean {
  return hertz > 0 && gamma.abs() < 1;
}

function beyondS(items: readonly { hertz: number }[], { sweep }: BiasedFet): { hertz: number }[] {
  if (!sweep?.frequency.length) return [];
  const frequency = Float64Array.from(items, ({ hertz }) => hertz);
  const covered = new Set(coveredPoints(frequency, sweep.frequency));
  return items.filter((_, point) => !covered.has(point));
}

function solveTuner(figures: readonly FigureReading[], complain: Complain): Partial<NoiseReadings> {
  const outcomes = Array.from(
    groupBy(figures, ({ hertz }) => hertz),
    ([hertz, readings]) => ({ hertz, given: readings.length, ...solveLane(readings) }),
  );
  for (const [fault, message] of Object.entries(LANE_FAULTS)) {
    const faulty = outcomes.filter((outcome) => 'fault' in outcome && outcome.fault === fault);
    complain(`${message}, so the tuner data are left out`, faulty);
  }
  const solved = outcomes.filter((outcome) => 'noise' in outcome);
  complain(
    'outliers among the tuner readings are left out',
    solved.filter(({ kept, given }) => kept.length < given),
  );
  complain(
    'the tuner readings disagree, but are too few to say which is wrong,',
    solved.filter(({ inconsistent }) => inconsistent),
  );
  return {
    tuner: solved.flatMap(({ kept }) => kept),
    lane: solved.map(({ hertz, noise }) => ({ hertz, noise })),
  };
}

import { engineering, InputError } from 'pinchoff/core';
import { Complex } from 'pinchoff/numerics';
import {
  availableGain,
  efficiencies,
  fromDbm,
  inputReflection,
  operatingGain,
  outputReflection,
  toDb,
} from 'pinchoff/rf';
import type { Surroundings, TwoPort } from '../surroundings.js';
import { type FileTable, gammaOf, type Row, rowsOf } from '../tables.js';

/** One measured point, moved to the device's own ports. Powers are in dBm, and NaN where unknown. */
export interface PowerPoint {
  /** As it was read. */
  row: Row;
  frequency?: number;
  /** Available from the source. */
  pin: number;
  pout: number;
  second: number;
  third: number;
  im3: number;
  /** Ratios. */
  drainEfficiency: number;
  pae: number;
  source?: Complex;
  load?: Complex;
}

export function devicePoints(
  table: FileTable,
  around: Surroundings,
  frequency?: number,
): { points: PowerPoint[]; warnings: string[] } {
  const warnings = new Set<string>();
  const points = rowsOf(table).map((row) => {
    const hertz = row.frequency ?? frequency;
    const [source, load] = [gammaOf(row, 'source'), gammaOf(row, 'load')];
    const [input, output] = [around.input?.at(hertz), around.output?.at(hertz)];
    const measuredIn = row.pinDbm ?? (row.poutDbm ?? NaN) - (row.gainDb ?? NaN);
    const measuredOut = row.poutDbm ?? measuredIn + (row.gainDb ?? NaN);
    const inputDb = input ? gainDb(availableGain(input, source ?? Complex.ZERO), around.input) : 0;
    const outputDb = output
      ? gainDb(operatingGain(output, load ?? Complex.ZERO), around.output)
      : 0;
    const harmonic = (order: number, dbm: number = NaN): number => {
      if (!around.output || Number.isNaN(dbm)) return dbm;
      const at = hertz && order * hertz;
      if (!at || around.output.covers(at))
        return dbm - gainDb(operatingGain(around.output.at(at), Complex.ZERO), around.output);
      warnings.add(
        `the harmonic at ${engineering(at, 'Hz')} is left out, as ${around.output.name} does not reach it`,
      );
      return NaN;
    };
    const [pin, pout] = [measuredIn + inputDb, measuredOut - outputDb];
    // Two tones both draw on the supply.
    const tones = row.im3Dbm === undefined ? 1 : 2;
    const supply = supplyWatts(
      row,
      table,
      tones * fromDbm(measuredIn),
      tones * fromDbm(measuredOut),
    );
    const { drain, pae } = efficiencies(tones * fromDbm(pin), tones * fromDbm(pout), supply);
    const stated = input || output ? {} : row;
    return {
      ...{ row, frequency: hertz, pin, pout },
      second: harmonic(2, row.pout2Dbm),
      third: harmonic(3, row.pout3Dbm),
      im3: (row.im3Dbm ?? NaN) - outputDb,
      drainEfficiency: stated.drainEfficiency ?? drain,
      pae: stated.pae ?? pae,
      source: source && input ? outputReflection(input, source) : source,
      load: load && output ? inputReflection(output, load) : load,
    };
  });
  if (points.some(({ drainEfficiency, pae }) => drainEfficiency > 1 || pae > 1)) {
    warnings.add('an efficiency is over 100%: check the units of the current, and the losses');
  }
  return { points, warnings: [...warnings] };
}

function gainDb(gain: number, network?: TwoPort): number {
  if (gain > 0 && Number.isFinite(gain)) return toDb(gain);
  throw new InputError(
    `no power passes ${network?.name ?? 'the fixture'}, so it cannot be corrected for`,
  );
}

/** The quiescent current is of no use here, since the current changes with the drive. */
function supplyWatts(row: Row, { table }: FileTable, pin: number, pout: number): number {
  const candidates = [
    row.pdc ?? NaN,
    Math.abs((row.vds ?? table.bias.vds ?? NaN) * (row.id ?? NaN)),
    pout / (row.drainEfficiency ?? NaN),
    (pout - pin) / (row.pae ?? NaN),
  ];
  return candidates.find((watts) => watts > 0 && Number.isFinite(watts)) ?? NaN;
}

/**
 * What turns a small-signal transducer gain at the device's ports into its operating gain, in dB:
 * the share of the available power that its input takes in. It needs the device's S-parameters.
 */
export function inputMismatchDb(
  { input, output, device }: Surroundings,
  point: PowerPoint,
): number | undefined {
  const { frequency, source, load } = point;
  if (frequency === undefined || !device?.covers(frequency)) return undefined;
  const seen = inputReflection(
    device.at(frequency),
    load ?? output?.at(frequency).at(0, 0) ?? Complex.ZERO,
  );
  const behind = source ?? input?.at(frequency).at(1, 1) ?? Complex.ZERO;
  return -toDb(((1 - seen.abs2()) * (1 - behind.abs2())) / seen.mul(behind).sub(1).abs2());
}

import { InputError } from 'pinchoff/core';
import type { Quantity } from 'pinchoff/formats';
import { groupBy, mean } from 'pinchoff/numerics';
import {
  directFactor,
  factorOfTemperature,
  fromDb,
  fromDbm,
  hotTemperature,
  interpolateRows,
  twicePowerFactor,
  yFactorTemperature,
} from 'pinchoff/rf';
import { withinFile } from '../findings.js';
import { folderOf, hasWord, stemOf } from '../names.js';
import { type FileTable, has, type Row, rowsOf } from '../tables.js';
import type { NoiseFigureOptions } from './options.js';

/** One row of a measurement, before any correction. Factors are NaN where the data give none. */
export interface Reading {
  row: Row;
  /** Of everything from the source to the receiver's detector. */
  factor: number;
  /** Of what was put between the source and the receiver. */
  gain?: number;
  receiverFactor?: number;
}

export type Technique = 'Y-factor' | 'twice-power' | 'direct' | 'meter readings';

export function techniqueOf(table: FileTable): Technique | undefined {
  if (has(table, 'hotDbm', 'coldDbm') || has(table, 'yDb')) return 'Y-factor';
  if (has(table, 'generatorDbm')) return 'twice-power';
  if (has(table, 'noiseDbm')) return 'direct';
  return has(table, 'nfDb', 'frequency') && table.table.role !== 'tuner'
    ? 'meter readings'
    : undefined;
}

export function isReceiverAlone(table: FileTable): boolean {
  const words = 'receiver|rx|cal|calibration|thru|through|analy[sz]er|second stage';
  const name = stemOf(table.file);
  return (
    techniqueOf(table) === 'Y-factor' &&
    hasWord(name, words) &&
    !hasWord(name, 'dut|device|amp|lna|with')
  );
}

export function readingsOf(
  table: FileTable,
  technique: Technique,
  all: readonly FileTable[],
  options: NoiseFigureOptions,
): Reading[] {
  const rows = rowsOf(table);
  const stated = (row: Row): Reading => {
    const [gainDb, receiverDb] = [row.gainDb ?? options.gainDb, options.receiverNfDb];
    return {
      row,
      factor: fromDb(row.nfDb ?? NaN),
      gain: gainDb === undefined ? undefined : fromDb(gainDb),
      receiverFactor: receiverDb === undefined ? undefined : fromDb(receiverDb),
    };
  };
  const readings = rows.map(stated);
  if (technique === 'meter readings') return readings;
  if (technique === 'Y-factor') return yFactorReadings(table, readings, all, options);
  return readings.map((reading) => {
    const { row, gain } = reading;
    const bandwidth =
      row.bandwidth ?? options.bandwidth ?? missing('the noise bandwidth', 'bandwidth');
    const factor =
      technique === 'twice-power'
        ? twicePowerFactor(fromDbm(row.generatorDbm ?? NaN), bandwidth)
        : directFactor(
            fromDbm(row.noiseDbm ?? NaN),
            bandwidth,
            gain ?? missing('the gain', 'gainDb'),
            options.coldTemperature,
          );
    return { ...reading, factor };
  });
}

function missing(what: string, option: string): never {
  throw new InputError(`${what} is not known: give it as a column, or as the option ${option}`);
}

function yFactorReadings(
  table: FileTable,
  stated: readonly Reading[],
  all: readonly FileTable[],
  options: NoiseFigureOptions,
): Reading[] {
  const rows = stated.map(({ row }) => row);
  const enrTable = theOne(
    table,
    all.filter((other) => has(other, 'enrDb') && !techniqueOf(other)),
    'ENR table',
  );
  const receiver = isReceiverAlone(table)
    ? undefined
    : theOne(table, all.filter(isReceiverAlone), 'measurement of the receiver alone');
  const enrs =
    options.enrDb !== undefined || has(table, 'enrDb')
      ? undefined
      : lookUp(enrTable ?? missing('the ENR', 'enrDb'), 'enrDb', rows);
  const [hots, colds, ys] = (['hotDbm', 'coldDbm', 'yDb'] as const).map(
    (name) => receiver && lookUp(receiver, name, rows),
  );
  return stated.map((reading, k) => {
    const { row } = reading;
    const hot = hotTemperature(row.enrDb ?? options.enrDb ?? enrs?.[k] ?? NaN);
    const factorOf = (yDb: number): number =>
      yDb > 0
        ? factorOfTemperature(yFactorTemperature(fromDb(yDb), hot, options.coldTemperature))
        : NaN;
    const [hot2, cold2] = [
      row.receiverHotDbm ?? hots?.[k] ?? NaN,
      row.receiverColdDbm ?? colds?.[k] ?? NaN,
    ];
    const [hot12, cold12] = [row.hotDbm ?? NaN, row.coldDbm ?? NaN];
    const y2 = Number.isNaN(hot2 - cold2) ? ys?.[k] : hot2 - cold2;
    const gain = (fromDbm(hot12) - fromDbm(cold12)) / (fromDbm(hot2) - fromDbm(cold2));
    return {
      row,
      factor: factorOf(Number.isNaN(hot12 - cold12) ? (row.yDb ?? NaN) : hot12 - cold12),
      gain: Number.isNaN(gain) ? reading.gain : gain,
      receiverFactor: y2 === undefined ? reading.receiverFactor : factorOf(y2),
    };
  });
}

function theOne(
  table: FileTable,
  candidates: readonly FileTable[],
  what: string,
): FileTable | undefined {
  const beside = candidates.filter(({ file }) => folderOf(file) === folderOf(table.file));
  const found = beside.length > 0 ? beside : candidates;
  if (found.length <= 1) return found.at(0);
  throw new InputError(
    `several files could be its ${what} (${found.map(({ file }) => file).join(', ')}): put it in a folder with the right one`,
  );
}

/** Another table's column at the rows' frequencies, along straight lines in decibels. */
function lookUp(source: FileTable, name: Quantity, rows: readonly Row[]): Float64Array | undefined {
  const known = rowsOf(source).filter((row) => row[name] !== undefined);
  if (known.length === 0) return undefined;
  if (!has(source, 'frequency') && known.length === 1)
    return Float64Array.from(rows, () => known[0][name] ?? NaN);
  if ([...known, ...rows].some(({ frequency }) => frequency === undefined)) {
    throw new InputError(`to be matched with ${source.file}, every row of both needs a frequency`);
  }
  const points = [...groupBy(known, ({ frequency = NaN }) => frequency)].sort(([a], [b]) => a - b);
  return withinFile(source.file, () =>
    interpolateRows(
      Float64Array.from(points, ([hertz]) => hertz),
      Float64Array.from(points, ([, repeats]) => mean(repeats.map((row) => row[name] ?? NaN))),
      Float64Array.from(rows, ({ frequency = NaN }) => frequency),
    ),
  );
}

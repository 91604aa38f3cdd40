import { InputError } from 'pinchoff/core';
import { listsStages } from 'pinchoff/formats';
import {
  cascadeIntercepts,
  cascadeStages,
  fromDb,
  lossyStage,
  noiseTemperature,
  T0,
  toDb,
} from 'pinchoff/rf';
import type { MethodOutput } from '../method.js';
import { mergeOutputs } from '../outputs.js';
import { type Column, curves, fullTable, withinFile } from './findings.js';
import { type FileTable, has, type Row, rowsOf } from './tables.js';

// A chain of stages, one a row: its noise figure by Friis's formula, and its intercept point.

type Figure = 'nfDb' | 'oip3Dbm';

export function isChain(table: FileTable, figure: Figure): boolean {
  return has(table, figure) && listsStages(Object.keys(table.table.columns));
}

/** Of the stages in the options, and of each table of stages. A passive stage is at `temperature`. */
export function chainFindings(
  figure: Figure,
  stages: readonly Row[],
  tables: readonly FileTable[],
  temperature: number = T0,
): MethodOutput {
  const report = (section: string, rows: readonly Row[]): MethodOutput => {
    const gains = rows.map(({ gainDb, lossDb }, k) => gainDb ?? -(lossDb ?? lacks(k, 'gain')));
    let total = 0;
    const stage = { label: 'Stage', values: rows.map((_, k) => k + 1) };
    const gain = [
      { label: 'Gain', unit: 'dB', values: gains },
      { label: 'Gain so far', unit: 'dB', values: gains.map((db) => (total += db)) },
    ];
    const [own, ...chain] =
      figure === 'nfDb'
        ? noiseColumns(rows, gains, temperature)
        : interceptColumns(rows, gains, gain[1].values);
    const axis = { label: own.label, unit: own.unit ?? '' };
    return {
      tables: [fullTable('Cascade', section, [stage, gain[0], own, gain[1], ...chain])],
      plots: curves(
        `${own.label} along the chain`,
        section,
        stage,
        axis,
        chain.filter(({ unit }) => unit === own.unit),
      ),
    };
  };
  return mergeOutputs([
    stages.length > 0 ? report('Stages', stages) : {},
    ...tables
      .filter((table) => isChain(table, figure))
      .map((table) => withinFile(table.file, () => report(table.file, rowsOf(table)))),
  ]);
}

function lacks(stage: number, what: string): never {
  throw new InputError(`stage ${stage + 1} has no ${what}`);
}

function noiseColumns(
  rows: readonly Row[],
  gains: readonly number[],
  temperature: number,
): Column[] {
  const stages = rows.map(({ nfDb }, k) => {
    if (nfDb === undefined)
      return gains[k] > 0
        ? lacks(k, 'noise figure, and is no passive loss')
        : lossyStage(fromDb(gains[k]), temperature);
    return nfDb < 0
      ? lacks(k, 'possible noise figure: it is below 0 dB')
      : { factor: fromDb(nfDb), gain: fromDb(gains[k]) };
  });
  let whole = { factor: 1, gain: 1 };
  const factors = stages.map((stage) => (whole = cascadeStages(whole, stage)).factor);
  return [
    { label: 'Noise figure', unit: 'dB', values: stages.map(({ factor }) => toDb(factor)) },
    { label: 'Noise figure so far', unit: 'dB', values: factors.map(toDb) },
    { label: 'Noise temperature so far', unit: 'K', values: factors.map(noiseTemperature) },
    {
      label: 'Share of the noise',
      unit: '%',
      values: factors.map(
        (factor, k) => (100 * (factor - (k > 0 ? factors[k - 1] : 1))) / (whole.factor - 1),
      ),
    },
  ];
}

function interceptColumns(
  rows: readonly Row[],
  gains: readonly number[],
  gainsSoFar: readonly number[],
): Column[] {
  const stages = rows.map(({ oip3Dbm = Infinity }, k) => ({ gainDb: gains[k], oip3Dbm }));
  return [
    { label: 'OIP3', unit: 'dBm', values: stages.map(({ oip3Dbm }) => oip3Dbm) },
    ...(['in phase', 'in power'] as const).flatMap((adding) => {
      const oip3 = cascadeIntercepts(stages, adding);
      return [
        { label: `OIP3 so far, ${adding}`, unit: 'dBm', values: oip3 },
        {
          label: `IIP3 so far, ${adding}`,
          unit: 'dBm',
          values: oip3.map((dbm, k) => dbm - gainsSoFar[k]),
        },
      ];
    }),
  ];
}

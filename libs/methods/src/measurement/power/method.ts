import { InputError } from 'pinchoff/core';
import { spread } from 'pinchoff/numerics';
import { z } from 'zod';
import { defineMethod } from '../../method.js';
import { mergeOutputs } from '../../outputs.js';
import { chainFindings, isChain } from '../chain.js';
import {
  about,
  complexColumns,
  csvFiles,
  eachFile,
  fullTable,
  MOST_PLOTTED,
  placeName,
} from '../findings.js';
import { describeSurroundings, lossOptions, surroundingsOf } from '../surroundings.js';
import { type FileTable, tablesOf } from '../tables.js';
import { devicePoints } from './device-plane.js';
import { analysePull, pullPlots, pullTable, pullWarnings, type Side } from './pull.js';
import { analyseSweeps, pointColumns, sweepPlots, sweepTables } from './sweeps.js';

const POWER_ROLES = ['power-sweep', 'two-tone', 'load-pull', 'source-pull'] as const;

const options = z.strictObject({
  ...lossOptions,
  frequency: z
    .number()
    .positive()
    .optional()
    .describe('Of the drive, in hertz, where a fixture needs it and no column gives it'),
  stages: z
    .array(
      z.strictObject({
        gainDb: z.number().describe('Gain, in dB'),
        oip3Dbm: z
          .number()
          .optional()
          .describe('Output intercept, in dBm; left out for a linear stage'),
      }),
    )
    .default([])
    .describe('The stages of a chain, for its intercept point'),
});

function pulledSide({ table: { role } }: FileTable): Side | undefined {
  return role === 'load-pull' ? 'load' : role === 'source-pull' ? 'source' : undefined;
}

export const powerMethod = defineMethod({
  name: 'power',
  summary:
    'Finds compression, harmonics, intercept points and efficiency from power sweeps, and contours from source- and load-pull.',
  roles: [...POWER_ROLES, 'input-network', 'output-network', 'hot', 'other'],
  suggestedFor: [POWER_ROLES],
  queue: 'extraction',
  options,
  run({ measurements }, chosen, { progress }) {
    const all = tablesOf(measurements);
    const tables = all.filter(({ table }) => POWER_ROLES.some((role) => role === table.role));
    if (
      tables.length === 0 &&
      chosen.stages.length === 0 &&
      !all.some((table) => isChain(table, 'oip3Dbm'))
    ) {
      throw new InputError(
        `there is no power measurement: power takes a table with the role ${POWER_ROLES.join(', ')}, a table of stages, or the option stages`,
      );
    }
    const { done, warnings } = eachFile(tables, progress, (table) => {
      const { file } = table;
      const around = surroundingsOf(table, measurements, chosen);
      const { points, warnings: own } = devicePoints(table, around, chosen.frequency);
      const [name, side] = [placeName(file, table.table.bias), pulledSide(table)];
      const pulls = side ? analysePull(name, points, side) : [];
      const sweeps = side ? [] : analyseSweeps(name, points, around);
      const messages = [
        ...own,
        ...pulls.flatMap(pullWarnings),
        ...sweeps.flatMap((sweep) =>
          sweep.warnings.map((text) => (sweeps.length > 1 ? `${sweep.name}: ${text}` : text)),
        ),
      ];
      const full = fullTable('At the device', name, [
        { label: 'Frequency', unit: 'Hz', values: points.map(({ frequency }) => frequency) },
        ...(['source', 'load'] as const).flatMap((end) =>
          complexColumns(
            `${end} gamma`,
            '',
            points.map((point) => point[end]),
          ),
        ),
        ...pointColumns(points),
      ]);
      return {
        file,
        full,
        pulls,
        sweeps,
        warnings: about(file, messages),
        notes: describeSurroundings(around),
      };
    });
    const [sweeps, pulls] = [done.flatMap((one) => one.sweeps), done.flatMap((one) => one.pulls)];
    const uncompressed = sweeps
      .filter(({ compression }) => !compression.p1dB)
      .map(({ name }) => name);
    return mergeOutputs([
      ...done,
      {
        warnings,
        notes:
          uncompressed.length > 0
            ? [`The gain does not fall by 1 dB within: ${uncompressed.join('; ')}.`]
            : [],
        tables: [
          ...(sweeps.length > 0 ? sweepTables(sweeps) : []),
          ...(pulls.length > 0 ? [pullTable(pulls)] : []),
        ],
        // The highest drive is the one that a designer looks at first.
        plots: [
          ...spread(sweeps, MOST_PLOTTED).flatMap(sweepPlots),
          ...spread(pulls.toReversed(), MOST_PLOTTED).flatMap(pullPlots),
        ],
        files: csvFiles(done, 'power'),
      },
      chainFindings('oip3Dbm', chosen.stages, all),
    ]);
  },
});

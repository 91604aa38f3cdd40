import type { Correction } from 'pinchoff/formats';
import type { Actor } from '../access/caller.js';
import { record } from '../audit/record.js';
import type { Transaction } from '../database/database.js';
import type {
  DataFile as DataFileRow,
  Dataset as DatasetRow,
} from '../database/generated/client.js';
import { storable, toJson, type Typed } from '../database/json.js';
import { storeParsed } from './parsed-data.js';
import {
  type DatasetSummary,
  type FileKind,
  type ReadFile,
  type Reading,
  summarise,
} from './reading.js';

export type Dataset = Typed<DatasetRow, { summary: DatasetSummary; corrections: Correction[] }>;
export type DataFile = Typed<Omit<DataFileRow, 'reading'>, { size: number; kind: FileKind }> &
  Reading;

export interface NewDataset {
  projectId: string;
  name: string;
  files: readonly ReadFile[];
  parentIds?: string[];
  jobId?: string;
  corrections?: Correction[];
}

export const asDataset = (row: DatasetRow): Dataset => row as unknown as Dataset;

export function asDataFile({ reading, size, kind, ...row }: DataFileRow): DataFile {
  return { ...row, ...(reading as unknown as Reading), size: Number(size), kind: kind as FileKind };
}

/** The files' original bytes must be in the blob store already. */
export async function storeDataset(
  db: Transaction,
  actor: Omit<Actor, 'organisation'>,
  { files, name, corrections = [], ...origin }: NewDataset,
): Promise<Dataset & { files: DataFile[] }> {
  const { organisationId } = actor;
  const summary = summarise(files);
  const dataset = await db.dataset.create({
    data: {
      ...origin,
      parentIds: origin.parentIds ?? [],
      organisationId,
      name: storable(name),
      corrections: toJson(corrections),
      summary: toJson(summary),
      createdBy: actor.email,
    },
  });
  const rows = await db.dataFile.createManyAndReturn({
    data: files.map(({ original, kind, reading }) => ({
      organisationId,
      datasetId: dataset.id,
      name: storable(original.name),
      sha256: original.sha256,
      size: original.size,
      kind,
      device: reading.labels?.device && storable(reading.labels.device),
      role: reading.labels?.role,
      reading: toJson(reading),
    })),
  });
  // Ids rise in the order in which they were made; the order of the returned rows is not promised.
  rows.sort((a, b) => (a.id < b.id ? -1 : 1));
  await storeParsed(
    db,
    organisationId,
    files.flatMap(({ parsed }, index) => (parsed ? [{ fileId: rows[index].id, parsed }] : [])),
  );
  await record(db, actor, 'dataset.created', dataset.id, {
    name,
    measurements: summary.measurements,
    refused: summary.refused,
  });
  return { ...asDataset(dataset), files: rows.map(asDataFile) };
}

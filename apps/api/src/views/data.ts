import { FILE_KINDS } from 'pinchoff/platform';
import { z } from 'zod';
import { biasView, id, namedFileView, timestamp, warningView } from './common.js';

const texts = z.record(z.string(), z.string());
export const fileKind = z.enum(FILE_KINDS).meta({ id: 'FileKind' });

export const projectView = z
  .object({ id, name: z.string(), createdAt: timestamp })
  .meta({ id: 'Project' });

export const datasetView = z
  .object({
    id,
    projectId: id,
    name: z.string(),
    parentIds: z.array(id),
    jobId: id.nullable().describe('The job that made it, if it was not uploaded.'),
    corrections: z.array(texts),
    summary: z.object({
      files: z.int(),
      measurements: z.int(),
      refused: z.int(),
      skipped: z.int(),
      warnings: z.int(),
      bytes: z.number(),
      devices: z.array(z.string()),
      roles: z.array(z.string()),
    }),
    createdBy: z.string(),
    createdAt: timestamp,
  })
  .meta({
    id: 'Dataset',
    description: 'Files that were uploaded or made together. It never changes.',
  });

const labelsView = z
  .object({
    device: z.string().optional(),
    role: z.string(),
    fingers: z.number().optional(),
    fingerWidth: z.number().optional(),
    temperature: z.number().optional(),
    lot: z.string().optional(),
    wafer: z.string().optional(),
    die: z.string().optional(),
  })
  .meta({ id: 'Labels' });

export const dataFileView = namedFileView
  .extend({
    id,
    datasetId: id,
    kind: fileKind,
    format: z.string().optional(),
    labels: labelsView.optional(),
    sources: texts
      .optional()
      .describe('Where each label came from: user, manifest, file, name, data or default.'),
    extras: texts.optional(),
    bias: biasView.optional().describe('If it has just one.'),
    roles: z.array(z.string()),
    sweeps: z.int(),
    tables: z.int(),
    warnings: z.array(warningView),
    problem: warningView
      .extend({ excerpt: z.string().optional() })
      .optional()
      .describe('Why it was refused or skipped.'),
  })
  .meta({ id: 'DataFile', description: 'One file of a dataset, and what it was taken to be.' });

export const uploadView = datasetView
  .extend({ files: z.array(dataFileView) })
  .meta({ id: 'Upload' });

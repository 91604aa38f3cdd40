import { JobStatus } from 'pinchoff/platform';
import { z } from 'zod';
import { checkView, id, json, namedFileView, numbers, timestamp, warningView } from './common.js';

export const methodView = z
  .object({
    name: z.string(),
    summary: z.string(),
    roles: z.array(z.string()).readonly(),
    suggestedFor: z
      .array(z.array(z.string()).readonly())
      .readonly()
      .optional()
      .describe('It suits data that have one role out of each of these lists.'),
    options: json.describe('A JSON Schema.'),
  })
  .meta({ id: 'Method' });

const outcomeView = z
  .object({
    version: z.string().describe('Of the product.'),
    options: json.describe('With the defaults filled in.'),
    faults: z
      .array(z.string())
      .describe('Failed fits and checks: why its models must not be used as they stand.'),
    warnings: z.array(warningView).describe('The first hundred.'),
    warningCount: z.int(),
    notes: z.array(z.string()),
    seconds: z.object({ fit: z.number(), total: z.number() }),
    devices: z.array(z.object({ name: z.string(), status: z.string(), errors: numbers })),
    files: z.array(namedFileView),
  })
  .meta({ id: 'Outcome', description: 'The short of result.json, which is among its files.' });

const curveView = z
  .object({ name: z.string(), x: z.array(z.number()), y: z.array(z.number()) })
  .meta({ id: 'Curve' });

export const jobView = z
  .object({
    id,
    projectId: id,
    method: z.string(),
    options: json,
    datasetIds: z.array(id),
    modelIds: z.array(id),
    status: z
      .enum(JobStatus)
      .meta({ id: 'JobStatus', description: 'A job is waiting while its parts run.' }),
    progress: z.object({ fraction: z.number(), message: z.string(), curves: z.array(curveView) }),
    error: z.string().nullable(),
    outcome: outcomeView.nullable(),
    interruptions: z.int().describe('How often it had to be started again.'),
    createdBy: z.string(),
    createdAt: timestamp,
    startedAt: timestamp.nullable(),
    finishedAt: timestamp.nullable(),
  })
  .meta({ id: 'Job' });

export const modelFacts = {
  id,
  jobId: id,
  name: z.string(),
  device: z.string(),
  family: z.string(),
  subcircuit: z.string(),
  errors: numbers,
  checks: z.array(checkView),
};

export const modelView = z
  .object({ ...modelFacts, files: z.array(namedFileView), createdAt: timestamp })
  .meta({ id: 'Model' });

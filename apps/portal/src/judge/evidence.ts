import type { UseQueryOptions } from '@tanstack/react-query';
import { type Model, MODEL_FILE_SUFFIX, readModel } from 'pinchoff/circuit';
import { reply, type Schemas } from 'pinchoff/client';
import { fileStem } from 'pinchoff/core';
import type { DeviceResult, Result } from 'pinchoff/methods';
import { config } from 'zod';
import { filesQuery, fixed, jobFile, jobQuery, modelQuery, resultQuery } from '../api/records.js';
import { cache } from '../api/requests.js';

// Zod would otherwise try eval, which the content security policy forbids.
config({ jitless: true });

/** A stored model, and all that it can be judged by. */
export interface Evidence {
  record: Schemas['Model'];
  model: Model;
  job: Schemas['Job'];
  result: Result;
  /** Absent if the model was derived, and not fitted. */
  device?: DeviceResult;
  /** The measurements that its job was given. */
  files: Schemas['DataFile'][];
}

export const evidenceQuery = (id: string): UseQueryOptions<Evidence> =>
  fixed(['evidence', id], async (): Promise<Evidence> => {
    const record = await cache.fetchQuery(modelQuery(id));
    const [job, result, definition] = await Promise.all([
      cache.fetchQuery(jobQuery(record.jobId)),
      cache.fetchQuery(resultQuery(record.jobId)),
      reply(jobFile(record.jobId, record.name + MODEL_FILE_SUFFIX)),
    ]);
    const lists = await Promise.all(job.datasetIds.map((one) => cache.fetchQuery(filesQuery(one))));
    return {
      record,
      job,
      result,
      model: readModel(definition),
      device: result.devices.find(({ name }) => fileStem(name) === record.name),
      files: lists.flat().filter(({ kind }) => kind === 'measurement'),
    };
  });

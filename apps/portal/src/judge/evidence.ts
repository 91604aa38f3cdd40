import type { UseQueryOptions } from '@tanstack/react-query';
import { type Model, MODEL_FILE_SUFFIX, readModel } from 'pinchoff/circuit';
import { reply, type Schemas } from 'pinchoff/client';
import { fileStem } from 'pinchoff/core';
import type { DeviceResult, Result } from 'pinchoff/methods';
import { sError } from 'pinchoff/rf';
import { config } from 'zod';
import {
  filesQuery,
  fixed,
  jobFile,
  jobQuery,
  measurementQuery,
  modelQuery,
  resultQuery,
} from '../api/records.js';
import { api, cache, everyItem } from '../api/requests.js';
import { networkOf } from '../look/network-charts.js';
import { responseAt } from './simulation.js';
import { fileOf, stationsOf, sweepAt, usualStation } from './stations.js';

// Zod would otherwise try eval, which the content security policy forbids.
config({ jitless: true });

/** A stored model, and all that it can be judged by. */
export interface Evidence extends Data {
  record: Schemas['Model'];
  model: Model;
  job: Schemas['Job'];
  result: Result;
  /** Absent if the model was derived, and not fitted. */
  device?: DeviceResult;
}

/** Some datasets, and the measurements in them. */
interface Data {
  datasetIds: string[];
  files: Schemas['DataFile'][];
}

export const evidenceQuery = (id: string): UseQueryOptions<Evidence> =>
  fixed(['evidence', id], async (): Promise<Evidence> => {
    const record = await cache.query(modelQuery(id));
    const { jobId } = record;
    const [job, result, definition, made] = await Promise.all([
      cache.query(jobQuery(jobId)),
      cache.query(resultQuery(jobId)),
      reply(jobFile(jobId, record.name + MODEL_FILE_SUFFIX)),
      everyItem((page) => api.GET('/v1/datasets', { params: { query: { ...page, jobId } } })),
    ]);
    const model = readModel(definition);
    const device = result.devices.find(({ name }) => fileStem(name) === record.name);
    const candidates = await Promise.all(
      [job.datasetIds, ...made.map((one) => [one.id])].map(dataIn),
    );
    return { record, job, result, model, device, ...(await fittedTo(model, device, candidates)) };
  });

async function dataIn(datasetIds: string[]): Promise<Data> {
  const lists = await Promise.all(datasetIds.map((id) => cache.query(filesQuery(id))));
  return { datasetIds, files: lists.flat().filter(({ kind }) => kind === 'measurement') };
}

/**
 * A job may calibrate or de-embed its inputs before it fits. The data that it fitted to are those
 * against which the model has the error that it recorded.
 */
async function fittedTo(
  model: Model,
  device: DeviceResult | undefined,
  candidates: Data[],
): Promise<Data> {
  const stations = candidates.length > 1 ? stationsOf(model, device?.biases) : [];
  const station = stations.at(usualStation(model, stations));
  const recorded = station?.fitted?.errors?.s;
  if (!station || recorded === undefined) return candidates[0];
  const misses = await Promise.all(
    candidates.map(async ({ files }) => {
      const file = fileOf(station, files);
      const sweep = file && sweepAt(station, await cache.query(measurementQuery(file.id)));
      if (!sweep) return Infinity;
      const measured = networkOf(sweep);
      const { value } = responseAt(model, station, { measured, labels: file.labels });
      return value ? Math.abs(sError(value, measured) - recorded) : Infinity;
    }),
  );
  return candidates[misses.indexOf(Math.min(...misses))];
}

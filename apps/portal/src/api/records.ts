import type { UseQueryOptions } from '@tanstack/react-query';
import { reply, type Schemas } from 'pinchoff/client';
import type { Inspection } from 'pinchoff/formats';
import type { Result } from 'pinchoff/methods';
import { api, everyItem } from './requests.js';

/** Something that never changes, and so is fetched once. */
export function fixed<Data>(key: unknown[], load: () => Promise<Data>): UseQueryOptions<Data> {
  return { queryKey: key, queryFn: load, staleTime: 'static' };
}

export const byId = (id: string): { params: { path: { id: string } } } => ({
  params: { path: { id } },
});

export const datasetQuery = (id: string): UseQueryOptions<Schemas['Dataset']> =>
  fixed(['dataset', id], () => reply(api.GET('/v1/datasets/{id}', byId(id))));

export const filesQuery = (id: string): UseQueryOptions<Schemas['DataFile'][]> =>
  fixed(['files', id], () =>
    everyItem((query) => api.GET('/v1/datasets/{id}/files', { params: { path: { id }, query } })),
  );

export const modelQuery = (id: string): UseQueryOptions<Schemas['Model']> =>
  fixed(['model', id], () => reply(api.GET('/v1/models/{id}', byId(id))));

export const jobQuery = (id: string): UseQueryOptions<Schemas['Job']> => ({
  queryKey: ['job', id],
  queryFn: () => reply(api.GET('/v1/jobs/{id}', byId(id))),
});

export const methodsQuery = fixed(['methods'], () => reply(api.GET('/v1/methods')));

export async function parsed<Data>(call: Promise<{ data?: string }>): Promise<Data> {
  return JSON.parse(await reply(call)) as Data;
}

export const measurementQuery = (id: string): UseQueryOptions<Inspection> =>
  fixed(['measurement', id], () =>
    parsed(
      api.GET('/v1/files/{id}/converted', {
        params: { path: { id }, query: { format: 'json' } },
        parseAs: 'text',
      }),
    ),
  );

export function jobFile(id: string, file: string): Promise<{ data?: string }> {
  return api.GET('/v1/jobs/{id}/files/{file}', { params: { path: { id, file } }, parseAs: 'text' });
}

export const resultQuery = (jobId: string): UseQueryOptions<Result> =>
  fixed(['result', jobId], () => parsed(jobFile(jobId, 'result.json')));

export function jobFileUrl(jobId: string, file: string): string {
  return `/v1/jobs/${jobId}/files/${encodeURIComponent(file)}`;
}

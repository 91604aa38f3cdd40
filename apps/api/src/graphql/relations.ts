import type { Type } from '@nestjs/common';
import {
  type Caller,
  Datasets,
  Jobs,
  Libraries,
  Models,
  Projects,
  type Scope,
} from 'pinchoff/platform';
import type { z } from 'zod';
import { datasetView, projectView } from '../views/data.js';
import { jobView, modelView } from '../views/jobs.js';
import { libraryFor, libraryView, releaseView } from '../views/libraries.js';

/** A field that leads from one record to others. A request loads each of these in one batch. */
export interface Relation<
  Service = unknown,
  From extends z.ZodObject = z.ZodObject,
  Row extends { id: string } = { id: string },
> {
  from: From;
  name: string;
  to: z.ZodObject;
  access: Scope;
  /** Ids of the records or, with `groupBy`, the value that they share. */
  keys(source: z.output<From>): string | string[];
  many?: true;
  groupBy?(row: Row): string;
  service: Type<Service>;
  load(service: Service, caller: Caller, keys: readonly string[]): Promise<Row[]>;
}

function relation<Service, From extends z.ZodObject, Row extends { id: string }>(
  declared: Relation<Service, From, Row>,
): Relation {
  return declared;
}

const project = {
  name: 'project',
  to: projectView,
  access: 'data:read',
  keys: ({ projectId }: { projectId: string }) => projectId,
  service: Projects,
  load: (projects: Projects, caller: Caller, ids: readonly string[]) => projects.many(caller, ids),
} as const;

export const RELATIONS: readonly Relation[] = [
  relation({ from: datasetView, ...project }),
  relation({ from: jobView, ...project }),
  relation({
    from: jobView,
    name: 'datasets',
    to: datasetView,
    many: true,
    access: 'data:read',
    keys: ({ datasetIds }) => datasetIds,
    service: Datasets,
    load: (datasets, caller, ids) => datasets.many(caller, ids),
  }),
  relation({
    from: jobView,
    name: 'models',
    to: modelView,
    many: true,
    access: 'data:read',
    keys: ({ id }) => id,
    service: Models,
    load: (models, caller, jobIds) => models.ofJobs(caller, jobIds),
    groupBy: ({ jobId }) => jobId,
  }),
  relation({
    from: modelView,
    name: 'job',
    to: jobView,
    access: 'data:read',
    keys: ({ jobId }) => jobId,
    service: Jobs,
    load: (jobs, caller, ids) => jobs.many(caller, ids),
  }),
  relation({
    from: releaseView,
    name: 'inLibrary',
    to: libraryView,
    access: 'libraries:read',
    keys: ({ libraryId }) => libraryId,
    service: Libraries,
    load: async (libraries, caller, ids) =>
      (await libraries.many(caller, ids)).map(libraryFor(caller)),
  }),
];

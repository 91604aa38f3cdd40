import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import { methodNamed, parseOptions } from 'pinchoff/methods';
import type { Caller } from '../access/caller.js';
import { record } from '../audit/record.js';
import { Database, type Transaction } from '../database/database.js';
import { toJson } from '../database/json.js';
import { Projects } from '../datasets/projects.js';
import { found, notFound, PlatformError } from '../errors.js';
import { mapPage, newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { Blobs, type Download } from '../storage/blobs.js';
import { Quotas } from '../tenancy/quotas.js';
import { asJob, type Job, UNFINISHED } from './job.js';
import { JobQueue } from './job-queue.js';
import { NOT_STARTED, withParts } from './progress.js';

export interface JobRequest {
  method: string;
  datasetIds: string[];
  modelIds: string[];
  options: Record<string, unknown>;
  /** By default, that of its first input. */
  projectId?: string;
  fresh?: boolean;
}

export interface JobQuery extends PageRequest {
  projectId?: string;
  datasetId?: string;
}

const WATCH_MS = 200;

@Injectable()
export class Jobs {
  constructor(
    private readonly database: Database,
    private readonly blobs: Blobs,
    private readonly queue: JobQueue,
    private readonly projects: Projects,
    private readonly quotas: Quotas,
  ) {}

  submit(caller: Caller, request: JobRequest): Promise<Job> {
    const { organisationId, email } = caller;
    const method = methodNamed(request.method);
    parseOptions(method, request.options);
    const [datasetIds, modelIds] = [
      [...new Set(request.datasetIds)],
      [...new Set(request.modelIds)],
    ];
    return this.database.as(caller, async (db) => {
      const inherited = await projectOfInputs(db, datasetIds, modelIds);
      const projectId = request.projectId
        ? (await this.projects.get(caller, request.projectId)).id
        : inherited;
      if (!projectId) throw new InputError('a job needs a dataset, a model or a project');
      await this.quotas.admitJob(caller);
      const job = await db.job.create({
        data: {
          organisationId,
          projectId,
          datasetIds,
          modelIds,
          method: method.name,
          queue: method.queue,
          options: toJson(request.options),
          fresh: request.fresh,
          progress: toJson(NOT_STARTED),
          createdBy: email,
        },
      });
      await record(db, caller, 'job.submitted', job.id, { method: method.name });
      this.database.afterCommit(() => this.queue.offerNext(caller, method.queue));
      return asJob(job);
    });
  }

  get(caller: Caller, id: string): Promise<Job> {
    return this.database.as(caller, async (db) => {
      const job = found((await this.many(caller, [id])).at(0), 'job');
      if (job.attempt < 2 && job.status !== 'waiting') return job;
      const parts = await db.job.findMany({ where: { rootId: id }, orderBy: { id: 'asc' } });
      return { ...job, progress: withParts(job, parts.map(asJob)) };
    });
  }

  async many(caller: Caller, ids: readonly string[]): Promise<Job[]> {
    const where = { id: { in: [...ids] }, parentId: null };
    return (await this.database.as(caller, (db) => db.job.findMany({ where }))).map(asJob);
  }

  async list(caller: Caller, request: JobQuery): Promise<Page<Job>> {
    const { projectId, datasetId } = request;
    const query = newestFirst(request, {
      parentId: null,
      projectId,
      ...(datasetId && { datasetIds: { has: datasetId } }),
    });
    return mapPage(
      pageOf(await this.database.as(caller, (db) => db.job.findMany(query)), request),
      asJob,
    );
  }

  /** Its worker finds out at its next heartbeat, and ends the work. */
  cancel(caller: Caller, id: string): Promise<Job> {
    return this.database.as(caller, async (db) => {
      const { method, queue } = await this.get(caller, id);
      const data = { status: 'cancelled', finishedAt: new Date() } as const;
      const { count } = await db.job.updateMany({
        where: { id, status: { in: UNFINISHED } },
        data,
      });
      await db.job.updateMany({ where: { rootId: id, status: { in: UNFINISHED } }, data });
      if (count > 0) await record(db, caller, 'job.cancelled', id, { method });
      this.database.afterCommit(() => this.queue.offerNext(caller, queue));
      const job = await this.get(caller, id);
      if (job.status !== 'cancelled')
        throw new PlatformError('conflict', `the job has ${job.status} already`);
      return job;
    });
  }

  /** Each state of a job, to its end. The caller is asked for afresh, so that a revocation holds. */
  async *watch(
    caller: () => Promise<Caller>,
    id: string,
    signal: AbortSignal,
  ): AsyncGenerator<Job> {
    let seen = '';
    while (!signal.aborted) {
      const job = await this.get(await caller(), id);
      const state = JSON.stringify([job.status, job.progress]);
      if (state !== seen) yield job;
      if (!UNFINISHED.includes(job.status)) return;
      seen = state;
      await sleep(WATCH_MS);
    }
  }

  async file(caller: Caller, id: string, name: string): Promise<Download> {
    const { outcome } = await this.get(caller, id);
    const file = found(
      outcome?.files.find((one) => one.name === name),
      'file',
    );
    await this.database.as(caller, (db) =>
      record(db, caller, 'job.downloaded', id, { file: name }),
    );
    return this.blobs.download(caller, name, file);
  }
}

async function projectOfInputs(
  db: Transaction,
  datasetIds: string[],
  modelIds: string[],
): Promise<string | undefined> {
  const datasets = await db.dataset.findMany({ where: { id: { in: datasetIds } } });
  if (datasets.length < datasetIds.length) throw notFound('dataset');
  const models = await db.model.findMany({
    where: { id: { in: modelIds } },
    include: { job: true },
  });
  if (models.length < modelIds.length) throw notFound('model');
  return (
    datasets.find(({ id }) => id === datasetIds[0]) ??
    models.find(({ id }) => id === modelIds[0])?.job
  )?.projectId;
}

import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import { unreadWarning } from 'pinchoff/methods';
import { Database } from '../database/database.js';
import { Datasets } from '../datasets/datasets.js';
import { stageParsed } from '../datasets/parsed-data.js';
import { asDataFile } from '../datasets/store-dataset.js';
import { Blobs } from '../storage/blobs.js';
import type { Scratch } from '../storage/scratch.js';
import type { Job } from './job.js';
import { definitionOf, Models } from './models.js';
import type { MethodWork, WorkRequest } from './work.routine.js';

/** Brings what a job needs to the local disk, for a sandbox that can reach nothing else. */
@Injectable()
export class JobInputs {
  constructor(
    private readonly database: Database,
    private readonly blobs: Blobs,
    private readonly datasets: Datasets,
    private readonly models: Models,
  ) {}

  async stage(job: Job, scratch: Scratch): Promise<WorkRequest> {
    const pathOf = async (sha256: string): Promise<string> =>
      (await this.blobs.stage(job, sha256, scratch)).path;
    const parts = await this.database.as(job, (db) =>
      db.job.findMany({ where: { parentId: job.id }, orderBy: { id: 'asc' } }),
    );
    const rounds: WorkRequest['rounds'] = [];
    for (const { round, outputSha, error } of parts) {
      (rounds[round] ??= []).push(
        outputSha ? { output: await pathOf(outputSha) } : { error: error ?? 'cancelled' },
      );
    }
    return {
      work: job.inputSha
        ? { task: job.method, input: await pathOf(job.inputSha) }
        : await this.stageMethod(job, scratch),
      rounds,
      checkpoint: job.checkpointSha ? await pathOf(job.checkpointSha) : undefined,
    };
  }

  private async stageMethod(job: Job, scratch: Scratch): Promise<MethodWork> {
    const { method, options } = job;
    const work: MethodWork = {
      method,
      options,
      measurements: [],
      originals: [],
      models: [],
      warnings: [],
    };
    for (const id of job.datasetIds) await this.stageDataset(job, id, work, scratch);
    for (const id of job.modelIds) {
      const { sha256 } = definitionOf(await this.models.get(job, id));
      work.models.push((await this.blobs.stage(job, sha256, scratch)).path);
    }
    return work;
  }

  private async stageDataset(
    job: Job,
    datasetId: string,
    work: MethodWork,
    scratch: Scratch,
  ): Promise<void> {
    const dataset = await this.datasets.get(job, datasetId);
    if (dataset.summary.measurements === 0) {
      throw new InputError(`no file of the dataset ${dataset.name} could be read as a measurement`);
    }
    if (job.fresh) work.originals.push(await this.datasets.stageOriginals(job, dataset, scratch));
    await this.database.as(job, async (db) => {
      const rows = await db.dataFile.findMany({ where: { datasetId }, orderBy: { id: 'asc' } });
      for (const { id, name, kind, problem, warnings } of rows.map(asDataFile)) {
        if (problem) work.warnings.push(unreadWarning(kind === 'refused', problem));
        else if (kind === 'manifest')
          work.warnings.push(...warnings.map((one) => ({ file: name, ...one })));
        else if (!job.fresh) work.measurements.push((await stageParsed(db, id, scratch)).path);
      }
    });
  }
}

import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import type { Caller } from '../access/caller.js';
import { Database } from '../database/database.js';
import { found } from '../errors.js';
import type { StoredModel } from '../jobs/job.js';
import { Jobs } from '../jobs/jobs.js';
import { definitionOf, Models } from '../jobs/models.js';
import { Sandbox } from '../sandbox/sandbox.js';
import { Blobs } from '../storage/blobs.js';
import { namedFile, Scratch } from '../storage/scratch.js';
import { Quotas } from '../tenancy/quotas.js';
import { chainOf } from './chain.js';
import { pathOf } from './libraries.js';
import {
  DATASHEET_SUFFIX,
  type Manifest,
  MANIFEST_FILE,
  MANIFEST_FORMAT_VERSION,
  type ReleasedModel,
  signatureOf,
} from './manifest.js';
import type { ReleaseName } from './releases.js';

export interface Selection {
  /** Every model of each of these. */
  jobIds: string[];
  modelIds: string[];
}

/** Gathers models into the files and the manifest of a release. */
@Injectable()
export class Assembly {
  constructor(
    private readonly database: Database,
    private readonly blobs: Blobs,
    private readonly sandbox: Sandbox,
    private readonly jobs: Jobs,
    private readonly quotas: Quotas,
    private readonly models: Models,
  ) {}

  async select(caller: Caller, { jobIds, modelIds }: Selection): Promise<StoredModel[]> {
    const models = await this.models.ofJobs(caller, jobIds);
    for (const id of jobIds) {
      const { status, method } = await this.jobs.get(caller, id);
      if (status !== 'succeeded')
        throw new InputError(`job ${id} has not succeeded: it is ${status}`);
      if (!models.some(({ jobId }) => jobId === id))
        throw new InputError(`job ${id} (${method}) made no model`);
    }
    for (const id of modelIds) {
      if (!models.some((model) => model.id === id)) models.push(await this.models.get(caller, id));
    }
    if (models.length === 0) throw new InputError('a release needs a job or a model');
    return models;
  }

  /** Its gates are yet to be judged. */
  async assemble(
    caller: Caller,
    name: ReleaseName,
    stored: readonly StoredModel[],
    notes: string,
  ): Promise<Manifest> {
    const [library, include] = [pathOf(name), `${name.library}.inc`];
    const cards = stored.flatMap(({ files }) => files);
    checkNamesDiffer(stored);
    const made = await Scratch.during(async (scratch) => {
      const pathTo = async ({ sha256 }: { sha256: string }): Promise<string> =>
        (await this.blobs.stage(caller, sha256, scratch)).path;
      const models = [];
      for (const model of stored) {
        const spice = found(
          model.files.find((file) => file.name === `${model.name}.lib`),
          'card',
        );
        models.push({
          model: released(model),
          definitionPath: await pathTo(definitionOf(model)),
          spicePath: await pathTo(spice),
        });
      }
      const files = await this.sandbox.inTurn(
        'assemble',
        { release: `${library}@${name.version}`, include, models },
        scratch,
      );
      await this.quotas.reserveStorage(caller, files);
      await this.blobs.put(caller, files);
      return files;
    });
    return {
      formatVersion: MANIFEST_FORMAT_VERSION,
      library,
      version: name.version,
      notes,
      include,
      models: stored.map(released),
      files: [...made, ...cards].map(namedFile),
      gates: [],
      waivers: [],
      drafted: signatureOf(caller),
      chain: await this.database.as(caller, (db) =>
        chainOf(
          db,
          stored.map(({ jobId }) => jobId),
        ),
      ),
    };
  }
}

function released({ organisationId, createdAt, files, ...facts }: StoredModel): ReleasedModel {
  return { ...facts, files: files.map((file) => file.name) };
}

/** Letter case is ignored, as some file systems ignore it. */
function checkNamesDiffer(models: readonly StoredModel[]): void {
  const taken = new Set([MANIFEST_FILE]);
  for (const { name, files } of models) {
    for (const file of [
      ...files.map((one) => one.name),
      ...Object.values(DATASHEET_SUFFIX).map((suffix) => name + suffix),
    ]) {
      if (taken.has(file.toLowerCase())) {
        throw new InputError(
          `two of the models have a file ${file}; choose one of them, or give their devices different names`,
        );
      }
      taken.add(file.toLowerCase());
    }
  }
}

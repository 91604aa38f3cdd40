import { Injectable } from '@nestjs/common';
import { MODEL_FILE_SUFFIX } from 'pinchoff/circuit';
import type { Caller } from '../access/caller.js';
import { Database, type Tenant } from '../database/database.js';
import { found } from '../errors.js';
import { mapPage, newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import type { NamedFile } from '../storage/scratch.js';
import { asModel, type StoredModel } from './job.js';

export interface ModelQuery extends PageRequest {
  jobId?: string;
  projectId?: string;
  device?: string;
}

/** The file that holds the model itself, from which its cards were written. */
export function definitionOf({ name, files }: Pick<StoredModel, 'name' | 'files'>): NamedFile {
  return found(
    files.find((file) => file.name === name + MODEL_FILE_SUFFIX),
    'model file',
  );
}

@Injectable()
export class Models {
  constructor(private readonly database: Database) {}

  async get(tenant: Tenant, id: string): Promise<StoredModel> {
    return asModel(
      found(await this.database.as(tenant, (db) => db.model.findFirst({ where: { id } })), 'model'),
    );
  }

  async ofJobs(tenant: Tenant, jobIds: readonly string[]): Promise<StoredModel[]> {
    const rows = await this.database.as(tenant, (db) =>
      db.model.findMany({ where: { jobId: { in: [...jobIds] } }, orderBy: { id: 'asc' } }),
    );
    return rows.map(asModel);
  }

  async list(caller: Caller, request: ModelQuery): Promise<Page<StoredModel>> {
    const { jobId, projectId, device } = request;
    const query = newestFirst(request, { jobId, device, ...(projectId && { job: { projectId } }) });
    return mapPage(
      pageOf(await this.database.as(caller, (db) => db.model.findMany(query)), request),
      asModel,
    );
  }
}

import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import type { Correction, Source } from 'pinchoff/formats';
import type { Caller } from '../access/caller.js';
import { Database, type Tenant } from '../database/database.js';
import { found } from '../errors.js';
import { mapPage, newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { Sandbox } from '../sandbox/sandbox.js';
import { Blobs } from '../storage/blobs.js';
import { Scratch } from '../storage/scratch.js';
import { Quotas } from '../tenancy/quotas.js';
import { Projects } from './projects.js';
import type { ReadRequest } from './read.routine.js';
import type { ReadFile } from './reading.js';
import { asDataset, type DataFile, type Dataset, storeDataset } from './store-dataset.js';

export type Upload = Dataset & { files: DataFile[] };

export interface Destination {
  project: string;
  name?: string;
}

@Injectable()
export class Datasets {
  constructor(
    private readonly database: Database,
    private readonly blobs: Blobs,
    private readonly sandbox: Sandbox,
    private readonly projects: Projects,
    private readonly quotas: Quotas,
  ) {}

  upload(caller: Caller, destination: Destination, sources: Source[]): Promise<Upload> {
    return Scratch.during(async (scratch) =>
      this.save(caller, destination, await this.read(caller, sources, scratch)),
    );
  }

  /** The slow half of an upload, which holds no transaction: parses, and keeps every byte. */
  async read(caller: Caller, sources: Source[], scratch: Scratch): Promise<ReadFile[]> {
    const files = await this.sandbox.inTurn('read', { sources, corrections: [] }, scratch);
    if (files.length === 0) throw new InputError('the upload holds no files');
    const originals = files.map(({ original }) => original);
    await this.quotas.reserveStorage(caller, originals);
    await this.blobs.put(caller, originals);
    return files;
  }

  save(caller: Caller, { project, name }: Destination, files: ReadFile[]): Promise<Upload> {
    return this.database.as(caller, async (db) => {
      const { id: projectId } = await this.projects.ensure(caller, project);
      return storeDataset(db, caller, { projectId, name: name ?? nameFor(files), files });
    });
  }

  /** Jobs may have used the dataset, so the corrected labels go into a new one. */
  correct(caller: Caller, id: string, changes: Correction[]): Promise<Upload> {
    return Scratch.during(async (scratch) => {
      const parent = await this.get(caller, id);
      const originals = await this.stageOriginals(caller, parent, scratch);
      const byFile = new Map<string, Correction>();
      for (const row of [...parent.corrections, ...changes]) {
        byFile.set(row.file, { ...byFile.get(row.file), ...row });
      }
      const corrections = [...byFile.values()];
      const files = await this.sandbox.inTurn('read', { ...originals, corrections }, scratch);
      // A file that is over a limit which has since been lowered is kept without its bytes.
      await this.blobs.put(
        caller,
        files.flatMap(({ original }) => (original.size === 0 ? original : [])),
      );
      const { projectId, name } = parent;
      return this.database.as(caller, (db) =>
        storeDataset(db, caller, { projectId, name, files, corrections, parentIds: [id] }),
      );
    });
  }

  /** What it takes to read a dataset again from its original bytes. */
  async stageOriginals(
    tenant: Tenant,
    { id, corrections }: Dataset,
    scratch: Scratch,
  ): Promise<ReadRequest> {
    const files = await this.database.as(tenant, (db) =>
      db.dataFile.findMany({
        where: { datasetId: id },
        select: { name: true, sha256: true },
        orderBy: { id: 'asc' },
      }),
    );
    const sources = [];
    for (const { name, sha256 } of files) {
      sources.push({ name, path: (await this.blobs.stage(tenant, sha256, scratch)).path });
    }
    return { sources, corrections, unpacked: true };
  }

  async get(tenant: Tenant, id: string): Promise<Dataset> {
    return found((await this.many(tenant, [id])).at(0), 'dataset');
  }

  async many(tenant: Tenant, ids: readonly string[]): Promise<Dataset[]> {
    const rows = await this.database.as(tenant, (db) =>
      db.dataset.findMany({ where: { id: { in: [...ids] } } }),
    );
    return rows.map(asDataset);
  }

  async list(
    caller: Caller,
    request: PageRequest & { projectId?: string; jobId?: string },
  ): Promise<Page<Dataset>> {
    const query = newestFirst(request, { projectId: request.projectId, jobId: request.jobId });
    return mapPage(
      pageOf(await this.database.as(caller, (db) => db.dataset.findMany(query)), request),
      asDataset,
    );
  }
}

function nameFor(files: readonly ReadFile[]): string {
  const tops = [...new Set(files.map(({ original }) => original.name.split('/')[0]))];
  return tops.length === 1 ? tops[0] : `${files.length} files`;
}

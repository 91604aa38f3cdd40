import { open } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { InputError } from 'pinchoff/core';
import type { Caller } from '../access/caller.js';
import { record } from '../audit/record.js';
import { Database } from '../database/database.js';
import { found } from '../errors.js';
import { mapPage, oldestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { Sandbox } from '../sandbox/sandbox.js';
import { Blobs, type Download } from '../storage/blobs.js';
import { Scratch } from '../storage/scratch.js';
import { Datasets } from './datasets.js';
import { stageParsed } from './parsed-data.js';
import type { PresentRequest } from './present.routine.js';
import type { FileKind } from './reading.js';
import { asDataFile, type DataFile } from './store-dataset.js';

export interface FileQuery extends PageRequest {
  kind?: FileKind;
  device?: string;
  role?: string;
}

@Injectable()
export class DataFiles {
  constructor(
    private readonly database: Database,
    private readonly blobs: Blobs,
    private readonly sandbox: Sandbox,
    private readonly datasets: Datasets,
  ) {}

  list(caller: Caller, datasetId: string, query: FileQuery): Promise<Page<DataFile>> {
    const { kind, device, role } = query;
    return this.database.as(caller, async (db) => {
      await this.datasets.get(caller, datasetId);
      const rows = await db.dataFile.findMany(
        oldestFirst(query, { datasetId, kind, device, role }),
      );
      return mapPage(pageOf(rows, query), asDataFile);
    });
  }

  async get(caller: Caller, id: string): Promise<DataFile> {
    return asDataFile(
      found(
        await this.database.as(caller, (db) => db.dataFile.findFirst({ where: { id } })),
        'file',
      ),
    );
  }

  async original(caller: Caller, id: string): Promise<Download> {
    const file = await this.get(caller, id);
    await this.database.as(caller, (db) =>
      record(db, caller, 'file.downloaded', file.name, { id }),
    );
    return this.blobs.download(caller, file.name, file);
  }

  async converted(caller: Caller, id: string, format: PresentRequest['format']): Promise<Download> {
    const file = await this.get(caller, id);
    if (file.kind !== 'measurement') throw new InputError('not a measurement', { file: file.name });
    return Scratch.during(async (scratch) => {
      const parsed = await this.database.as(caller, async (db) => {
        await record(db, caller, 'file.downloaded', file.name, { id, format });
        return stageParsed(db, id, scratch);
      });
      const { path, ...made } = await this.sandbox.inTurn(
        'present',
        { path: parsed.path, format },
        scratch,
      );
      // An open file outlives its folder.
      return { ...made, body: (await open(path)).createReadStream(), immutable: false };
    });
  }
}

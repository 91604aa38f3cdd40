import { Injectable } from '@nestjs/common';
import type { Reader } from '../access/caller.js';
import { Batcher } from '../batcher.js';
import { Database, type Tenant } from '../database/database.js';
import { entryOf } from './record.js';

type Entry = ReturnType<typeof entryOf>;

/** Notes downloads in their owner's audit log, many to a transaction. */
@Injectable()
export class DownloadLog {
  private readonly entries = new Batcher<Entry, undefined>(async (data) => {
    await this.database.apart(data[0], (db) => db.auditEntry.createMany({ data }));
    return [];
  });

  constructor(private readonly database: Database) {}

  /** Ends when the entry is committed, so that no download goes unnoted. */
  note({ organisationId }: Tenant, reader: Reader, release: string, file: string): Promise<void> {
    const actor = { organisationId, email: reader.email };
    const detail = { file, organisation: reader.organisation };
    return this.entries.add(organisationId, entryOf(actor, 'release.downloaded', release, detail));
  }
}

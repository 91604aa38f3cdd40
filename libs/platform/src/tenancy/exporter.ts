import { Injectable } from '@nestjs/common';
import type pg from 'pg';
import { PRODUCT_VERSION } from 'pinchoff/core';
import type { Caller } from '../access/caller.js';
import { Counters } from '../access/counters.js';
import { record } from '../audit/record.js';
import { type Entry, readOnce, storedEntry, tarOf, textEntry } from '../backup/archive.js';
import { batchesOf, beginSnapshot } from '../backup/snapshot.js';
import { connectTo } from '../database/connection.js';
import { Database } from '../database/database.js';
import { Settings } from '../settings.js';
import type { Download } from '../storage/blobs.js';
import { FileStore } from '../storage/file-store.js';
import { Scratch, type StagedFile } from '../storage/scratch.js';

const EXPORT_FORMAT_VERSION = 1;
const MOST_EXPORTS_AN_HOUR = 10;

const RECORDS = `AuditEntry DataFile Dataset Delivery Grant Invitation Job Library Member Model
  Project Release Tag Token Webhook`.split(/\s+/);

const FILES = `
  SELECT 'datasets/' || "datasetId" || '/' || name AS name, sha256 FROM "DataFile"
  UNION ALL
  SELECT 'jobs/' || id || '/' || (file ->> 'name'), file ->> 'sha256'
  FROM "Job", jsonb_array_elements(outcome -> 'files') file
  UNION ALL
  SELECT 'releases/' || split_part(manifest ->> 'library', '/', 2) || '/' || version || '/' || (file ->> 'name'),
    file ->> 'sha256'
  FROM "Release", jsonb_array_elements(manifest -> 'files' || coalesce("manifestFile", '[]')) file
  WHERE "organisationId" = current_tenant()`;

interface Contents {
  records: StagedFile[];
  files: { name: string; sha256: string }[];
}

/** Everything that an organisation has: its files under their names, and its records without secrets. */
@Injectable()
export class Exporter {
  constructor(
    private readonly database: Database,
    private readonly store: FileStore,
    private readonly counters: Counters,
    private readonly settings: Settings,
  ) {}

  async export(caller: Caller): Promise<Download> {
    const { organisation, organisationId } = caller;
    const what = `over the limit of ${MOST_EXPORTS_AN_HOUR} exports an hour`;
    await this.counters.throttle(`export ${organisationId}`, MOST_EXPORTS_AN_HOUR, 3600, what);
    await this.database.as(caller, (db) =>
      record(db, caller, 'organisation.exported', organisation),
    );
    const body = tarOf((add) => Scratch.during((scratch) => this.write(caller, scratch, add)));
    return { name: `${organisation}.tar.gz`, body, immutable: false };
  }

  private async write(
    caller: Caller,
    scratch: Scratch,
    add: (entry: Entry) => Promise<void>,
  ): Promise<void> {
    // Read to the disk first, so that a slow download holds no connection to the database.
    const client = await connectTo(this.settings.databaseUrl);
    const { records, files } = await contentsOf(client, caller, scratch).finally(() =>
      client.end(),
    );
    for (const { name, size, path } of records) {
      await add({ name, size, body: readOnce(path) });
    }
    const [taken, lost] = [new Set<string>(), [] as string[]];
    for (const file of files) {
      const name = freeName(file.name, taken);
      const entry = await storedEntry(this.store, caller, { ...file, name }, scratch);
      if (entry) await add(entry);
      else lost.push(name);
    }
    const about = {
      formatVersion: EXPORT_FORMAT_VERSION,
      version: PRODUCT_VERSION,
      organisation: caller.organisation,
      lost,
    };
    await add(textEntry('export.json', JSON.stringify(about, null, 2)));
  }
}

async function contentsOf(client: pg.Client, caller: Caller, scratch: Scratch): Promise<Contents> {
  await beginSnapshot(client);
  await client.query(
    `SELECT set_config('role', 'pinchoff_tenant', true), set_config('app.tenant', $1, true)`,
    [caller.organisationId],
  );
  const records = [];
  for (const table of RECORDS) {
    // The policies also show what others share with this tenant, which is not its data.
    const query = `SELECT (to_jsonb(t) - 'hash' - 'secret')::text FROM "${table}" t
      WHERE "organisationId" = current_tenant()`;
    records.push({
      name: `records/${table}.jsonl`,
      ...(await scratch.receive(batchesOf(client, query))),
    });
  }
  return { records, files: (await client.query<Contents['files'][number]>(FILES)).rows };
}

/** A user's file name neither leads out of the folder, nor overwrites another when it is unpacked. */
function freeName(given: string, taken: Set<string>): string {
  const safe = given
    .split(/[\\/]+/)
    .map((part) => (/^\.*$/.test(part) ? '_' : part))
    .join('/');
  let name = safe;
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${safe}~${copy}`;
  taken.add(name.toLowerCase());
  return name;
}

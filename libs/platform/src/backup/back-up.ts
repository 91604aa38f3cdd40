import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { InputError, PRODUCT_VERSION } from 'pinchoff/core';
import type { z } from 'zod';
import { connectTo } from '../database/connection.js';
import { appliedMigrations } from '../database/migrate.js';
import type { Settings } from '../settings.js';
import { COLLECTION_LOCK } from '../storage/collector.js';
import { FileStore } from '../storage/file-store.js';
import { Scratch } from '../storage/scratch.js';
import { type Entry, storedEntry, tarOf, textEntry } from './archive.js';
import {
  BACKUP_FORMAT_VERSION,
  BACKUP_HEADER,
  type backupHeader,
  type BackupTotals,
  fileEntry,
  tableEntry,
} from './format.js';
import { batchesOf, beginSnapshot, tablesOf } from './snapshot.js';

export interface Backup extends BackupTotals {
  /** Files that rows name, but that the store has lost or damaged. */
  lost: string[];
}

type Add = (entry: Entry) => Promise<void>;

/** The whole installation as it is at one moment, also while it serves. Nothing is migrated. */
export async function backUp(settings: Settings, path: string): Promise<Backup> {
  const client = await connectTo(settings.databaseUrl);
  const partial = `${path}.${randomUUID()}.partial`;
  const backup: Backup = { rows: 0, files: 0, lost: [] };
  try {
    await client.query('SELECT pg_advisory_lock_shared($1)', [COLLECTION_LOCK]);
    await beginSnapshot(client);
    // An error, and not an empty backup, if a policy would hide rows from this user.
    await client.query('SET LOCAL row_security = off');
    const tables = await tablesOf(client);
    if (!tables.includes('Organisation')) throw new InputError('the database holds no Pinchoff');
    const archive = tarOf(async (add) => {
      await add(textEntry(BACKUP_HEADER, JSON.stringify(await headerOf(client))));
      for (const table of tables) backup.rows += await addTable(client, table, add);
      Object.assign(backup, await addFiles(client, new FileStore(settings), add));
    });
    await pipeline(archive, createWriteStream(partial, { mode: 0o600, flush: true }));
    await rename(partial, path);
    return backup;
  } finally {
    await rm(partial, { force: true });
    await client.end();
  }
}

async function headerOf(client: pg.Client): Promise<z.output<typeof backupHeader>> {
  return {
    formatVersion: BACKUP_FORMAT_VERSION,
    version: PRODUCT_VERSION,
    createdAt: new Date().toISOString(),
    migrations: (await appliedMigrations(client)).map(({ name }) => name),
  };
}

async function addTable(client: pg.Client, table: string, add: Add): Promise<number> {
  const query = `SELECT to_jsonb(t)::text FROM ${client.escapeIdentifier(table)} t`;
  let [batches, rows] = [0, 0];
  for await (const lines of batchesOf(client, query)) {
    await add(textEntry(tableEntry(table, batches++), lines));
    rows += lines.toString('latin1').split('\n').length - 1;
  }
  return rows;
}

function addFiles(client: pg.Client, store: FileStore, add: Add): Promise<Omit<Backup, 'rows'>> {
  const query = `SELECT id || ' ' || sha256 FROM "Organisation", referenced_blobs(id)`;
  return Scratch.during(async (scratch) => {
    const done = { files: 0, lost: [] as string[] };
    for await (const lines of batchesOf(client, query)) {
      for (const line of lines.toString().trimEnd().split('\n')) {
        const [organisationId, sha256] = line.split(' ');
        const name = fileEntry(organisationId, sha256);
        const entry = await storedEntry(store, { organisationId }, { name, sha256 }, scratch);
        if (entry) await add(entry).then(() => done.files++);
        else done.lost.push(name);
      }
    }
    return done;
  });
}

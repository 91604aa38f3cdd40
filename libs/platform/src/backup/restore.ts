import { rm } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type pg from 'pg';
import { InputError, messageOf, quote } from 'pinchoff/core';
import { connectTo } from '../database/connection.js';
import { migrate, migrationNames } from '../database/migrate.js';
import type { Settings } from '../settings.js';
import { FileStore } from '../storage/file-store.js';
import { Scratch } from '../storage/scratch.js';
import { entriesOf, type Entry } from './archive.js';
import {
  BACKUP_FORMAT_VERSION,
  BACKUP_HEADER,
  backupHeader,
  type BackupTotals,
  FILE_ENTRY,
  TABLE_ENTRY,
} from './format.js';
import { tablesOf } from './snapshot.js';

/**
 * Into an installation that has never been started: builds the backup's own schema, fills it in one
 * transaction, and then migrates it as any older database.
 */
export async function restore(settings: Settings, path: string): Promise<BackupTotals> {
  const migrations = await checkBackup(path);
  const client = await connectTo(settings.databaseUrl);
  try {
    await requireEmpty(client);
    await migrate(settings.databaseUrl, migrations);
    await client.query('BEGIN');
    const totals = await withoutForeignKeys(client, () =>
      Scratch.during((scratch) => load(path, client, new FileStore(settings), scratch)),
    );
    await client.query('COMMIT');
    await migrate(settings.databaseUrl);
    await client.query('ANALYZE');
    return totals;
  } finally {
    await client.end();
  }
}

/** Reads it to its end before anything is written, and gives its migrations. */
async function checkBackup(file: string): Promise<string[]> {
  let header: unknown;
  try {
    for await (const { name, body } of entriesOf(file)) {
      const content = Readable.from(body);
      if (name === BACKUP_HEADER) header = JSON.parse(await text(content));
      else await content.forEach(() => undefined);
    }
  } catch (error) {
    if (error instanceof Error && 'syscall' in error) throw error;
    throw new InputError(`damaged, cut short, or no backup: ${messageOf(error)}`, { file });
  }
  const { data } = backupHeader.safeParse(header);
  if (!data) throw new InputError('not a backup of Pinchoff', { file });
  const known = await migrationNames();
  if (
    data.formatVersion > BACKUP_FORMAT_VERSION ||
    data.migrations.some((name) => !known.includes(name))
  ) {
    throw new InputError(`made by a later Pinchoff, ${quote(data.version)}`, { file });
  }
  return data.migrations;
}

async function requireEmpty(client: pg.Client): Promise<void> {
  if (!(await tablesOf(client)).includes('User')) return;
  if ((await client.query('SELECT FROM "User" LIMIT 1')).rowCount === 0) return;
  throw new InputError('this installation holds data; restore into a new folder or database');
}

/** So that rows can come in any order. Putting the keys back checks every one. */
async function withoutForeignKeys<T>(client: pg.Client, work: () => Promise<T>): Promise<T> {
  const { rows: keys } = await client.query<{ drop: string; add: string }>(
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
       format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
     FROM pg_constraint WHERE contype = 'f' AND connamespace = current_schema()::regnamespace
     ORDER BY oid`,
  );
  for (const { drop } of keys) await client.query(drop);
  const result = await work();
  for (const { add } of keys) await client.query(add);
  return result;
}

async function load(
  file: string,
  client: pg.Client,
  store: FileStore,
  scratch: Scratch,
): Promise<BackupTotals> {
  const tables = await tablesOf(client);
  const totals = { rows: 0, files: 0 };
  for await (const { name, body } of entriesOf(file)) {
    const [, table = ''] = TABLE_ENTRY.exec(name) ?? [];
    if (tables.includes(table)) {
      totals.rows += await insert(client, table, body);
      continue;
    }
    const staged = await scratch.receive(body);
    const [, organisationId = '', sha256 = ''] = FILE_ENTRY.exec(name) ?? [];
    if (staged.sha256 === sha256) {
      await store.put({ organisationId }, staged);
      totals.files++;
    } else if (name !== BACKUP_HEADER) {
      throw new InputError(`${quote(name)} is damaged, or no part of a backup`, { file });
    }
    await rm(staged.path);
  }
  return totals;
}

async function insert(client: pg.Client, name: string, lines: Entry['body']): Promise<number> {
  const table = client.escapeIdentifier(name);
  // Joined as text, so that no number passes through a double.
  const rows = `[${(await text(Readable.from(lines))).trimEnd().replaceAll('\n', ',')}]`;
  const { rowCount } = await client.query(
    `INSERT INTO ${table} SELECT * FROM jsonb_populate_recordset(null::${table}, $1)`,
    [rows],
  );
  return rowCount ?? 0;
}

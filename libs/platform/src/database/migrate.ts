import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type pg from 'pg';
import { InputError } from 'pinchoff/core';
import { PACKAGE_ROOT } from '../package-root.js';
import { connectTo } from './connection.js';

const MIGRATIONS_FOLDER: string = join(PACKAGE_ROOT, 'prisma', 'migrations');

// Prisma's own lock and ledger, so that `prisma migrate deploy` can be used instead.
const PRISMA_LOCK = 72707369;
const LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY,
  checksum varchar(64) NOT NULL,
  finished_at timestamptz,
  migration_name varchar(255) NOT NULL,
  logs text,
  rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(),
  applied_steps_count integer NOT NULL DEFAULT 0
)`;

/** Applies the migrations that the database lacks, each whole or not at all; or only those given. */
export async function migrate(databaseUrl: string, only?: readonly string[]): Promise<void> {
  const client = await connectTo(databaseUrl);
  try {
    await client.query('SELECT pg_advisory_lock($1)', [PRISMA_LOCK]);
    await client.query(LEDGER);
    const rows = await appliedMigrations(client);
    const names = only ?? (await migrationNames());
    const unknown = rows.find(({ name }) => !names.includes(name));
    if (unknown) throw new InputError(`the database is of a later version: it has ${unknown.name}`);
    for (const name of names) {
      await apply(client, name, rows.find((row) => row.name === name)?.checksum);
    }
  } finally {
    await client.end();
  }
}

export async function appliedMigrations(
  client: pg.Client,
): Promise<{ name: string; checksum: string }[]> {
  const { rows } = await client.query<{ name: string; checksum: string }>(
    `SELECT migration_name AS name, checksum FROM _prisma_migrations
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY migration_name`,
  );
  return rows;
}

export async function migrationNames(): Promise<string[]> {
  const entries = await readdir(MIGRATIONS_FOLDER, { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
}

async function apply(client: pg.Client, name: string, appliedChecksum?: string): Promise<void> {
  const script = await readFile(join(MIGRATIONS_FOLDER, name, 'migration.sql'), 'utf8');
  const checksum = createHash('sha256').update(script).digest('hex');
  if (appliedChecksum === checksum) return;
  if (appliedChecksum) throw new Error(`migration ${name} has changed since it was applied`);
  await client.query('BEGIN');
  await client.query(script);
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, now(), 1)`,
    [randomUUID(), checksum, name],
  );
  await client.query('COMMIT');
}

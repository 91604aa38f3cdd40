import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from 'pinchoff/core';
import { backUp, restore, runningPostgres, Settings, startPostgres } from 'pinchoff/platform';
import { Failure } from '../exit.js';
import { print } from '../terminal.js';

interface Flags {
  data?: string;
  json?: boolean;
}

export async function backup(file: string, flags: Flags): Promise<void> {
  const { PINCHOFF_DATA: data, DATABASE_URL: external } = settingsOf(flags).env;
  if (!external && !existsSync(join(data, 'postgres', 'cluster'))) {
    throw new InputError(`there is no installation in ${data}; give --data, or set DATABASE_URL`);
  }
  const saved = await withDatabase(flags, (settings) => backUp(settings, file));
  print(saved, flags, `Saved ${saved.rows} rows and ${saved.files} files to ${file}`);
  if (saved.lost.length > 0) {
    throw new Failure(`the store has lost or damaged these files:\n${saved.lost.join('\n')}`);
  }
}

export async function restoreBackup(file: string, flags: Flags): Promise<void> {
  const loaded = await withDatabase(flags, (settings) => restore(settings, file));
  print(loaded, flags, `Restored ${loaded.rows} rows and ${loaded.files} files`);
}

function settingsOf({ data }: Flags, databaseUrl = process.env.DATABASE_URL): Settings {
  const { env } = process;
  return new Settings({
    ...env,
    PINCHOFF_DATA: data ?? env.PINCHOFF_DATA,
    DATABASE_URL: databaseUrl,
  });
}

/** The embedded Postgres is started for the while, unless a server has it running. */
async function withDatabase<T>(flags: Flags, work: (settings: Settings) => Promise<T>): Promise<T> {
  const { PINCHOFF_DATA: data, DATABASE_URL: external } = settingsOf(flags).env;
  const url = external ?? (await runningPostgres(join(data, 'postgres')));
  if (url) return work(settingsOf(flags, url));
  await mkdir(data, { recursive: true, mode: 0o700 });
  const postgres = await startPostgres(join(data, 'postgres'));
  return work(settingsOf(flags, postgres.url)).finally(postgres.stop);
}

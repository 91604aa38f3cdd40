import { randomUUID } from 'node:crypto';
import { copyFile, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import type { ObjectStore } from './object-store.js';
import type { Staged } from './scratch.js';

export class FolderStore implements ObjectStore {
  constructor(private readonly folder: string) {}

  /** Flushed before it returns, because a row that names the file is committed next. */
  async put(key: string, { path }: Staged): Promise<void> {
    const target = join(this.folder, key);
    const partial = `${target}.${randomUUID()}.partial`;
    await mkdir(dirname(target), { recursive: true, mode: 0o700 });
    await copyFile(path, partial);
    await flush(partial);
    await rename(partial, target);
    await flush(dirname(target));
  }

  async get(key: string): Promise<Readable | undefined> {
    return (await open(join(this.folder, key)).catch(ifAbsent))?.createReadStream();
  }

  /** With what an interrupted `put` has left of it. */
  async remove(key: string): Promise<void> {
    const folder = dirname(join(this.folder, key));
    for (const name of (await readdir(folder).catch(ifAbsent)) ?? []) {
      if (name.startsWith(basename(key))) await rm(join(folder, name), { force: true });
    }
  }

  async check(): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
  }
}

function ifAbsent(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
  throw error;
}

async function flush(path: string): Promise<void> {
  const handle = await open(path);
  await handle.sync().finally(() => handle.close());
}

import { createHash, randomUUID } from 'node:crypto';
import { closeSync, createWriteStream, openSync, readFileSync, writeFileSync } from 'node:fs';
import { lstat, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { pack, unpack } from './packing.js';

export interface Digest {
  sha256: string;
  size: number;
}

/** Bytes on the local disk, on their way to or from storage. */
export interface Staged extends Digest {
  path: string;
}

export interface NamedFile extends Digest {
  name: string;
}

export type StagedFile = Staged & NamedFile;

export function namedFile({ name, sha256, size }: NamedFile): NamedFile {
  return { name, sha256, size };
}

export function readPacked(path: string): unknown {
  return unpack(readFileSync(path));
}

const PREFIX = 'pinchoff-scratch-';

/** A private folder through which bulk data passes, under names that no user chose. */
export class Scratch {
  constructor(readonly folder: string) {}

  static async during<T>(work: (scratch: Scratch) => Promise<T>): Promise<T> {
    const folder = await mkdtemp(join(tmpdir(), PREFIX));
    try {
      return await work(new Scratch(folder));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** Removes this user's folders that a killed process has left, and none has touched since. */
  static async removeIdle(since: Date, parent: string = tmpdir()): Promise<void> {
    for (const name of await readdir(parent)) {
      if (!name.startsWith(PREFIX)) continue;
      const folder = join(parent, name);
      // Its process may be removing it just now.
      const found = await lstat(folder).catch(() => undefined);
      if (found && found.uid === process.getuid?.() && found.mtime < since) {
        await rm(folder, { recursive: true, force: true });
      }
    }
  }

  async receive(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<Staged> {
    const [path, hash] = [this.newPath(), createHash('sha256')];
    let size = 0;
    await pipeline(async function* () {
      for await (const chunk of chunks) {
        hash.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }, createWriteStream(path));
    return { path, size, sha256: hash.digest('hex') };
  }

  /** Blocks, and so is for the sandbox, where a checkpoint is written from inside a loop. */
  write(content: string | readonly Uint8Array[]): Staged {
    const chunks = typeof content === 'string' ? [Buffer.from(content)] : content;
    const [path, hash] = [this.newPath(), createHash('sha256')];
    const file = openSync(path, 'w');
    let size = 0;
    try {
      for (const chunk of chunks) {
        writeFileSync(file, chunk);
        hash.update(chunk);
        size += chunk.length;
      }
    } finally {
      closeSync(file);
    }
    return { path, size, sha256: hash.digest('hex') };
  }

  writePacked(value: unknown): Staged {
    return this.write(pack(value));
  }

  private newPath(): string {
    return join(this.folder, randomUUID());
  }
}

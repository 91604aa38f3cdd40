import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import type { Tenant } from '../database/database.js';
import { PlatformError } from '../errors.js';
import { Settings } from '../settings.js';
import { FolderStore } from './folder-store.js';
import type { ObjectStore } from './object-store.js';
import type { Digest, Scratch, Staged } from './scratch.js';

/** A file to send to a caller. */
export interface Download {
  name: string;
  sha256: string;
  size: number;
  body: Buffer | Readable;
  /** Whether its address will always give these bytes. */
  immutable: boolean;
}

const LARGEST_CACHED = 4 * 2 ** 20;
const CACHE_BYTES = 64 * 2 ** 20;
const PARALLEL_PUTS = 8;

/** Files by SHA-256, apart for each tenant. Every read is checked against its hash. */
@Injectable()
export class Blobs {
  private readonly store: Promise<ObjectStore>;
  private readonly cache = new Map<string, Buffer>();
  private cachedBytes = 0;

  constructor({ env }: Settings) {
    const bucket = env.PINCHOFF_S3_BUCKET;
    // The SDK is slow to load, and an embedded installation never needs it.
    this.store = bucket
      ? import('./s3-store.js').then(({ S3Store }) => new S3Store(bucket, env))
      : Promise.resolve(new FolderStore(join(env.PINCHOFF_DATA, 'blobs')));
  }

  async check(): Promise<void> {
    await (await this.store).check();
  }

  async put(tenant: Tenant, files: readonly Staged[]): Promise<void> {
    const store = await this.store;
    const waiting = new Map(files.map((file) => [keyOf(tenant, file.sha256), file])).entries();
    const putAll = async (): Promise<void> => {
      for (const [key, file] of waiting) await store.put(key, file).catch(unavailable);
    };
    await Promise.all(Array.from({ length: PARALLEL_PUTS }, putAll));
  }

  async stage(tenant: Tenant, sha256: string, scratch: Scratch): Promise<Staged> {
    return scratch.receive(await this.open(tenant, sha256));
  }

  async read(tenant: Tenant, sha256: string): Promise<Buffer> {
    const key = keyOf(tenant, sha256);
    const cached = this.cache.get(key);
    if (cached) return cached;
    const bytes = await buffer(await this.open(tenant, sha256));
    if (bytes.length <= LARGEST_CACHED) this.remember(key, bytes);
    return bytes;
  }

  async download(tenant: Tenant, name: string, { sha256, size }: Digest): Promise<Download> {
    const body = await (size > LARGEST_CACHED
      ? this.open(tenant, sha256)
      : this.read(tenant, sha256));
    return { name, sha256, size, body, immutable: true };
  }

  private async open(tenant: Tenant, sha256: string): Promise<Readable> {
    const source = await (await this.store).get(keyOf(tenant, sha256)).catch(unavailable);
    return Readable.from(verified(source, sha256)).once('close', () => source.destroy());
  }

  private remember(key: string, bytes: Buffer): void {
    if (this.cache.has(key)) return;
    this.cache.set(key, bytes);
    this.cachedBytes += bytes.length;
    for (const [oldest, { length }] of this.cache) {
      if (this.cachedBytes <= CACHE_BYTES) break;
      this.cache.delete(oldest);
      this.cachedBytes -= length;
    }
  }
}

function keyOf({ organisationId }: Tenant, sha256: string): string {
  return `${organisationId}/${sha256.slice(0, 2)}/${sha256}`;
}

function unavailable(cause: unknown): never {
  throw new PlatformError('unavailable', 'the file store is not available; try again', { cause });
}

/** Holds the last chunk back, so that damaged bytes never arrive as a whole file. */
async function* verified(source: AsyncIterable<Buffer>, sha256: string): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  let held: Buffer | undefined;
  for await (const chunk of source) {
    hash.update(chunk);
    if (held) yield held;
    held = chunk;
  }
  if (hash.digest('hex') !== sha256) {
    throw new PlatformError(
      'checksum-mismatch',
      `checksum mismatch: the stored file ${sha256} is damaged`,
    );
  }
  if (held) yield held;
}

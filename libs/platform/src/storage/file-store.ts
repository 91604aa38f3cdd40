import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { Tenant } from '../database/database.js';
import { PlatformError } from '../errors.js';
import { Settings } from '../settings.js';
import { FolderStore } from './folder-store.js';
import type { ObjectStore } from './object-store.js';
import type { Staged } from './scratch.js';

/** Bytes by SHA-256, apart for each tenant, in a folder or a bucket. Every read is checked. */
@Injectable()
export class FileStore {
  private readonly store: Promise<ObjectStore>;

  constructor({ env }: Settings) {
    const bucket = env.PINCHOFF_S3_BUCKET;
    // The SDK is slow to load, and an embedded installation never needs it.
    this.store = bucket
      ? import('./s3-store.js').then(({ S3Store }) => new S3Store(bucket, env))
      : Promise.resolve(new FolderStore(join(env.PINCHOFF_DATA, 'blobs')));
  }

  async check(): Promise<void> {
    await (await this.store).check().catch(unavailable);
  }

  async put(tenant: Tenant, file: Staged): Promise<void> {
    await (await this.store).put(keyOf(tenant, file.sha256), file).catch(unavailable);
  }

  async open(tenant: Tenant, sha256: string): Promise<Readable> {
    const source = await (await this.store).get(keyOf(tenant, sha256)).catch(unavailable);
    if (!source) throw lost(sha256, 'missing');
    return Readable.from(verified(source, sha256)).once('close', () => source.destroy());
  }

  async remove(tenant: Tenant, sha256: string): Promise<void> {
    await (await this.store).remove(keyOf(tenant, sha256)).catch(unavailable);
  }
}

export function keyOf({ organisationId }: Tenant, sha256: string): string {
  return `${organisationId}/${sha256.slice(0, 2)}/${sha256}`;
}

function unavailable(cause: unknown): never {
  throw new PlatformError('unavailable', 'the file store is not available; try again', { cause });
}

function lost(sha256: string, how: 'missing' | 'damaged'): PlatformError {
  return new PlatformError(
    'checksum-mismatch',
    `checksum mismatch: the stored file ${sha256} is ${how}`,
  );
}

/** Holds the last chunk back, so that damaged bytes never arrive as a whole file. */
async function* verified(source: AsyncIterable<Buffer>, sha256: string): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  let held: Buffer | undefined;
  try {
    for await (const chunk of source) {
      hash.update(chunk);
      if (held) yield held;
      held = chunk;
    }
  } catch (error) {
    unavailable(error);
  }
  if (hash.digest('hex') !== sha256) throw lost(sha256, 'damaged');
  if (held) yield held;
}

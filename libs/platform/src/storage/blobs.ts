import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import { Database, type Tenant, type Transaction } from '../database/database.js';
import { FileStore, keyOf } from './file-store.js';
import type { Digest, Scratch, Staged } from './scratch.js';

/** A file to send to a caller. One that is made as it is sent has no hash or size. */
export interface Download extends Partial<Digest> {
  name: string;
  body: Buffer | Readable;
  /** Whether its address will always give these bytes. */
  immutable: boolean;
}

const LARGEST_CACHED = 4 * 2 ** 20;
const CACHE_BYTES = 64 * 2 ** 20;
const PARALLEL_PUTS = 8;

/** The tenants' files. Each has a row, by which it is counted and collected. */
@Injectable()
export class Blobs {
  private readonly cache = new Map<string, Buffer>();
  private cachedBytes = 0;

  constructor(
    private readonly store: FileStore,
    private readonly database: Database,
  ) {}

  async put(tenant: Tenant, files: readonly Staged[]): Promise<void> {
    await enter(this.database.system, tenant, files);
    const waiting = distinct(files);
    const failures: unknown[] = [];
    const putAll = async (): Promise<void> => {
      for (let file; failures.length === 0 && (file = waiting.pop());) {
        await this.store.put(tenant, file).catch((error: unknown) => failures.push(error));
      }
    };
    // All must have ended before the caller hears of a failure, and removes the files.
    await Promise.all(Array.from({ length: PARALLEL_PUTS }, putAll));
    if (failures.length > 0) throw failures[0];
  }

  async stage(tenant: Tenant, sha256: string, scratch: Scratch): Promise<Staged> {
    return scratch.receive(await this.store.open(tenant, sha256));
  }

  async download(tenant: Tenant, name: string, { sha256, size }: Digest): Promise<Download> {
    const body = await (size > LARGEST_CACHED
      ? this.store.open(tenant, sha256)
      : this.read(tenant, sha256));
    return { name, sha256, size, body, immutable: true };
  }

  /** The same, if its bytes are in memory. */
  remembered(tenant: Tenant, name: string, { sha256, size }: Digest): Download | undefined {
    const body = this.cache.get(keyOf(tenant, sha256));
    return body && { name, sha256, size, body, immutable: true };
  }

  private async read(tenant: Tenant, sha256: string): Promise<Buffer> {
    const key = keyOf(tenant, sha256);
    const cached = this.cache.get(key);
    if (cached) return cached;
    const bytes = await buffer(await this.store.open(tenant, sha256));
    this.remember(key, bytes);
    return bytes;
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

/**
 * Makes or renews the rows of files that are about to be written, and gives the bytes that are new.
 * If the collector is removing one of them, this waits until it has.
 */
export async function enter(
  db: Transaction,
  { organisationId }: Tenant,
  files: readonly Digest[],
): Promise<number> {
  const rows = distinct(files);
  // In one order, so that two of these cannot wait for each other. A new row has no `xmax`.
  const [{ added }] = await db.$queryRaw<{ added: number }[]>`
    WITH entered AS (
      INSERT INTO "Blob" ("organisationId", sha256, size)
      SELECT ${organisationId}::uuid, sha256, size
      FROM unnest(${rows.map(({ sha256 }) => sha256)}::text[], ${rows.map(({ size }) => size)}::int8[])
        AS given (sha256, size)
      ORDER BY sha256
      ON CONFLICT ("organisationId", sha256) DO UPDATE SET "storedAt" = now()
      RETURNING size, xmax = 0 AS fresh)
    SELECT coalesce(sum(size) FILTER (WHERE fresh), 0)::float8 AS added FROM entered`;
  return added;
}

function distinct<File extends Digest>(files: readonly File[]): File[] {
  return [...new Map(files.map((file) => [file.sha256, file])).values()];
}

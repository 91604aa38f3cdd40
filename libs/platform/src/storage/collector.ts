import { Injectable } from '@nestjs/common';
import { Database, type Tenant } from '../database/database.js';
import { METRICS } from '../metrics.js';
import { FileStore } from './file-store.js';

/** A backup holds this advisory lock shared, so that what its snapshot names stays in the store. */
export const COLLECTION_LOCK = 7_046_246_330;

// Far longer than any request or job step takes between storing a file and naming it in a row.
const GRACE_HOURS = 24;
const BATCH = 500;

/**
 * Removes the files that no row names. A writer renews a file's row before it writes the bytes, and
 * the row stays locked here until the bytes are gone, so a file that is stored again is never lost.
 */
@Injectable()
export class Collector {
  constructor(
    private readonly database: Database,
    private readonly store: FileStore,
  ) {}

  async collect(): Promise<void> {
    for (const tenant of await this.database.system.blob.groupBy({ by: ['organisationId'] })) {
      while ((await this.removeBatch(tenant)) === BATCH);
    }
  }

  private removeBatch(tenant: Tenant): Promise<number> {
    const { organisationId } = tenant;
    return this.database.system.$transaction(async (db) => {
      const [{ free }] = await db.$queryRaw<{ free: boolean }[]>`
        SELECT pg_try_advisory_xact_lock(${COLLECTION_LOCK}::int8) AS free`;
      if (!free) return 0;
      const unused = await db.$queryRaw<{ sha256: string }[]>`
        SELECT sha256 FROM "Blob"
        WHERE "organisationId" = ${organisationId}::uuid
          AND "storedAt" < now() - make_interval(hours => ${GRACE_HOURS})
          AND NOT EXISTS (
            SELECT FROM referenced_blobs(${organisationId}::uuid) used WHERE used.sha256 = "Blob".sha256)
        LIMIT ${BATCH} FOR UPDATE OF "Blob" SKIP LOCKED`;
      for (const { sha256 } of unused) {
        // The row first: that fails if the connection, and with it the lock, has been lost.
        await db.blob.deleteMany({ where: { organisationId, sha256 } });
        await this.store.remove(tenant, sha256);
        METRICS.collectedFiles.inc();
      }
      return unused.length;
    });
  }
}

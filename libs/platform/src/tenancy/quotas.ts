import { Injectable } from '@nestjs/common';
import { type Caller, requireOperator } from '../access/caller.js';
import { record } from '../audit/record.js';
import { Database, lock, type Tenant, type Transaction } from '../database/database.js';
import { found, PlatformError } from '../errors.js';
import { Settings } from '../settings.js';
import { enter } from '../storage/blobs.js';
import type { Digest } from '../storage/scratch.js';

export interface Allowance {
  /** Bytes of stored files: uploads, results and releases. */
  storageQuota: number;
  /** Jobs that may be unfinished at once. */
  jobQuota: number;
}

export interface Usage extends Allowance {
  members: number;
  datasets: number;
  files: number;
  uploadedBytes: number;
  storedBytes: number;
  jobs: number;
  unfinishedJobs: number;
  jobSeconds: number;
  releases: number;
}

/** What an organisation holds, and may hold. A job that was accepted may always store its result. */
@Injectable()
export class Quotas {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** Counts the files from now on, so that uploads at the same moment cannot all take the last room. */
  async reserveStorage(tenant: Tenant, files: readonly Digest[]): Promise<void> {
    await this.database.system.$transaction(async (db) => {
      await lock(db, `storage ${tenant.organisationId}`);
      const added = await enter(db, tenant, files);
      if (added > 0) await this.checkStorage(db, tenant, added);
    });
  }

  /** In the transaction that makes the job. */
  admitJob(tenant: Tenant): Promise<void> {
    return this.database.as(tenant, async (db) => {
      await lock(db, `jobs ${tenant.organisationId}`);
      const { jobQuota } = await this.checkStorage(db, tenant, 0);
      const unfinished = await db.job.count({
        where: { parentId: null, finishedAt: null },
      });
      if (unfinished >= jobQuota) {
        throw new PlatformError(
          'over-quota',
          `the organisation has its quota of ${jobQuota} unfinished jobs; wait, or cancel some`,
        );
      }
    });
  }

  /** A quota that is left out goes back to the server's setting. */
  async set(caller: Caller, name: string, quotas: Partial<Allowance>): Promise<Allowance> {
    requireOperator(caller);
    const { system } = this.database;
    const { id } = found(await system.organisation.findUnique({ where: { name } }), 'organisation');
    const data = { storageQuota: quotas.storageQuota ?? null, jobQuota: quotas.jobQuota ?? null };
    await system.organisation.update({ where: { id }, data });
    const actor = { organisationId: id, email: caller.email };
    return this.database.as(actor, async (db) => {
      await record(db, actor, 'quotas.set', name, data);
      return this.allowance(db, actor);
    });
  }

  usage(caller: Caller): Promise<Usage> {
    return this.database.as(caller, async (db) => {
      const [counts] = await db.$queryRaw<Omit<Usage, keyof Allowance | 'storedBytes'>[]>`SELECT
        (SELECT count(*) FROM "Member")::int AS members,
        (SELECT count(*) FROM "Dataset")::int AS datasets,
        (SELECT count(*) FROM "DataFile")::int AS files,
        (SELECT coalesce(sum(size), 0) FROM (SELECT DISTINCT sha256, size FROM "DataFile") f)::float8
          AS "uploadedBytes",
        (SELECT count(*) FROM "Job" WHERE "parentId" IS NULL)::int AS jobs,
        (SELECT count(*) FROM "Job" WHERE "parentId" IS NULL AND "finishedAt" IS NULL)::int
          AS "unfinishedJobs",
        (SELECT coalesce(extract(epoch FROM sum("finishedAt" - "startedAt")), 0)
          FROM "Job" WHERE "parentId" IS NULL)::float8 AS "jobSeconds",
        (SELECT count(*) FROM "Release" WHERE "organisationId" = current_tenant())::int AS releases`;
      const storedBytes = await storedBy(db, caller);
      return { ...counts, storedBytes, ...(await this.allowance(db, caller)) };
    });
  }

  private async checkStorage(db: Transaction, tenant: Tenant, added: number): Promise<Allowance> {
    const [stored, allowance] = [await storedBy(db, tenant), await this.allowance(db, tenant)];
    if (stored <= allowance.storageQuota) return allowance;
    const [before, more, quota] = [stored - added, added, allowance.storageQuota].map((bytes) =>
      bytes.toLocaleString('en'),
    );
    throw new PlatformError(
      'over-quota',
      `the organisation stores ${before} bytes${added > 0 ? `, and this would add ${more}` : ''}; its quota is ${quota}, which an operator can raise`,
    );
  }

  private async allowance(db: Transaction, { organisationId: id }: Tenant): Promise<Allowance> {
    const select = { storageQuota: true, jobQuota: true };
    const own = found(await db.organisation.findUnique({ where: { id }, select }), 'organisation');
    const { PINCHOFF_STORAGE_QUOTA, PINCHOFF_JOB_QUOTA } = this.settings.env;
    return {
      storageQuota: Number(own.storageQuota ?? PINCHOFF_STORAGE_QUOTA),
      jobQuota: own.jobQuota ?? PINCHOFF_JOB_QUOTA,
    };
  }
}

async function storedBy(db: Transaction, { organisationId }: Tenant): Promise<number> {
  const { _sum } = await db.blob.aggregate({ where: { organisationId }, _sum: { size: true } });
  return Number(_sum.size ?? 0);
}

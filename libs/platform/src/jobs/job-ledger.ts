import { Injectable } from '@nestjs/common';
import { record } from '../audit/record.js';
import { Database, type Transaction } from '../database/database.js';
import type { Prisma } from '../database/generated/client.js';
import { storable, toJson } from '../database/json.js';
import { storeDataset } from '../datasets/store-dataset.js';
import { asJob, type Job, UNFINISHED } from './job.js';
import { JobQueue } from './job-queue.js';
import { type JobProgress, NOT_STARTED } from './progress.js';
import type { Ticket } from './queue-backend.js';
import type { Finished, Suspended } from './work.routine.js';

const MOST_INTERRUPTIONS = 3;

/** The states of a job. Each step holds only for the latest claim, so a job ends exactly once. */
@Injectable()
export class JobLedger {
  constructor(
    private readonly database: Database,
    private readonly queue: JobQueue,
  ) {}

  /** Gives nothing for a ticket that is stale, or has come too early. */
  claim(ticket: Ticket): Promise<Job | undefined> {
    const { id, attempt } = ticket;
    return this.database.as(ticket, async (db) => {
      if (await db.job.findFirst({ where: { parentId: id, status: { in: UNFINISHED } } }))
        return undefined;
      const claimed = await db.$executeRaw`
        UPDATE "Job" SET status = 'running', attempt = attempt + 1, "heartbeatAt" = now(),
          "startedAt" = coalesce("startedAt", now())
        WHERE id = ${id}::uuid AND attempt = ${attempt} AND status IN ('queued', 'waiting')`;
      if (claimed === 0) return undefined;
      const job = asJob(await db.job.findFirstOrThrow({ where: { id } }));
      this.database.afterCommit(() => this.queue.offerNext(job, job.queue));
      return job;
    });
  }

  /** False once the job has been cancelled, or given to another worker. */
  async heartbeat(job: Job, progress: JobProgress, checkpointSha?: string): Promise<boolean> {
    // Outside a tenant's transaction, which would make this most frequent statement four.
    const updated = await this.database.system.$executeRaw`
        UPDATE "Job" SET "heartbeatAt" = now(), progress = ${JSON.stringify(toJson(progress))}::jsonb,
          "checkpointSha" = coalesce(${checkpointSha ?? null}, "checkpointSha")
        WHERE id = ${job.id}::uuid AND attempt = ${job.attempt} AND status = 'running'
          AND NOT EXISTS (
            SELECT FROM "Job" root WHERE root.id = "Job"."rootId" AND root."finishedAt" IS NOT NULL)`;
    return updated > 0;
  }

  succeed(job: Job, { outcome, models, datasets }: Finished): Promise<void> {
    const { organisationId, id: jobId, projectId } = job;
    const actor = { organisationId, email: job.createdBy };
    return this.step(job, { ...succeeded(job), outcome: toJson(outcome) }, async (db) => {
      await db.model.createMany({
        data: models.map(({ name, device, family, subcircuit, errors, checks, files }) => ({
          organisationId,
          jobId,
          name,
          device: storable(device),
          family,
          subcircuit,
          errors,
          checks: toJson(checks),
          files: toJson(outcome.files.filter((file) => files.includes(file.name))),
        })),
      });
      for (const dataset of datasets) {
        await storeDataset(db, actor, { ...dataset, projectId, jobId, parentIds: job.datasetIds });
      }
      await record(db, actor, 'job.succeeded', jobId, {
        method: job.method,
        faults: outcome.faults,
      });
    });
  }

  succeedPart(part: Job, outputSha: string): Promise<void> {
    return this.step(part, { ...succeeded(part), outputSha });
  }

  fail(job: Job, reason: string): Promise<void> {
    const { organisationId, id, method, parentId, createdBy: email } = job;
    return this.step(
      job,
      { status: 'failed', error: storable(reason), finishedAt: new Date() },
      async (db) => {
        if (!parentId)
          await record(db, { organisationId, email }, 'job.failed', id, { method, error: reason });
      },
    );
  }

  /** For a fault that is not the input's: a lost worker, or a store that was away. */
  interrupt(job: Job, cause: string): Promise<void> {
    return job.interruptions + 1 < MOST_INTERRUPTIONS
      ? this.step(job, { status: 'queued', interruptions: { increment: 1 } })
      : this.fail(
          job,
          `the job was interrupted ${MOST_INTERRUPTIONS} times, the last because ${cause}; submit it again`,
        );
  }

  /** For a worker that is shutting down. */
  handBack(job: Job): Promise<void> {
    return this.step(job, { status: 'queued' });
  }

  /** For a part that was made just as its job was cancelled. Otherwise the claim is stale already. */
  abandon(job: Job): Promise<void> {
    return this.step(job, { status: 'cancelled', finishedAt: new Date() });
  }

  /** A part that has run before, on the same input, is not run again. */
  suspend(job: Job, round: number, { task, parts, endAt }: Suspended): Promise<void> {
    const { organisationId, projectId, createdBy, fresh } = job;
    const progress = toJson({ ...job.progress, partsEndAt: endAt });
    return this.step(job, { status: 'waiting', checkpointSha: null, progress }, async (db) => {
      const inputSha = { in: fresh ? [] : parts.map(({ input }) => input.sha256) };
      const earlier = await db.job.findMany({
        where: { method: task, inputSha, status: 'succeeded' },
        distinct: 'inputSha',
      });
      const shared = {
        organisationId,
        projectId,
        createdBy,
        fresh,
        round,
        method: task,
        options: {},
      };
      const rows = await db.job.createManyAndReturn({
        data: parts.map(({ queue, input }) => {
          const twin = earlier.find((part) => part.inputSha === input.sha256);
          return {
            ...shared,
            queue,
            parentId: job.id,
            rootId: job.rootId ?? job.id,
            inputSha: input.sha256,
            progress: toJson(NOT_STARTED),
            ...(twin && { ...succeeded(asJob(twin)), outputSha: twin.outputSha }),
          };
        }),
      });
      const queued = rows.filter(({ status }) => status === 'queued');
      this.database.afterCommit(() =>
        queued.length > 0 ? this.queue.offerWithParts(job, queued) : this.queue.offer(job),
      );
    });
  }

  private step(
    job: Job,
    data: Prisma.JobUpdateManyMutationInput,
    then?: (db: Transaction) => Promise<void>,
  ): Promise<void> {
    return this.database.as(job, async (db) => {
      const where = { id: job.id, attempt: job.attempt, status: 'running' } as const;
      if ((await db.job.updateMany({ where, data })).count > 0) await then?.(db);
    });
  }
}

function succeeded({ progress }: Job): {
  status: 'succeeded';
  finishedAt: Date;
  progress: Prisma.InputJsonValue;
} {
  return {
    status: 'succeeded',
    finishedAt: new Date(),
    progress: toJson({ ...progress, fraction: 1, message: 'done' }),
  };
}

import { Injectable } from '@nestjs/common';
import { asJob, Database, JobLedger, JobQueue, Log, Settings, UNFINISHED } from 'pinchoff/platform';
import { Periodic } from './periodic.js';

const BATCH = 1000;

/** Makes the queue agree with the rows, whatever either a worker or the queue has lost. */
@Injectable()
export class Sweeper extends Periodic {
  constructor(
    private readonly database: Database,
    private readonly ledger: JobLedger,
    private readonly queue: JobQueue,
    private readonly settings: Settings,
    log: Log,
  ) {
    super(1, log.survives('a sweep failed'));
  }

  protected async tick(): Promise<void> {
    await this.recoverSilentJobs();
    const { job } = this.database.system;
    const backlogs = await job.groupBy({
      by: ['organisationId', 'queue'],
      where: { status: 'queued', parentId: null },
    });
    for (const backlog of backlogs) await this.queue.offerNext(backlog, backlog.queue);
    const due = await job.findMany({
      where: {
        OR: [
          { status: 'queued', parentId: { not: null } },
          { status: 'waiting', parts: { none: { status: { in: UNFINISHED } } } },
        ],
      },
      select: { organisationId: true, id: true, attempt: true, queue: true },
      orderBy: { id: 'asc' },
      take: BATCH,
    });
    for (const one of due) await this.queue.offer(one);
  }

  private async recoverSilentJobs(): Promise<void> {
    const { system } = this.database;
    // By the database's clock, as the heartbeats are.
    const [{ now, started }] = await system.$queryRaw<Record<'now' | 'started', Date>[]>`
      SELECT now(), pg_postmaster_start_time() AS started`;
    const expiry = new Date(now.getTime() - 1000 * this.settings.env.PINCHOFF_LEASE_SECONDS);
    // While the database was away, no worker could be heard.
    if (started > expiry) return;
    const silent = await system.job.findMany({
      where: { status: 'running', heartbeatAt: { lt: expiry } },
      take: BATCH,
    });
    for (const row of silent) await this.ledger.interrupt(asJob(row), 'its worker fell silent');
  }
}

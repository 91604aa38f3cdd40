import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { JobsOptions } from 'bullmq';
import { QUEUES } from 'pinchoff/methods';
import { Database, type Tenant } from '../database/database.js';
import { Log } from '../log.js';
import { Settings } from '../settings.js';
import { type Flows, type Producer, queueBackend, type Ticket } from './queue-backend.js';

type Queued = Ticket & { queue: string };

const PRIORITY = { idleTenant: 1, busyTenant: 2 };

/** Tells workers of rows. Every call can be repeated, or lost, without harm. */
@Injectable()
export class JobQueue implements OnApplicationShutdown {
  private readonly producers: Map<string, Producer>;
  private readonly flows: Flows;

  constructor(
    settings: Settings,
    log: Log,
    private readonly database: Database,
  ) {
    const backend = queueBackend(settings);
    this.producers = new Map(QUEUES.map((queue) => [queue, backend.producer(queue)]));
    this.flows = backend.flows();
    for (const client of this.clients())
      client.on('error', log.survives('the queue is not available'));
  }

  /**
   * Offers a tenant's oldest queued job. With just one on offer from each tenant, and idle tenants
   * first, a long backlog makes nobody else wait for more than a running job.
   */
  async offerNext(tenant: Tenant, queue: string): Promise<void> {
    const [next, running] = await this.database.as(tenant, async (db) => [
      await db.job.findFirst({
        where: { finishedAt: null, status: 'queued', queue, parentId: null },
        orderBy: { id: 'asc' },
      }),
      await db.job.findFirst({
        where: { finishedAt: null, status: 'running', queue },
        select: { id: true },
      }),
    ]);
    if (next) await this.offer(next, running ? PRIORITY.busyTenant : PRIORITY.idleTenant);
  }

  async offer(job: Queued, priority: number = PRIORITY.busyTenant): Promise<void> {
    await this.producers.get(job.queue)?.add('job', ticketOf(job), optionsFor(job, priority));
  }

  /** A flow: the parts now, and the job again when they are done. */
  async offerWithParts(job: Queued, parts: readonly Queued[]): Promise<void> {
    await this.flows.add({
      name: 'job',
      queueName: job.queue,
      data: ticketOf(job),
      // An id of its own, so that a flow which is stuck cannot hold up the sweep's offer.
      opts: { ...optionsFor(job, PRIORITY.idleTenant), jobId: `${job.id}-${job.attempt}-flow` },
      children: parts.map((part) => ({
        name: 'part',
        queueName: part.queue,
        data: ticketOf(part),
        opts: { ...optionsFor(part, PRIORITY.busyTenant), removeDependencyOnFailure: true },
      })),
    });
  }

  async check(): Promise<void> {
    await Promise.all([...this.producers.values()].map((producer) => producer.getWaitingCount()));
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.allSettled(this.clients().map((client) => client.close()));
  }

  private clients(): (Producer | Flows)[] {
    return [...this.producers.values(), this.flows];
  }
}

function ticketOf({ organisationId, id, attempt }: Ticket): Ticket {
  return { organisationId, id, attempt };
}

function optionsFor(
  { id, attempt }: Ticket,
  priority: number,
): Pick<JobsOptions, 'jobId' | 'priority' | 'removeOnComplete' | 'removeOnFail'> {
  return { jobId: `${id}-${attempt}`, priority, removeOnComplete: true, removeOnFail: true };
}

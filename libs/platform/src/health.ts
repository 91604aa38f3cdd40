import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { QUEUES } from 'pinchoff/methods';
import { Database } from './database/database.js';
import type { JobStatus } from './database/generated/enums.js';
import { PlatformError } from './errors.js';
import { JobQueue } from './jobs/job-queue.js';
import { UNFINISHED } from './jobs/job.js';
import { METRICS, metricsText } from './metrics.js';
import { FileStore } from './storage/file-store.js';

const PATIENCE_MS = 3000;

export interface QueueDepth {
  queue: string;
  status: JobStatus;
  count: number;
}

@Injectable()
export class Health {
  constructor(
    private readonly database: Database,
    private readonly queue: JobQueue,
    private readonly store: FileStore,
  ) {}

  async requireReady(): Promise<void> {
    const missing = (await this.services()).flatMap(([name, up]) => (up ? [] : name));
    if (missing.length > 0) {
      throw new PlatformError('unavailable', `no answer from: ${missing.join(', ')}`);
    }
  }

  /** From the rows: the queue itself holds just one job of each tenant. */
  async depths(): Promise<QueueDepth[]> {
    const groups = await this.database.system.job.groupBy({
      by: ['queue', 'status'],
      where: { status: { in: UNFINISHED } },
      _count: true,
    });
    return QUEUES.flatMap((queue) =>
      UNFINISHED.map((status) => ({
        queue,
        status,
        count: groups.find((one) => one.queue === queue && one.status === status)?._count ?? 0,
      })),
    );
  }

  /** In Prometheus' text format. It answers also when a service does not. */
  async metrics(): Promise<string> {
    const [services, depths] = await Promise.all([this.services(), inTime(this.depths())]);
    for (const [service, up] of services) METRICS.serviceUp.set({ service }, Number(up));
    METRICS.jobs.reset();
    for (const { count, ...labels } of depths ?? []) METRICS.jobs.set(labels, count);
    return metricsText();
  }

  private services(): Promise<[string, boolean][]> {
    const checks = {
      database: this.database.system.$queryRaw`SELECT 1`,
      queue: this.queue.check(),
      files: this.store.check(),
    };
    return Promise.all(
      Object.entries<Promise<unknown>>(checks).map(async ([name, check]) => [
        name,
        (await inTime(check.then(() => true))) ?? false,
      ]),
    );
  }
}

/** Nothing, if the work fails or is late. */
function inTime<T>(work: Promise<T>): Promise<T | undefined> {
  return Promise.race([work.catch(() => undefined), sleep(PATIENCE_MS, undefined, { ref: false })]);
}

import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { QUEUES, type QueueName } from 'pinchoff/methods';
import { type Consumer, Log, queueBackend, Settings, type Ticket } from 'pinchoff/platform';
import { JobRunner } from './job-runner.js';

/** One BullMQ worker for each queue. */
@Injectable()
export class Consumers implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private consumers: Consumer[] = [];
  private readonly running = new Set<Promise<void>>();
  private readonly shutdown = new AbortController();

  constructor(
    private readonly settings: Settings,
    private readonly runner: JobRunner,
    private readonly log: Log,
  ) {
    setMaxListeners(0, this.shutdown.signal);
  }

  async onApplicationBootstrap(): Promise<void> {
    const { env } = this.settings;
    const slots: Record<QueueName, number> = {
      extraction: env.PINCHOFF_EXTRACTION_SLOTS,
      training: env.PINCHOFF_TRAINING_SLOTS,
    };
    const backend = queueBackend(this.settings);
    this.consumers = QUEUES.filter((queue) => slots[queue] > 0).map((queue) =>
      backend.consumer(queue, ({ data }) => this.take(data), { concurrency: slots[queue] }),
    );
    for (const consumer of this.consumers)
      consumer.on('error', this.log.survives('the queue is not available'));
    await Promise.all(this.consumers.map((consumer) => consumer.waitUntilReady()));
  }

  /** Running jobs get a while to finish, and are then handed back. */
  async beforeApplicationShutdown(): Promise<void> {
    const closed = Promise.allSettled(this.consumers.map((consumer) => consumer.close()));
    const atMost = (seconds: number): Promise<unknown> =>
      Promise.race([closed, sleep(1000 * seconds, undefined, { ref: false })]);
    await atMost(this.settings.env.PINCHOFF_DRAIN_SECONDS);
    this.shutdown.abort();
    await Promise.all(this.running);
    await atMost(1);
  }

  private async take(ticket: Ticket): Promise<void> {
    const run = this.runner
      .run(ticket, this.shutdown.signal)
      .catch(this.log.survives('a job is left for the sweep', { jobId: ticket.id }));
    this.running.add(run);
    await run;
    this.running.delete(run);
  }
}

import { createPostgresBackend, FlowProducer, Queue, Worker, type WorkerOptions } from 'bullmq';
import type { Settings } from '../settings.js';

/** The queue carries nothing but the address of a row. */
export interface Ticket {
  organisationId: string;
  id: string;
  attempt: number;
}

interface Client {
  on(event: 'error', listener: (error: Error) => void): unknown;
  waitUntilReady(): Promise<unknown>;
  close(force?: boolean): Promise<void>;
}

export type Producer = Client &
  Pick<Queue, 'getWaitingCount'> & {
    add(...job: Parameters<Queue<Ticket>['add']>): Promise<unknown>;
  };
export type Flows = Client & { add(...flow: Parameters<FlowProducer['add']>): Promise<unknown> };
export type Consumer = Client;
type Handler = (delivery: { data: Ticket }) => Promise<void>;

export interface QueueBackend {
  producer(queue: string): Producer;
  flows(): Flows;
  consumer(queue: string, handler: Handler, options: Pick<WorkerOptions, 'concurrency'>): Consumer;
}

/** BullMQ on Redis if there is one, and otherwise on Postgres. */
export function queueBackend(settings: Settings): QueueBackend {
  const url = settings.env.REDIS_URL;
  if (url) {
    // After a failover, the old primary stays connected but refuses to write.
    const redis = { url, reconnectOnError: ({ message }: Error) => message.includes('READONLY') };
    // A producer fails at once while Redis is away: the sweep will deliver what it could not.
    const impatient = { connection: { ...redis, enableOfflineQueue: false } };
    return {
      producer: (queue) => new Queue(queue, impatient),
      flows: () => new FlowProducer(impatient),
      consumer: (queue, handler, options) =>
        new Worker(queue, handler, { ...options, connection: redis }),
    };
  }
  const connection = { connectionString: settings.databaseUrl, migrate: true, max: 2 };
  return {
    producer: (queue) => new Queue(queue, { connection }, createPostgresBackend),
    flows: () => new FlowProducer({ connection }, createPostgresBackend),
    consumer: (queue, handler, options) =>
      new Worker(queue, handler, { ...options, connection }, createPostgresBackend),
  };
}

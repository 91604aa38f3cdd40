import { AsyncLocalStorage } from 'node:async_hooks';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { PrismaPg } from '@prisma/adapter-pg';
import { Log } from '../log.js';
import { Settings } from '../settings.js';
import { type Prisma, PrismaClient } from './generated/client.js';

export type Transaction = Prisma.TransactionClient;

export interface Tenant {
  /** Empty for a caller without credentials, who sees only what is public. */
  organisationId: string;
}

interface Open {
  organisationId: string;
  transaction: Transaction;
  onCommit: (() => unknown)[];
}

const PATIENCE = { maxWait: 30_000, timeout: 600_000 };

@Injectable()
export class Database implements OnApplicationShutdown {
  /** Sees every tenant. For finding who a caller is, and for delivering work; nothing else. */
  readonly system: PrismaClient;
  // A pool of its own, so that work which holds a connection of one never starves for the other.
  private readonly tenants: PrismaClient;
  private readonly open = new AsyncLocalStorage<Open | undefined>();

  constructor(
    settings: Settings,
    private readonly log: Log,
  ) {
    const client = (max: number): PrismaClient => {
      const pool = {
        connectionString: settings.databaseUrl,
        max,
        connectionTimeoutMillis: PATIENCE.maxWait,
      };
      const onPoolError = log.survives('lost a database connection');
      return new PrismaClient({
        adapter: new PrismaPg(pool, { onPoolError }),
        transactionOptions: PATIENCE,
      });
    };
    this.system = client(4);
    this.tenants = client(10);
  }

  /** A transaction under row-level security. It joins one that is open for the same tenant. */
  async as<T>({ organisationId }: Tenant, work: (db: Transaction) => Promise<T>): Promise<T> {
    const outer = this.open.getStore();
    if (outer?.organisationId === organisationId) return work(outer.transaction);
    const onCommit: Open['onCommit'] = [];
    const result = await this.tenants.$transaction(async (transaction) => {
      await transaction.$executeRaw`SELECT set_config('role', 'pinchoff_tenant', true),
        set_config('app.tenant', ${organisationId}, true)`;
      // Awaited inside, because Prisma runs a query only when it is awaited.
      return this.open.run(
        { organisationId, transaction, onCommit },
        async () => await work(transaction),
      );
    });
    for (const action of onCommit) {
      Promise.resolve().then(action).catch(this.log.survives('a step after a commit failed'));
    }
    return result;
  }

  /** The same, but never part of an open one: for work that is shared between requests. */
  apart<T>(tenant: Tenant, work: (db: Transaction) => Promise<T>): Promise<T> {
    return this.open.run(undefined, () => this.as(tenant, work));
  }

  /** For what may be lost: telling the queue, say, which a sweep would do later anyway. */
  afterCommit(action: () => unknown): void {
    const open = this.open.getStore();
    if (!open) throw new Error('no transaction is open');
    open.onCommit.push(() => this.open.run(undefined, action));
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.system.$disconnect(), this.tenants.$disconnect()]);
  }
}

/** Makes other transactions that lock the same name wait until this one ends. */
export async function lock(db: Transaction, name: string): Promise<void> {
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}

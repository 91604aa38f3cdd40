import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';

/** Counts in fixed windows of time, kept in Postgres so that they hold across instances. */
@Injectable()
export class Counters {
  constructor(private readonly database: Database) {}

  /** Gives the count so far in the window. */
  async add(key: string, amount: number, windowSeconds: number): Promise<number> {
    const [{ count }] = await this.database.system.$queryRaw<{ count: number }[]>`
      INSERT INTO "Counter" AS old (key, count, "expiresAt")
      VALUES (${key}, ${amount}, now() + make_interval(secs => ${windowSeconds}))
      ON CONFLICT (key) DO UPDATE SET
        count = excluded.count + CASE WHEN old."expiresAt" > now() THEN old.count ELSE 0 END,
        "expiresAt" = CASE WHEN old."expiresAt" > now() THEN old."expiresAt" ELSE excluded."expiresAt" END
      RETURNING count`;
    return count;
  }

  async reset(keys: string[]): Promise<void> {
    await this.database.system.counter.deleteMany({ where: { key: { in: keys } } });
  }
}

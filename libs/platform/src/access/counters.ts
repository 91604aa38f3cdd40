import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { TooManyRequests } from '../errors.js';

export interface Tally {
  /** So far in the window. */
  count: number;
  secondsLeft: number;
}

/** Counts in fixed windows of time, kept in Postgres so that they hold across instances. */
@Injectable()
export class Counters {
  constructor(private readonly database: Database) {}

  async add(key: string, amount: number, windowSeconds: number): Promise<Tally> {
    const [tally] = await this.database.system.$queryRaw<Tally[]>`
      INSERT INTO "Counter" AS old (key, count, "expiresAt")
      VALUES (${key}, ${amount}, now() + make_interval(secs => ${windowSeconds}))
      ON CONFLICT (key) DO UPDATE SET
        count = excluded.count + CASE WHEN old."expiresAt" > now() THEN old.count ELSE 0 END,
        "expiresAt" = CASE WHEN old."expiresAt" > now() THEN old."expiresAt" ELSE excluded."expiresAt" END
      RETURNING count, extract(epoch FROM "expiresAt" - now())::float8 AS "secondsLeft"`;
    return tally;
  }

  /** Counts one, and refuses it if that makes more than `most`. */
  async throttle(key: string, most: number, windowSeconds: number, what: string): Promise<void> {
    const { count, secondsLeft } = await this.add(key, 1, windowSeconds);
    if (count > most) throw new TooManyRequests(what, Math.ceil(secondsLeft));
  }

  async reset(keys: string[]): Promise<void> {
    await this.database.system.counter.deleteMany({ where: { key: { in: keys } } });
  }
}

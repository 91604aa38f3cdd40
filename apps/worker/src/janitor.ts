import { Injectable } from '@nestjs/common';
import {
  Collector,
  Counters,
  Database,
  daysFromNow,
  Log,
  Scratch,
  Settings,
} from 'pinchoff/platform';
import { Periodic } from './periodic.js';

const KEPT_DAYS = { replays: 1, deliveries: 30, scratch: 1 };

/** Deletes the rows whose time has passed, and the files that no row names. */
@Injectable()
export class Janitor extends Periodic {
  constructor(
    private readonly database: Database,
    private readonly counters: Counters,
    private readonly collector: Collector,
    private readonly settings: Settings,
    log: Log,
  ) {
    super(600, log.survives('a clean-up failed'));
  }

  protected async tick(): Promise<void> {
    const { counter, token, replay, delivery } = this.database.system;
    const expiresAt = { lt: new Date() };
    await counter.deleteMany({ where: { expiresAt } });
    await token.deleteMany({ where: { session: true, expiresAt } });
    await replay.deleteMany({ where: { createdAt: { lt: daysFromNow(-KEPT_DAYS.replays) } } });
    await delivery.deleteMany({
      where: { status: { not: 'pending' }, dueAt: { lt: daysFromNow(-KEPT_DAYS.deliveries) } },
    });
    const jobDays = this.settings.limits.jobSeconds / 86_400;
    await Scratch.removeIdle(daysFromNow(-KEPT_DAYS.scratch - jobDays));
    // The first worker to ask in each hour takes it on.
    const { count } = await this.counters.add('collection', 1, 3600);
    if (count === 1) await this.collector.collect();
  }
}

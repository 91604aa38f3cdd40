import { Injectable } from '@nestjs/common';
import {
  asDelivery,
  Database,
  Log,
  post,
  POST_SECONDS,
  Settings,
  toJson,
  Webhooks,
} from 'pinchoff/platform';
import { Periodic } from './periodic.js';

const BATCH = 50;
const MOST_ATTEMPTS = 8;
const BACKOFF = 4;

/** Empties the outbox: each delivery at least once, or until its attempts run out. */
@Injectable()
export class WebhookSender extends Periodic {
  constructor(
    private readonly database: Database,
    private readonly webhooks: Webhooks,
    private readonly settings: Settings,
    log: Log,
  ) {
    super(1, log.survives('sending webhooks failed'));
  }

  protected async tick(): Promise<void> {
    // Putting off its due time claims a delivery, and gives it back if this worker dies.
    const claimed = await this.database.system.$queryRaw<{ id: string; organisationId: string }[]>`
      UPDATE "Delivery" SET "dueAt" = now() + make_interval(secs => ${6 * POST_SECONDS})
      WHERE id IN (
        SELECT id FROM "Delivery" WHERE status = 'pending' AND "dueAt" <= now()
        ORDER BY "dueAt" LIMIT ${BATCH} FOR UPDATE SKIP LOCKED)
      RETURNING id, "organisationId"`;
    await Promise.all(claimed.map((claim) => this.send(claim)));
  }

  private async send(claim: { id: string; organisationId: string }): Promise<void> {
    const { id } = claim;
    const row = await this.database.as(claim, (db) =>
      db.delivery.findFirst({ where: { id }, include: { webhook: true } }),
    );
    if (!row) return;
    const attempt = await post({ ...row.webhook, id, body: row.body }, this.webhooks.guard);
    const attempts = [...asDelivery(row).attempts, attempt];
    const accepted = attempt.status !== undefined && attempt.status >= 200 && attempt.status < 300;
    const status = accepted ? 'delivered' : attempts.length < MOST_ATTEMPTS ? 'pending' : 'failed';
    const wait =
      this.settings.env.PINCHOFF_WEBHOOK_RETRY_SECONDS * BACKOFF ** (attempts.length - 1);
    const dueAt = new Date(Date.now() + (status === 'pending' ? 1000 * wait : 0));
    await this.database.as(claim, (db) =>
      db.delivery.updateMany({
        where: { id },
        data: { status, dueAt, attempts: toJson(attempts) },
      }),
    );
  }
}

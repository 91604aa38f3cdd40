import type { Actor } from '../access/caller.js';
import type { Transaction } from '../database/database.js';
import type { Prisma } from '../database/generated/client.js';
import { storable, toJson } from '../database/json.js';

/** The actions that a webhook can ask for. */
export const EVENTS = [
  'dataset.created',
  'job.succeeded',
  'job.failed',
  'job.cancelled',
  'release.drafted',
  'release.published',
  'release.deprecated',
  'release.withdrawn',
] as const;

export type EventName = (typeof EVENTS)[number];

type Author = Omit<Actor, 'organisation'>;

export function entryOf(
  { organisationId, email: actor }: Author,
  action: string,
  subject: string,
  detail: object,
): Prisma.AuditEntryCreateManyInput {
  return { organisationId, actor, action, subject: storable(subject), detail: toJson(detail) };
}

/** Writes to the audit log and the webhooks' outbox, in the transaction of the change itself. */
export async function record(
  db: Transaction,
  author: Author,
  action: string,
  subject: string,
  detail: object = {},
): Promise<void> {
  const { organisationId, email: actor } = author;
  const { id, createdAt } = await db.auditEntry.create({
    data: entryOf(author, action, subject, detail),
    select: { id: true, createdAt: true },
  });
  if (!(EVENTS as readonly string[]).includes(action)) return;
  const webhooks = await db.webhook.findMany({ where: { events: { has: action } } });
  if (webhooks.length === 0) return;
  const body = JSON.stringify({
    id,
    type: action,
    timestamp: createdAt,
    data: { actor, subject, ...detail },
  });
  await db.delivery.createMany({
    data: webhooks.map((webhook) => ({
      organisationId,
      webhookId: webhook.id,
      event: action,
      body,
      attempts: [],
    })),
  });
}

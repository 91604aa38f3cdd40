import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Caller } from '../access/caller.js';
import { type EventName, record } from '../audit/record.js';
import { Database } from '../database/database.js';
import type { Delivery as DeliveryRow, Webhook } from '../database/generated/client.js';
import type { Typed } from '../database/json.js';
import { found } from '../errors.js';
import { mapPage, newestFirst, type Page, pageOf, type PageRequest } from '../paging.js';
import { Settings } from '../settings.js';
import { AddressGuard } from './address-guard.js';
import { type Attempt, SECRET_PREFIX } from './post.js';

export type Delivery = Typed<DeliveryRow, { attempts: Attempt[] }>;

export const asDelivery = (row: DeliveryRow): Delivery => row as unknown as Delivery;

@Injectable()
export class Webhooks {
  readonly guard: AddressGuard;

  constructor(
    private readonly database: Database,
    settings: Settings,
  ) {
    this.guard = new AddressGuard(settings.env.PINCHOFF_WEBHOOK_NETWORKS);
  }

  async create(caller: Caller, url: string, events: EventName[]): Promise<Webhook> {
    await this.guard.addressOf(new URL(url));
    const secret = SECRET_PREFIX + randomBytes(32).toString('base64');
    return this.database.as(caller, async (db) => {
      // The rest of an address may itself be a secret.
      await record(db, caller, 'webhook.created', new URL(url).host, { events });
      return db.webhook.create({
        data: { organisationId: caller.organisationId, url, events, secret },
      });
    });
  }

  async list(caller: Caller, page: PageRequest): Promise<Page<Webhook>> {
    return pageOf(
      await this.database.as(caller, (db) => db.webhook.findMany(newestFirst(page, {}))),
      page,
    );
  }

  async remove(caller: Caller, id: string): Promise<void> {
    await this.database.as(caller, async (db) => {
      const { url } = found(await db.webhook.findFirst({ where: { id } }), 'webhook');
      await db.webhook.deleteMany({ where: { id } });
      await record(db, caller, 'webhook.removed', new URL(url).host);
    });
  }

  deliveries(caller: Caller, webhookId: string, page: PageRequest): Promise<Page<Delivery>> {
    return this.database.as(caller, async (db) => {
      found(await db.webhook.findFirst({ where: { id: webhookId } }), 'webhook');
      return mapPage(
        pageOf(await db.delivery.findMany(newestFirst(page, { webhookId })), page),
        asDelivery,
      );
    });
  }
}

import { EVENTS, Webhooks } from 'pinchoff/platform';
import { z } from 'zod';
import { type Operation, operation } from '../operation.js';
import { deliveryView, newWebhookView, webhookView } from '../views/accounts.js';
import { byId, nothing, pageView, paging, takes, text } from '../views/common.js';

export const WEBHOOKS: Operation[] = [
  operation({
    name: 'createWebhook',
    route: 'POST /v1/webhooks',
    summary: 'Has events posted to an address, signed as Standard Webhooks.',
    access: 'admin',
    kind: 'creates',
    input: takes({
      url: text(2000).pipe(z.url({ protocol: /^https?$/ })),
      events: z.array(z.enum(EVENTS)).min(1),
    }),
    output: newWebhookView,
    service: Webhooks,
    run: (webhooks, caller, { url, events }) => webhooks.create(caller, url, events),
  }),
  operation({
    name: 'webhooks',
    route: 'GET /v1/webhooks',
    summary: 'Lists the webhooks.',
    access: 'admin',
    input: takes(paging),
    output: pageView(webhookView),
    service: Webhooks,
    run: (webhooks, caller, page) => webhooks.list(caller, page),
  }),
  operation({
    name: 'removeWebhook',
    route: 'DELETE /v1/webhooks/{id}',
    summary: 'Removes a webhook.',
    access: 'admin',
    input: byId,
    output: nothing,
    service: Webhooks,
    run: (webhooks, caller, { id }) => webhooks.remove(caller, id),
  }),
  operation({
    name: 'deliveries',
    route: 'GET /v1/webhooks/{id}/deliveries',
    summary: "Lists a webhook's deliveries, with each attempt.",
    access: 'admin',
    input: byId.extend(paging),
    output: pageView(deliveryView),
    service: Webhooks,
    run: (webhooks, caller, input) => webhooks.deliveries(caller, input.id, input),
  }),
];

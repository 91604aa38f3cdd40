import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { reply } from 'pinchoff/client';
import { AddressGuard, post } from 'pinchoff/platform';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { refusal, upload } from '../support/platform.js';
import { type Server, startServer, until } from '../support/server.js';

let server: Server;
let port: number;
const received: { headers: IncomingHttpHeaders; body: string }[] = [];
const listener = createServer((request, response) => {
  void text(request).then((body) =>
    response.writeHead(received.push({ headers: request.headers, body }) === 1 ? 503 : 204).end(),
  );
});

beforeAll(async () => {
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  ({ port } = listener.address() as AddressInfo);
  server = await startServer({
    env: { PINCHOFF_WEBHOOK_NETWORKS: '127.0.0.1/32', PINCHOFF_WEBHOOK_RETRY_SECONDS: '1' },
  });
});
afterAll(async () => {
  listener.close();
  await server.close();
});

test('an event is signed, tried again, and logged', async () => {
  const { id, secret } = await reply(
    server.api.POST('/v1/webhooks', {
      body: { url: `http://127.0.0.1:${port}/hook`, events: ['dataset.created'] },
    }),
  );
  const dataset = await upload(server.api);
  const delivery = await until('the delivery', async () =>
    (
      await reply(server.api.GET('/v1/webhooks/{id}/deliveries', { params: { path: { id } } }))
    ).items.find(({ status }) => status === 'delivered'),
  );
  expect(delivery.attempts.map(({ status }) => status)).toEqual([503, 204]);
  const { headers, body } = received[1];
  const signed = `${delivery.id}.${String(headers['webhook-timestamp'])}.${body}`;
  expect(headers['webhook-signature']).toBe(
    `v1,${createHmac('sha256', Buffer.from(secret.slice(6), 'base64'))
      .update(signed)
      .digest('base64')}`,
  );
  expect(JSON.parse(body)).toMatchObject({
    type: 'dataset.created',
    data: { subject: dataset.id },
  });
  expect(await reply(server.api.GET('/v1/webhooks'))).not.toHaveProperty('items.0.secret');
});

test('an address that the operator has not allowed is refused', async () => {
  const body = { url: `http://127.0.0.2:${port}/`, events: ['job.failed' as const] };
  expect((await refusal(server.api.POST('/v1/webhooks', { body }))).detail).toMatch(
    /private or loopback/,
  );
});

test('each delivery looks the host up once, and goes to the address that it checked', async () => {
  const message = {
    id: 'x',
    url: `http://hooks.example:${port}/`,
    secret: 'whsec_AA==',
    body: '{}',
  };
  const before = received.length;
  let lookups = 0;
  const resolver = () => (lookups++, Promise.resolve(['127.0.0.1']));
  expect((await post(message, new AddressGuard([], resolver))).error).toMatch(
    /private or loopback/,
  );
  expect(received).toHaveLength(before);
  expect((await post(message, new AddressGuard(['127.0.0.0/8'], resolver))).status).toBe(204);
  expect([lookups, received.at(-1)?.headers.host]).toEqual([2, `hooks.example:${port}`]);
});

import { connect, reply } from 'pinchoff/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  graphql,
  newMember,
  newOrganisation,
  PASSWORD,
  printed,
  refusal,
  sql,
} from '../support/platform.js';
import { type Server, startServer, type User } from '../support/server.js';

let server: Server;
let admin: User;
const signIn = (email: string, password: string) =>
  reply(connect({ url: server.url }).POST('/v1/sessions', { body: { email, password } }));

beforeAll(async () => {
  server = await startServer();
  admin = await newOrganisation(server, 'acme');
});
afterAll(() => server.close());

test('a token is never stronger than its maker, and follows its member’s role', async () => {
  const engineer = await newMember(server, admin, 'engineer@acme.example', 'engineer');
  expect(
    await refusal(engineer.api.POST('/v1/tokens', { body: { name: 'x', scopes: ['admin'] } })),
  ).toMatchObject({ status: 403 });
  const expiresAt = new Date(Date.now() + 3_600_000).toISOString();
  const { secret } = await printed<{ secret: string }>(
    engineer.cli(
      'api',
      'createToken',
      'name=ci',
      'scopes=data:write,account',
      `expiresAt=${expiresAt}`,
      'library=acme/gan',
    ),
  );
  const { api } = server.as(secret);
  expect(
    await reply(api.POST('/v1/tokens', { body: { name: 'child', scopes: ['data:write'] } })),
  ).toMatchObject({ expiresAt, library: 'acme/gan' });
  expect(
    (
      await refusal(
        api.POST('/v1/tokens', { body: { name: 'x', scopes: ['account'], library: 'acme/other' } }),
      )
    ).status,
  ).toBe(403);

  await api.POST('/v1/projects', { body: { name: 'allowed' } });
  const { id } = (await reply(admin.api.GET('/v1/members'))).items[1];
  await admin.api.PATCH('/v1/members/{id}', { params: { path: { id } }, body: { role: 'viewer' } });
  expect((await refusal(api.POST('/v1/projects', { body: { name: 'denied' } }))).detail).toBe(
    'this needs the scope data:write',
  );
  await admin.api.DELETE('/v1/members/{id}', { params: { path: { id } } });
  expect((await refusal(api.GET('/v1/me'))).status).toBe(401);
});

test('an expired token says so', async () => {
  const { id, secret } = await reply(
    admin.api.POST('/v1/tokens', { body: { name: 'old', scopes: ['data:read'] } }),
  );
  await sql(
    await server.databaseUrl(),
    `UPDATE "Token" SET "expiresAt" = now() - interval '1 s' WHERE id = '${id}'`,
  );
  expect((await refusal(server.as(secret).api.GET('/v1/me'))).detail).toBe('the token has expired');
});

test('the last admin stays', async () => {
  const params = { path: { id: (await reply(admin.api.GET('/v1/members'))).items[0].id } };
  expect((await refusal(admin.api.DELETE('/v1/members/{id}', { params }))).code).toBe('conflict');
  expect((await reply(admin.api.GET('/v1/me'))).role).toBe('admin');
});

test('an invitation works once, and needs the password of someone who has one', async () => {
  const { secret } = await reply(
    admin.api.POST('/v1/invitations', { body: { email: server.email, role: 'viewer' } }),
  );
  const accept = (password: string) =>
    connect({ url: server.url }).POST('/v1/invitations/accept', { body: { secret, password } });
  expect((await refusal(accept(PASSWORD))).status).toBe(401);
  const { api } = server.as((await reply(accept(server.password))).token!);
  expect((await refusal(accept(server.password))).detail).toMatch(/used/);

  const switched = await reply(api.PUT('/v1/sessions/current', { body: { organisation: 'demo' } }));
  expect(await reply(server.as(switched.token!).api.GET('/v1/me'))).toMatchObject({
    organisation: 'demo',
    role: 'admin',
  });
  expect(
    (await refusal(server.api.PUT('/v1/sessions/current', { body: { organisation: 'acme' } })))
      .status,
  ).toBe(403);
});

test('only an operator makes organisations and resets passwords', async () => {
  const user = await newMember(server, admin, 'forgetful@acme.example', 'viewer');
  const body = { email: 'forgetful@acme.example' };
  expect(
    (
      await refusal(
        admin.api.POST('/v1/organisations', { body: { name: 'x', adminEmail: body.email } }),
      )
    ).status,
  ).toBe(403);
  expect((await refusal(admin.api.POST('/v1/password-resets', { body }))).status).toBe(403);
  const { secret } = await reply(server.api.POST('/v1/password-resets', { body }));
  await connect({ url: server.url }).POST('/v1/password-resets/accept', {
    body: { secret, password: 'another long password' },
  });
  expect((await refusal(user.api.GET('/v1/me'))).status).toBe(401);
  expect((await signIn('Forgetful@acme.example', 'another long password')).organisation).toBe(
    'acme',
  );
});

test('guessing a password is throttled', async () => {
  const statuses = [];
  for (let attempt = 0; attempt < 11; attempt++)
    statuses.push((await refusal(signIn('nobody@acme.example', 'guess'))).status);
  expect(statuses).toEqual([...Array<number>(10).fill(401), 429]);
});

test('a cookie is HttpOnly, and changes nothing without the CSRF token', async () => {
  const post = (path: string, body: object, headers = {}) =>
    fetch(server.url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    });
  const signedIn = await post('/v1/sessions', {
    email: server.email,
    password: server.password,
    cookie: true,
  });
  expect(await signedIn.json()).not.toHaveProperty('token');
  expect(signedIn.headers.get('set-cookie')).toMatch(/HttpOnly.*SameSite=Strict/);
  const cookie = signedIn.headers.get('set-cookie')!.split(';')[0];
  const { csrfToken } = (await (
    await fetch(`${server.url}/v1/me`, { headers: { cookie } })
  ).json()) as { csrfToken: string };
  expect((await post('/v1/projects', { name: 'x' }, { cookie })).status).toBe(403);
  expect(
    await (
      await post('/graphql', { query: 'mutation { createProject(name: "x") { id } }' }, { cookie })
    ).text(),
  ).toContain('forbidden');
  expect(
    (await post('/v1/projects', { name: 'x' }, { cookie, 'x-csrf-token': csrfToken })).status,
  ).toBe(201);
});

test('an idempotency key makes one record, however many requests race', async () => {
  const create = (name: string) =>
    reply(
      admin.api.POST('/v1/tokens', {
        params: { header: { 'Idempotency-Key': 'k' } },
        body: { name, scopes: ['data:read'] },
      }),
    );
  const [first, ...others] = await Promise.all([create('once'), create('once'), create('once')]);
  expect(others).toEqual([first, first]);
  const again = await graphql(
    server.url,
    admin.token,
    'mutation { createToken(name: "once", scopes: ["data:read"], idempotencyKey: "k") { secret } }',
  );
  expect(again.data).toEqual({ createToken: { secret: first.secret } });
  expect(
    (await reply(admin.api.GET('/v1/tokens'))).items.filter(({ name }) => name === 'once'),
  ).toHaveLength(1);
  expect(await refusal(create('other'))).toMatchObject({
    status: 422,
    code: 'idempotency-key-reused',
  });
});

test('pages hold each item once, whatever is added between them', async () => {
  const { api } = await newOrganisation(server, 'pager');
  for (const name of 'abcde') await api.POST('/v1/projects', { body: { name } });
  const names = [];
  for (let after: string | null | undefined; after !== null;) {
    const page = await reply(api.GET('/v1/projects', { params: { query: { limit: 2, after } } }));
    await api.POST('/v1/projects', { body: { name: `late ${names.length}` } });
    names.push(...page.items.map(({ name }) => name));
    after = page.next;
  }
  expect(names.join('')).toBe('edcba');
  expect(
    (await refusal(api.GET('/v1/projects', { params: { query: { limit: 501 } } }))).detail,
  ).toContain('PINCHOFF_MAX_PAGE_SIZE');
});

test.each([
  ['/v1/projects', '{"name":', 400],
  ['/v1/projects', '{"name":"a\\u0000b"}', 400],
  ['/v1/projects', '{"nmae":"x"}', 400],
  ['/v1/projects', '[]', 400],
  ['/v1/jobs/not-an-id/cancel', '{}', 400],
  ['/v1/datasets?project=x', '{}', 400],
  ['/v1/jobs/%E0%A4%A/cancel', '{}', 400],
  ['/v1/nowhere', '{}', 404],
])('POST %s with %s is a problem', async (path, body, status) => {
  const headers = { 'content-type': 'application/json', authorization: `Bearer ${admin.token}` };
  const response = await fetch(server.url + path, { method: 'POST', headers, body });
  expect(response.headers.get('content-type')).toMatch(/^application\/problem\+json/);
  expect([response.status, await response.json()]).toMatchObject([status, { status }]);
});

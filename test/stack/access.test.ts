import { randomUUID } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { getNamedType, type GraphQLField, type GraphQLOutputType, isObjectType } from 'graphql';
import { reply } from 'pinchoff/client';
import { SCOPES, Settings } from 'pinchoff/platform';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { graphqlSchema, rootOf } from '../../apps/api/src/graphql/schema.js';
import { createApi } from '../../apps/api/src/index.js';
import { hasJsonBody, type Operation, routeOf } from '../../apps/api/src/operation.js';
import { OPERATIONS } from '../../apps/api/src/operations/index.js';
import {
  draft,
  graphql,
  LIBRARY,
  nameOf,
  newOrganisation,
  PASSWORD,
  publish,
  runJob,
  sql,
  upload,
} from '../support/platform.js';
import { type Server, startServer, type User } from '../support/server.js';
import { subscribe } from '../support/subscribe.js';

type Values = Record<string, unknown>;

let server: Server;
let owner: User;
let stranger: User;
/** The owner's records, by the word before them in a path. */
let ids: Record<string, string>;
/** Texts that only the owner may ever be sent. */
let secrets: string[];
const weakTokens = new Map<string, string>();

const OPEN = [
  'acceptInvitation',
  'finishSingleSignOn',
  'resetPassword',
  'signIn',
  'signInOptions',
  'startSingleSignOn',
];
const CLOSED = OPERATIONS.filter(({ name }) => !OPEN.includes(name)).map(
  (one) => [one.name, one] as const,
);
/** They would end the stranger's session, and name nothing of the owner's. */
const OWN_SESSION = ['signOut'];

beforeAll(async () => {
  server = await startServer({ env: { PINCHOFF_WEBHOOK_NETWORKS: '127.0.0.1/32' } });
  [owner, stranger] = [
    await newOrganisation(server, 'foundry'),
    await newOrganisation(server, 'stranger'),
  ];
  await newOrganisation(server, 'customer');
  const { api } = owner;
  const webhook = await reply(
    api.POST('/v1/webhooks', {
      body: { url: `${server.url}/v1/me`, events: ['release.published'] },
    }),
  );
  const dataset = await upload(api, undefined, 'secret project');
  const job = await runJob(api, dataset.id);
  const release = await publish(api, 'foundry/gan@1.0.0', job.id);
  await draft(api, 'foundry/gan@2.0.0', job.id);
  const path = nameOf('foundry/gan@1.0.0');
  await api.PUT(`${LIBRARY}/tags/{tag}`, {
    params: { path: { ...path, tag: 'stable' } },
    body: { version: '1.0.0' },
  });
  await api.PUT(`${LIBRARY}/grants/{grantee}`, {
    params: { path: { ...path, grantee: 'customer' } },
    body: {},
  });
  const header = { 'Idempotency-Key': 'one' };
  ids = {
    projects: dataset.projectId,
    datasets: dataset.id,
    files: dataset.files.find(({ kind }) => kind === 'measurement')!.id,
    jobs: job.id,
    models: release.models[0].id,
    webhooks: webhook.id,
    members: (await reply(api.GET('/v1/members'))).items[0].id,
    tokens: (
      await reply(
        api.POST('/v1/tokens', { params: { header }, body: { name: 'ci', scopes: ['data:read'] } }),
      )
    ).id,
    invitations: (
      await reply(
        api.POST('/v1/invitations', { body: { email: 'new@foundry.example', role: 'viewer' } }),
      )
    ).id,
  };
  secrets = [
    ...Object.values(ids),
    'secret project',
    '@foundry.example',
    'example_4x50',
    release.libraryId,
    release.files[0].sha256,
  ];
  for (const scope of SCOPES) {
    const body = { name: `no ${scope}`, scopes: SCOPES.filter((other) => other !== scope) };
    weakTokens.set(scope, (await reply(api.POST('/v1/tokens', { body }))).secret);
  }
});
afterAll(() => server.close());

/** A valid request that aims at the owner's records wherever the operation can name one. */
function inputOf(operation: Operation, records = ids, organisation = 'foundry'): Values {
  const values: Values = {
    ...{
      id: records[operation.route.split('/')[2]],
      organisation,
      library: 'gan',
      version: '1.0.0',
      against: '1.0.0',
    },
    ...{
      datasetIds: [records.datasets],
      jobIds: [records.jobs],
      projectId: records.projects,
      jobId: records.jobs,
      datasetId: records.datasets,
    },
    ...{
      file: 'example_4x50.lib',
      model: 'example_4x50',
      format: 'csv',
      tag: 'stable',
      grantee: 'customer',
    },
    ...{
      name: 'x',
      project: 'x',
      method: 'small-signal',
      gate: 'physics',
      reason: 'x',
      status: 'deprecated',
      scopes: ['data:read'],
    },
    ...{
      email: 'x@other.example',
      adminEmail: 'x@other.example',
      current: PASSWORD,
      password: PASSWORD,
    },
    ...{
      files: [{ name: 'a.txt', text: 'a' }],
      corrections: [{ file: 'open.s2p', role: 'short' }],
    },
    ...{
      url: `${server.url}/v1/me`,
      events: ['job.failed'],
      ...(operation.name !== 'dataFiles' && { role: 'admin' }),
    },
  };
  const keys = Object.keys(operation.input.shape).filter(
    (key) => key in values && !(operation.name === 'createToken' && key === 'library'),
  );
  return Object.fromEntries(keys.map((key) => [key, values[key]]));
}

async function rest(operation: Operation, token: string | undefined, input = inputOf(operation)) {
  const { verb, path, parameters } = routeOf(operation);
  const others = Object.fromEntries(
    Object.entries(input).filter(([key]) => !parameters.includes(key)),
  );
  const address = server.url + path.replace(/\{(\w+)\}/g, (_, key: string) => String(input[key]));
  const headers = new Headers(token ? { authorization: `Bearer ${token}` } : {});
  let body: string | FormData | undefined;
  if (hasJsonBody(operation)) {
    headers.set('content-type', 'application/json');
    body = JSON.stringify(others);
  } else if (operation.kind === 'upload')
    (body = new FormData()).append('files', new Blob(['a']), 'a.txt');
  const query = hasJsonBody(operation)
    ? ''
    : `?${new URLSearchParams(others as Record<string, string>).toString()}`;
  const response = await fetch(address + query, { method: verb, headers, body });
  const bytes = Buffer.from(await response.arrayBuffer());
  const packed = response.headers.get('content-type') === 'application/gzip';
  const text = (packed ? gunzipSync(bytes) : bytes).toString();
  return {
    status: response.status,
    text: text.replace(/"requestId":"[^"]*"/, ''),
    type: response.headers.get('content-type'),
  };
}

const schema = graphqlSchema();
const walked = new Set<string>();

/** Every field of a type, and of the types below it. */
function selection(type: GraphQLOutputType, above: string[] = []): string {
  const named = getNamedType(type);
  if (!isObjectType(named)) return '';
  const fields = Object.values(named.getFields()).filter(
    (field) => !above.includes(getNamedType(field.type).name),
  );
  for (const { name } of fields) walked.add(`${named.name}.${name}`);
  return `{ ${fields.map((field) => field.name + selection(field.type, [...above, named.name])).join(' ')} }`;
}

async function viaGraphql(operation: Operation, token: string | undefined) {
  const root = schema.getType(rootOf(operation)!);
  const field = (isObjectType(root) && root.getFields()[operation.name]) as GraphQLField<
    unknown,
    unknown
  >;
  walked.add(`${rootOf(operation)!}.${field.name}`);
  const input = inputOf(operation);
  const args = field.args.filter(({ name }) => name in input);
  const list = (items: string[]) => (items.length > 0 ? `(${items.join(', ')})` : '');
  const query = `${rootOf(operation)!.toLowerCase()}${list(args.map(({ name, type }) => `$${name}: ${String(type)}`))}
    { ${field.name}${list(args.map(({ name }) => `${name}: $${name}`))} ${selection(field.type)} }`;
  const answer =
    operation.kind === 'stream'
      ? (await subscribe(server.url, token, query, input))[0]
      : await graphql(server.url, token, query, input);
  return {
    code: answer.errors?.[0].extensions.code,
    text: JSON.stringify(answer),
    value: answer.data?.[field.name] ?? null,
  };
}

const leaks = (text: string) => secrets.filter((secret) => text.includes(secret));
const namesRecord = (operation: Operation) =>
  operation.route.includes('{') || operation.name === 'submitJob';

test('only the ways of signing in are open to anyone', () => {
  expect(
    OPERATIONS.filter(({ access }) => access === 'anyone')
      .map(({ name }) => name)
      .sort(),
  ).toEqual(OPEN);
});

test('the server has no API route but the declared operations', async () => {
  const app = await createApi(new Settings({ DATABASE_URL: await server.databaseUrl() }));
  const routes: string[] = [];
  app
    .getHttpAdapter()
    .getInstance()
    .addHook('onRoute', ({ method, url }) => {
      if (method !== 'HEAD' && url.startsWith('/v1')) routes.push(`${String(method)} ${url}`);
    });
  await app.init();
  await app.close();
  expect(routes.sort()).toEqual(
    OPERATIONS.map(({ route }) => route.replace('{file}', '*').replace(/\{(\w+)\}/g, ':$1')).sort(),
  );
});

describe.each(CLOSED)('%s', (name, operation) => {
  const inGraphql = rootOf(operation) !== undefined;

  test('gives nothing without credentials, or with false ones', async () => {
    for (const token of [undefined, 'pinchoff_token_false']) {
      expect(await rest(operation, token)).toMatchObject({
        status: 401,
        type: 'application/problem+json; charset=utf-8',
      });
      if (inGraphql)
        expect(await viaGraphql(operation, token)).toMatchObject({
          code: 'unauthenticated',
          value: null,
        });
    }
  });

  test('gives another organisation nothing, not even a sign of what exists', async () => {
    const token = OWN_SESSION.includes(name) ? server.token : stranger.token;
    const answers = [
      await rest(operation, token),
      ...(inGraphql ? [await viaGraphql(operation, token)] : []),
    ];
    expect(answers.flatMap(({ text }) => leaks(text))).toEqual([]);
    if (!namesRecord(operation)) return;
    const absent = Object.fromEntries(Object.keys(ids).map((key) => [key, randomUUID()]));
    expect(answers).toMatchObject([{ status: 404 }, { code: 'not-found', value: null }]);
    expect(answers[0]).toEqual(await rest(operation, token, inputOf(operation, absent, 'nobody')));
  });
});

const SCOPED = CLOSED.filter(([, { access }]) => access !== 'caller');
const READING = CLOSED.filter(([, { route }]) => route.startsWith('GET'));

test.each(SCOPED)('%s needs its scope', async (_, operation) => {
  const token = weakTokens.get(operation.access === 'reader' ? 'libraries:read' : operation.access);
  expect((await rest(operation, token)).status).toBe(403);
  if (rootOf(operation))
    expect(await viaGraphql(operation, token)).toMatchObject({ code: 'forbidden', value: null });
});

test.each(READING)('%s answers its owner', async (_, operation) => {
  expect((await rest(operation, owner.token)).status).toBe(200);
  const { code, value } = await viaGraphql(operation, owner.token);
  expect([code, value]).toEqual([undefined, expect.anything()]);
});

test('the walk reached every GraphQL field', () => {
  const all = Object.values(schema.getTypeMap())
    .filter((type) => isObjectType(type))
    .filter(({ name }) => !name.startsWith('__'))
    .flatMap((type) => Object.keys(type.getFields()).map((field) => `${type.name}.${field}`));
  const ofSigningIn = /^(SignInOptions|SignOnStart)\./;
  const missed = all.filter((field) => !walked.has(field) && !ofSigningIn.test(field));
  expect(missed.map((field) => field.split('.')[1]).sort()).toEqual(OPEN);
});

describe('in the database itself', () => {
  const asTenant = async (name: string | undefined, statement: string) =>
    sql<{ count: number }>(
      await server.databaseUrl(),
      `SELECT set_config('app.tenant', id::text, false) FROM "Organisation" WHERE name = '${name ?? ''}'`,
      'SET ROLE pinchoff_tenant',
      statement,
    );

  test('a query with no filter shows a tenant no row of another', async () => {
    const url = await server.databaseUrl();
    const [{ id }] = await sql<{ id: string }>(
      url,
      `SELECT id FROM "Organisation" WHERE name = 'foundry'`,
    );
    const tables = await sql<{ name: string }>(
      url,
      `SELECT DISTINCT table_name AS name FROM information_schema.role_table_grants WHERE grantee = 'pinchoff_tenant'`,
    );
    expect(tables.length).toBeGreaterThan(15);
    for (const { name } of tables) {
      const count = async (tenant?: string) =>
        (
          await asTenant(
            tenant,
            `SELECT count(*)::int FROM "${name}" WHERE "organisationId" = '${id}'`,
          )
        )[0].count;
      expect([name, (await count('foundry')) > 0, await count('stranger'), await count()]).toEqual([
        name,
        true,
        0,
        0,
      ]);
    }
  });

  test.each([
    [
      'stranger',
      () =>
        `INSERT INTO "Project" (id, "organisationId", name) VALUES (gen_random_uuid(), gen_random_uuid(), 'x')`,
      /row-level security/,
    ],
    [
      'stranger',
      () =>
        `INSERT INTO "Dataset" (id, "organisationId", "projectId", name, corrections, summary, "createdBy") VALUES (gen_random_uuid(), current_tenant(), '${ids.projects}', '', '[]', '{}', '')`,
      /foreign key/,
    ],
    ['foundry', () => 'SELECT * FROM "User"', /permission denied/],
    ['foundry', () => `UPDATE "AuditEntry" SET actor = ''`, /permission denied/],
    ['foundry', () => 'DELETE FROM "AuditEntry"', /permission denied/],
    ['foundry', () => `UPDATE "DataFile" SET role = 'open'`, /permission denied/],
    ['foundry', () => `UPDATE "Release" SET manifest = '{}'`, /cannot be changed/],
    ['foundry', () => 'DELETE FROM "Release"', /cannot be deleted/],
  ])('%s is refused, case %#', async (tenant, statement, reason) => {
    await expect(asTenant(tenant, statement())).rejects.toThrow(reason);
  });

  test('no token or password is stored as it is', async () => {
    const rows = await sql(
      await server.databaseUrl(),
      'SELECT t::text FROM "Token" t UNION ALL SELECT u::text FROM "User" u UNION ALL SELECT encode(reply, \'escape\') FROM "Replay"',
    );
    expect(rows.length).toBeGreaterThan(10);
    expect(JSON.stringify(rows)).not.toMatch(
      new RegExp(`pinchoff_(token|session)_|${PASSWORD}|${server.password}`),
    );
  });
});

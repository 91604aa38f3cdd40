import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { connect, reply, type Schemas } from 'pinchoff/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  draft,
  LIBRARY,
  nameOf,
  newMember,
  newOrganisation,
  printed,
  publish,
  refusal,
  RELEASE,
  runJob,
  sql,
  upload,
} from '../support/platform.js';
import { pinchoff, type Server, startServer, type User } from '../support/server.js';

let server: Server;
let customer: User;
/** Jobs: a good fit, and one with a pad held far too large. */
let [good, bad] = ['', ''];

const at = (name: string) => {
  const { version, ...path } = nameOf(name);
  return { params: { path: { ...path, version } } };
};
const resolved = async (name: string, user: User = server) =>
  (await reply(user.api.GET(RELEASE, at(name)))).version;
const configure = (library: string, body: object) =>
  reply(server.api.PUT(LIBRARY, { ...at(library), body }));
const fetchFile = (name: string, file: string, headers = {}) =>
  fetch(`${server.url}/v1/libraries/${name.replace('@', '/releases/')}/${file}`, {
    headers: { authorization: `Bearer ${server.token}`, ...headers },
  });
const local = (...path: string[]) => join(server.folder, ...path);

beforeAll(async () => {
  server = await startServer();
  customer = await newOrganisation(server, 'customer');
  const { id } = await upload(server.api);
  const jobs = await Promise.all([
    runJob(server.api, id),
    runJob(server.api, id, 'small-signal', {
      fix: { Cpgd: 15e-15 },
      screen: false,
      transcapacitance: false,
    }),
  ]);
  [good, bad] = jobs.map((job) => job.id);
  for (const version of ['1.0.0', '1.10.0', '1.2.0', '2.0.0-rc.1'])
    await publish(server.api, `demo/fet@${version}`, good);
  await draft(server.api, 'demo/fet@3.0.0', good);
});
afterAll(() => server.close());

test('a range or a tag gives the highest published version', async () => {
  await server.api.PUT(`${LIBRARY}/tags/{tag}`, {
    params: { path: { ...nameOf('demo/fet'), tag: 'stable' } },
    body: { version: '1.2.0' },
  });
  const selectors = ['^1', '~1.2', 'latest', 'stable', '>=2.0.0-rc.0', '1.0.0'];
  expect(await Promise.all(selectors.map((one) => resolved(`demo/fet@${one}`)))).toEqual([
    '1.10.0',
    '1.2.0',
    '1.10.0',
    '1.2.0',
    '2.0.0-rc.1',
    '1.0.0',
  ]);
  const { code, stderr } = await server.cli('pull', 'demo/fet@^3', '--out', 'none');
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/no release of demo\/fet matches \^3; the newest are 2\.0\.0-rc\.1/),
  ]);
});

test('only an exact version is cached for good, and the zip holds the same bytes', async () => {
  const exact = await fetchFile('demo/fet@1.10.0', 'files/example_4x50.lib');
  expect(exact.headers.get('cache-control')).toContain('immutable');
  const moving = await fetchFile('demo/fet@latest', 'files/example_4x50.lib', {
    'if-none-match': exact.headers.get('etag'),
  });
  expect([moving.status, moving.headers.get('cache-control')]).toEqual([304, 'private, no-cache']);
  const zip = unzipSync(
    new Uint8Array(await (await fetchFile('demo/fet@latest', 'zip')).arrayBuffer()),
  );
  expect(Buffer.from(zip['example_4x50.lib']).toString()).toBe(await exact.text());
  expect(Buffer.from(zip['fet.inc']).toString()).toContain('.include "example_4x50.lib"');
  expect(Buffer.from(zip['example_4x50.html']).toString()).toMatch(
    /Pin order<\/td><td>d g s[^]*Valid frequency[^]*Fit errors[^]*<svg/,
  );
});

test('of publishes that race, one wins whole, and the version is then taken', async () => {
  const ends = await Promise.allSettled(
    [good, bad, good].map((job) => publish(server.api, 'demo/race@1.0.0', job)),
  );
  const winners = ends.flatMap((end) => (end.status === 'fulfilled' ? [end.value] : []));
  expect(winners).toHaveLength(1);
  expect(await reply(server.api.GET(RELEASE, at('demo/race@1.0.0')))).toEqual(winners[0]);
  expect((await server.cli('pull', 'demo/race@1.0.0', '--out', 'race')).code).toBe(0);
  expect(await refusal(publish(server.api, 'demo/race@1.0.0', good))).toMatchObject({
    status: 409,
    code: 'version-exists',
  });
});

test('failed gates block a release until waived, and the waivers ship', async () => {
  await configure('demo/gated', { gates: { maxErrors: { s: 0.01 }, maxDrift: { s: 0.005 } } });
  await publish(server.api, 'demo/gated@1.0.0', good);
  const blocked = await server.cli('publish', 'demo/gated@1.1.0', '--job', bad);
  expect([blocked.code, blocked.stderr]).toEqual([
    1,
    expect.stringMatching(/fit-error gate: .*over the limit of S 1%.*drift gate/),
  ]);
  expect(await resolved('demo/gated@latest')).toBe('1.0.0');

  const { models } = await printed<Schemas['Comparison']>(
    server.cli('compare', 'demo/gated@1.0.0', 'demo/gated@1.1.0', '--json'),
  );
  expect(models[0].change).toBe('changed');
  expect(Object.keys(models[0].drift)).toEqual(expect.arrayContaining(['gm', 'ft', 'fmax', 's']));
  await server.cli(
    'waive',
    'demo/gated@1.1.0',
    'fit-error',
    '--reason',
    'agreed with the customer',
  );
  expect((await refusal(publish(server.api, 'demo/gated@1.1.0'))).detail).toMatch(
    /blocked by the drift gate/,
  );
  await server.cli('waive', 'demo/gated@1.1.0', 'drift', '--reason', 'a new layout');
  await publish(server.api, 'demo/gated@1.1.0');
  expect(await (await fetchFile('demo/gated@1.1.0', 'files/manifest.json')).json()).toMatchObject({
    previous: '1.0.0',
    waivers: [
      { gate: 'fit-error', reason: 'agreed with the customer', by: server.email },
      { gate: 'drift' },
    ],
  });
});

test('an approval takes a second person, and does not carry over to other contents', async () => {
  const engineer = await newMember(server, server, 'engineer@demo.example', 'engineer');
  await configure('demo/signed', { requireApproval: true });
  expect(
    (
      await refusal(
        engineer.api.PUT(LIBRARY, { ...at('demo/signed'), body: { requireApproval: false } }),
      )
    ).status,
  ).toBe(403);
  const approve = (user: User) =>
    user.api.POST(`${RELEASE}/approval`, { ...at('demo/signed@1.0.0'), body: {} });
  expect((await refusal(publish(engineer.api, 'demo/signed@1.0.0', good))).code).toBe(
    'approval-required',
  );
  expect((await refusal(approve(engineer))).status).toBe(403);
  await approve(server);
  expect((await refusal(publish(engineer.api, 'demo/signed@1.0.0', bad))).code).toBe(
    'approval-required',
  );
  await approve(server);
  expect(await publish(engineer.api, 'demo/signed@1.0.0', bad)).toMatchObject({
    status: 'published',
    approved: { by: server.email },
  });
});

test('a grant shows releases only, until it expires or is revoked', async () => {
  expect((await server.cli('grant', 'demo/fet', 'customer', '--until', '2999-01-01')).code).toBe(0);
  expect(
    (await reply(customer.api.GET(`${LIBRARY}/releases`, at('demo/fet')))).items.map(
      ({ status }) => status,
    ),
  ).toEqual(Array(4).fill('published'));
  expect(await printed(customer.cli('search', '4X50', 'small', '--json'))).toMatchObject([
    { path: 'demo/fet', own: false, latest: '1.10.0' },
  ]);
  expect(await printed(customer.cli('search', '%', '--json'))).toEqual([]);
  const { chain, models } = await reply(customer.api.GET(RELEASE, at('demo/fet@latest')));
  const hidden = [
    customer.api.GET(RELEASE, at('demo/fet@3.0.0')),
    customer.api.GET('/v1/jobs/{id}', { params: { path: { id: good } } }),
    customer.api.GET('/v1/models/{id}', { params: { path: { id: models[0].id } } }),
    customer.api.GET('/v1/datasets/{id}', { params: { path: { id: chain.datasets[0].id } } }),
    customer.api.GET(`${RELEASE}/files/{file}`, {
      params: { path: { ...nameOf('demo/fet@1.0.0'), file: 'result.json' } },
    }),
    customer.api.POST(`${RELEASE}/reruns`, at('demo/fet@1.0.0')),
    customer.api.PATCH(RELEASE, { ...at('demo/fet@1.0.0'), body: { status: 'withdrawn' } }),
  ].map(refusal);
  expect((await Promise.all(hidden)).map(({ status }) => status)).toEqual([
    404, 404, 404, 404, 404, 403, 403,
  ]);

  const touchstone = await customer.cli(
    'evaluate',
    'demo/fet',
    'example_4x50',
    '--set',
    'stop=60G',
    '--set',
    'points=3',
  );
  expect(touchstone.stdout.split('\n').filter((line) => /^\d/.test(line))).toHaveLength(3);
  expect(touchstone.stderr).toMatch(/frequency 60 GHz is outside the valid range/);
  const { items } = await reply(
    server.api.GET('/v1/audit-log', { params: { query: { action: 'release.downloaded' } } }),
  );
  expect(items[0]).toMatchObject({
    actor: 'admin@customer.example',
    subject: 'demo/fet@1.10.0',
    detail: { organisation: 'customer' },
  });

  await sql(await server.databaseUrl(), `UPDATE "Grant" SET "expiresAt" = now()`);
  expect(await refusal(resolved('demo/fet@latest', customer))).toMatchObject({
    status: 403,
    code: 'grant-expired',
  });
  await server.cli('grant', 'demo/fet', 'customer', '--revoke');
  expect((await refusal(resolved('demo/fet@latest', customer))).code).toBe('not-found');
});

test('a public library needs no credentials, and a token for one library sees no other', async () => {
  const anyone = { ...server, api: connect({ url: server.url }) };
  await configure('demo/race', { visibility: 'public' });
  expect(await resolved('demo/race@latest', anyone)).toBe('1.0.0');
  const { secret } = await reply(
    server.api.POST('/v1/tokens', {
      body: { name: 'one', scopes: ['libraries:read'], library: 'demo/fet' },
    }),
  );
  const narrow = server.as(secret);
  expect((await reply(narrow.api.GET('/v1/libraries'))).items.map(({ path }) => path)).toEqual([
    'demo/fet',
  ]);
  expect((await refusal(resolved('demo/gated@latest', narrow))).status).toBe(404);
  expect((await refusal(resolved('demo/fet@3.0.0', narrow))).status).toBe(404);
});

test('pulls that come together or again are each right, audited, and stopped at once', async () => {
  for (const version of ['1.0.0', '1.1.0', '1.2.0']) {
    await publish(server.api, `demo/busy@${version}`, good);
  }
  const { id, secret } = await reply(
    server.api.POST('/v1/tokens', {
      body: { name: 'tool', scopes: ['libraries:read'], library: 'demo/busy' },
    }),
  );
  const pull = async (name: string) => {
    const response = await fetchFile(name, 'files/manifest.json', {
      authorization: `Bearer ${secret}`,
    });
    const { version } = (await response.json()) as { version?: string };
    return [version ?? response.status, response.headers.get('cache-control')?.includes('immut')];
  };
  const asked = ['busy@1.1.0', 'fet@1.0.0', 'busy@9.0.0', 'busy@1.0.0', 'busy@^1', 'busy@1.2.0'];
  const pullAll = () => Promise.all(asked.map((name) => pull(`demo/${name}`)));
  const first = await pullAll();
  expect(first.map(([version]) => version)).toEqual(['1.1.0', 404, 404, '1.0.0', '1.2.0', '1.2.0']);
  expect([first[4][1], first[5][1]]).toEqual([false, true]);
  const audited = await sql<{ subject: string }>(
    await server.databaseUrl(),
    `SELECT subject FROM "AuditEntry" WHERE action = 'release.downloaded' AND subject LIKE 'demo/busy%'`,
  );
  expect(audited).toHaveLength(4);
  expect(await pullAll()).toEqual(first);

  await server.api.PATCH(RELEASE, {
    ...at('demo/busy@1.0.0'),
    body: { status: 'withdrawn', reason: 'wrong' },
  });
  expect([(await pull('demo/busy@1.0.0'))[0], (await pull('demo/busy@1.1.0'))[0]]).toEqual([
    410,
    '1.1.0',
  ]);
  await server.api.DELETE('/v1/tokens/{id}', { params: { path: { id } } });
  expect((await pull('demo/busy@1.1.0'))[0]).toBe(401);
});

test('a lock file holds its version, works offline, and hears of a withdrawal', async () => {
  const pull = (...args: string[]) =>
    server.cli('pull', '--lock', 'pinchoff.lock', '--out', 'libs', ...args);
  await pull('demo/fet@^1');
  await publish(server.api, 'demo/fet@1.11.0', good);
  expect(await printed(pull('--json'))).toMatchObject([{ version: '1.10.0' }]);
  await rm(local('libs'), { recursive: true });
  expect(
    (
      await pinchoff(server.folder, [
        'pull',
        '--lock',
        'pinchoff.lock',
        '--out',
        'libs',
        '--offline',
      ])
    ).code,
  ).toBe(0);
  expect(await readdir(local('libs/demo/fet'))).toContain('fet.inc');

  await server.cli('deprecate', 'demo/fet@1.11.0', '--reason', 'a wrong lot');
  expect(await resolved('demo/fet@^1')).toBe('1.10.0');
  await server.cli('withdraw', 'demo/fet@1.10.0', '--reason', 'a bad calibration');
  expect(await pull()).toMatchObject({
    code: 1,
    stderr: 'error: demo/fet@1.10.0 was withdrawn: a bad calibration\n',
  });
  expect((await fetchFile('demo/fet@1.10.0', 'files/example_4x50.lib')).status).toBe(410);
  expect(await printed(pull('--update', '--json'))).toMatchObject([{ version: '1.2.0' }]);
});

test('verify runs a release again from its raw files, and finds a changed card', async () => {
  const { code, stdout } = await server.cli('verify', 'libs/demo/fet', '--rerun');
  expect([code, stdout]).toEqual([0, expect.stringContaining('gave the same bytes')]);
  const card = local('libs/demo/fet/example_4x50.lib');
  await writeFile(card, `${await readFile(card, 'utf8')}* edited\n`);
  expect(await server.cli('verify', 'libs/demo/fet')).toMatchObject({
    code: 1,
    stderr: 'error: checksum mismatch: example_4x50.lib has been changed\n',
  });
});

test('a file that is damaged in the store is never delivered', async () => {
  const { manifestFile } = await publish(server.api, 'demo/damaged@1.0.0', good);
  const stored = (await readdir(local('data/blobs'), { recursive: true })).find((path) =>
    path.endsWith(manifestFile!.sha256),
  )!;
  await writeFile(local('data/blobs', stored), '{}');
  const { code, stderr } = await server.cli('pull', 'demo/damaged', '--out', 'damaged');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/checksum mismatch/)]);
  expect(await readdir(server.folder)).not.toContain('damaged');
});

test('one command takes a folder and a recipe to a release, with a JUnit report', async () => {
  await server.cli('example', 'lot');
  await writeFile(
    local('pinchoff.yaml'),
    'library: demo/recipe\nversion: 1.0.0\ntag: stable\njobs:\n  - method: auto\n    options: { steps: [small-signal] }\n',
  );
  expect((await server.cli('release', 'lot', '--junit', 'junit.xml')).code).toBe(0);
  expect(await resolved('demo/recipe@stable')).toBe('1.0.0');
  expect(await readFile(local('junit.xml'), 'utf8')).toMatch(/failures="0"[^]*name="simulator"/);

  await configure('demo/recipe', { gates: { maxErrors: { s: 1e-6 } } });
  expect(
    (await server.cli('release', 'lot', '--version', '1.0.1', '--junit', 'junit.xml')).code,
  ).toBe(1);
  expect(await readFile(local('junit.xml'), 'utf8')).toMatch(
    /name="fit-error"><failure message="example_4x50 has an error/,
  );
});

import { execFileSync } from 'node:child_process';
import { mkdir, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { connect, reply } from 'pinchoff/client';
import { Blobs, Collector, COLLECTION_LOCK, Scratch, Settings, sha256Of } from 'pinchoff/platform';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createApi } from '../../apps/api/src/index.js';
import {
  draft,
  LIBRARY,
  nameOf,
  newOrganisation,
  PASSWORD,
  publish,
  refusal,
  RELEASE,
  runJob,
  smallDataset,
  sql,
  upload,
} from '../support/platform.js';
import { type Server, startServer, type User } from '../support/server.js';

const LIMIT = 250;
const env = { PINCHOFF_REQUESTS_A_MINUTE: String(LIMIT), PINCHOFF_TRAINING_SLOTS: '0' };

let server: Server;
/** A second API on the same database and files. */
let second: NestFastifyApplication;
let foundry: User;
let made: { organisationId: string; datasetId: string; jobId: string };

const query = async <Row extends object>(statement: string) =>
  sql<Row>(await server.databaseUrl(), statement);
const storedFiles = async () =>
  (await readdir(join(server.folder, 'data/blobs', made.organisationId), { recursive: true }))
    .flatMap((path) => /[0-9a-f]{64}.*/.exec(path) ?? [])
    .sort();
const collectADayLater = async () => {
  await query(`UPDATE "Blob" SET "storedAt" = "storedAt" - interval '25 hours'`);
  await second.get(Collector).collect();
};

async function exported(user: User, name: string) {
  const { response } = await user.api.GET('/v1/organisation/export', { parseAs: 'stream' });
  const folder = join(server.folder, name);
  await mkdir(folder);
  execFileSync('tar', ['-xzf', '-'], {
    cwd: folder,
    input: Buffer.from(await response.arrayBuffer()),
  });
  return (path: string) => readFile(join(folder, path), 'utf8');
}

beforeAll(async () => {
  server = await startServer({ env });
  const shared = {
    DATABASE_URL: await server.databaseUrl(),
    PINCHOFF_DATA: join(server.folder, 'data'),
  };
  second = await createApi(new Settings({ ...env, ...shared }));
  await second.listen(0, '127.0.0.1');
  foundry = await newOrganisation(server, 'foundry');
  const odd = { name: '../../escape.txt', text: 'a note' };
  const { id: datasetId } = await upload(foundry.api, [...smallDataset(), odd]);
  const { id: jobId } = await runJob(foundry.api, datasetId);
  await publish(foundry.api, 'foundry/gan@1.0.0', jobId);
  const [{ id }] = await query<{ id: string }>(
    `SELECT id FROM "Organisation" WHERE name = 'foundry'`,
  );
  made = { organisationId: id, datasetId, jobId };
});
afterAll(async () => {
  await second.close();
  await server.close();
});

test('a rate limit holds across two instances, for that organisation alone', async () => {
  const { token } = await newOrganisation(server, 'eager');
  const urls = [server.url, await second.getUrl()];
  const ask = (index: number) =>
    fetch(`${urls[index % 2]}/v1/projects`, {
      method: 'HEAD',
      headers: { authorization: `Bearer ${token}` },
    });
  const answers: Response[] = [];
  while (answers.length < LIMIT + 50) {
    answers.push(...(await Promise.all(Array.from({ length: 50 }, (_, index) => ask(index)))));
  }
  expect(answers.filter(({ ok }) => ok)).toHaveLength(LIMIT);
  expect(Number(answers.at(-1)!.headers.get('retry-after'))).toBeGreaterThan(0);
  expect(await refusal(server.as(token).api.GET('/v1/me'))).toMatchObject({
    status: 429,
    detail: expect.stringContaining('PINCHOFF_REQUESTS_A_MINUTE') as string,
  });
  expect((await reply(foundry.api.GET('/v1/me'))).organisation).toBe('foundry');
});

test('quotas hold against requests at the same moment, and only an operator sets them', async () => {
  const { api } = await newOrganisation(server, 'small');
  const body = { name: 'small', storageQuota: 1500, jobQuota: 2 };
  expect((await refusal(api.PUT('/v1/quotas', { body }))).status).toBe(403);
  await server.api.PUT('/v1/quotas', { body });

  const note = (letter: string) => [{ name: 'note.txt', text: letter.repeat(1000) }];
  const uploads = await Promise.allSettled(['a', 'b'].map((letter) => upload(api, note(letter))));
  const kept = uploads.findIndex(({ status }) => status === 'fulfilled');
  expect(uploads[1 - kept]).toMatchObject({
    reason: {
      message: expect.stringMatching(
        /stores 1,000 bytes, and this would add 1,000; its quota is 1,500/,
      ) as string,
    },
  });
  const { id } = await upload(api, note('ab'[kept]));

  const submit = () => api.POST('/v1/jobs', { body: { method: 'neural', datasetIds: [id] } });
  const jobs = await Promise.allSettled(Array.from({ length: 6 }, submit));
  expect(jobs.filter(({ status }) => status === 'fulfilled')).toHaveLength(2);
  expect((await refusal(submit())).code).toBe('over-quota');
  expect(await reply(api.GET('/v1/usage'))).toMatchObject({
    storedBytes: 1000,
    unfinishedJobs: 2,
    jobQuota: 2,
  });
  await server.api.PUT('/v1/quotas', { body: { name: 'small' } });
  expect((await reply(submit())).status).toBe('queued');
});

test('an export holds the files as they came, the cards and the records, and no secret', async () => {
  const read = await exported(foundry, 'export');
  for (const { name, text } of smallDataset()) {
    expect(await read(`datasets/${made.datasetId}/${name}`)).toBe(text);
  }
  expect(await readdir(server.folder)).not.toContain('escape.txt');
  expect(await read('releases/gan/1.0.0/example_4x50.lib')).toBe(
    await read(`jobs/${made.jobId}/example_4x50.lib`),
  );
  expect(JSON.parse(await read('releases/gan/1.0.0/manifest.json'))).toMatchObject({
    version: '1.0.0',
  });
  expect(JSON.parse(await read('records/Member.jsonl'))).toMatchObject({
    email: 'admin@foundry.example',
  });
  expect(await read('records/Token.jsonl')).not.toMatch(/[0-9a-f]{64}/);
  expect(JSON.parse(await read('export.json'))).toMatchObject({
    organisation: 'foundry',
    lost: [],
  });
});

test('HEAD gives the size of a large file, and does not disturb an export', async () => {
  const { files } = await upload(server.api, [{ name: 'large.txt', text: 'x'.repeat(5e6) }]);
  const head = (path: string) =>
    fetch(`${server.url}/v1/${path}`, {
      method: 'HEAD',
      headers: { authorization: `Bearer ${server.token}` },
    });
  expect((await head(`files/${files[0].id}/original`)).headers.get('content-length')).toBe(
    '5000000',
  );
  expect((await head('organisation/export')).status).toBe(200);
});

test('a session that was ended on one instance cannot be traded on another that still trusts it', async () => {
  const { token, api } = await newOrganisation(server, 'trader');
  const there = connect({ url: await second.getUrl(), token });
  await there.GET('/v1/me');
  await api.DELETE('/v1/sessions/current');
  const trade = there.PUT('/v1/sessions/current', { body: { organisation: 'trader' } });
  expect((await refusal(trade)).status).toBe(401);
});

test('collection takes only old files that nothing names, and none during a backup', async () => {
  const needed = await storedFiles();
  await draft(foundry.api, 'foundry/gan@2.0.0', made.jobId);
  const drafted = await storedFiles();
  expect(drafted.length).toBeGreaterThan(needed.length);
  await collectADayLater();
  expect(await storedFiles()).toEqual(drafted);

  await foundry.api.DELETE(RELEASE, { params: { path: nameOf('foundry/gan@2.0.0') } });
  const backup = new pg.Client(await server.databaseUrl());
  await backup.connect();
  await backup.query('SELECT pg_advisory_lock_shared($1)', [COLLECTION_LOCK]);
  await collectADayLater();
  await backup.end();
  expect(await storedFiles()).toEqual(drafted);

  const put = () =>
    Scratch.during((scratch) => second.get(Blobs).put(made, [scratch.write('about to be named')]));
  await put();
  await query(`UPDATE "Blob" SET "storedAt" = "storedAt" - interval '25 hours'`);
  await Promise.all([second.get(Collector).collect(), put()]);
  await second.get(Collector).collect();
  expect(await storedFiles()).toEqual([...needed, sha256Of('about to be named')].sort());
});

test('deleting an organisation leaves no row or file of it, and all of the others', async () => {
  const remove = (user: User, name: string) =>
    user.api.DELETE('/v1/organisation', { params: { query: { name } } });
  const path = { ...nameOf('foundry/gan'), grantee: 'demo' };
  await foundry.api.PUT(`${LIBRARY}/grants/{grantee}`, { params: { path }, body: {} });
  await runJob(foundry.api, made.datasetId, 'auto');
  const ours = await upload(server.api);
  expect((await refusal(remove(foundry, 'demo'))).status).toBe(400);
  expect((await refusal(remove(server, 'demo'))).detail).toMatch(/without an operator/);

  await remove(foundry, 'foundry');
  expect((await refusal(foundry.api.GET('/v1/me'))).status).toBe(401);
  const body = { email: 'admin@foundry.example', password: PASSWORD };
  expect((await refusal(server.api.POST('/v1/sessions', { body }))).status).toBe(401);
  await collectADayLater();
  expect(await storedFiles()).toEqual([]);
  const tables = await query<{ name: string }>(
    `SELECT table_name AS name FROM information_schema.columns WHERE column_name = 'organisationId'`,
  );
  const left = tables.map(
    ({ name }) =>
      `SELECT '${name}' FROM "${name}" WHERE "organisationId" = '${made.organisationId}'`,
  );
  expect(await query(left.join(' UNION '))).toEqual([]);
  const [{ name, text }] = smallDataset();
  expect(await (await exported(server, 'ours'))(`datasets/${ours.id}/${name}`)).toBe(text);
});

import { followJob, reply, type Schemas } from 'pinchoff/client';
import { Database, Settings } from 'pinchoff/platform';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { createApi } from '../../apps/api/src/index.js';
import { simulatedPhemt } from '../../examples/simulated-phemt.js';
import {
  graphql,
  newOrganisation,
  refusal,
  runJob,
  smallDataset,
  sql,
  upload,
} from '../support/platform.js';
import { type Server, startServer, until, type User } from '../support/server.js';
import { subscribe } from '../support/subscribe.js';

let server: Server;
let [small, large] = ['', ''];

const submit = (user: User, method: string, datasetId: string) =>
  reply(user.api.POST('/v1/jobs', { body: { method, datasetIds: [datasetId] } }));
const stateOf = (id: string, user: User = server) =>
  reply(user.api.GET('/v1/jobs/{id}', { params: { path: { id } } }));
const cancel = (id: string) =>
  reply(server.api.POST('/v1/jobs/{id}/cancel', { params: { path: { id } } }));
const atWork = (id: string) =>
  until('progress', async () => (await stateOf(id)).progress.fraction > 0);

beforeAll(async () => {
  server = await startServer({
    env: { PINCHOFF_EXTRACTION_SLOTS: '1', PINCHOFF_DRAIN_SECONDS: '0' },
  });
  [small, large] = [(await upload(server.api)).id, (await upload(server.api, simulatedPhemt())).id];
});
afterAll(() => server.close());

test('SSE and a GraphQL subscription both follow a job to its end', async () => {
  const { id } = await submit(server, 'small-signal', large);
  const states: Schemas['Job'][] = [];
  const [, replies] = await Promise.all([
    followJob(server.api, id, (state) => states.push(state)),
    subscribe(server.url, server.token, `subscription { jobEvents(id: "${id}") { status } }`),
  ]);
  const fractions = states.map(({ progress }) => progress.fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.some((fraction) => fraction > 0 && fraction < 1)).toBe(true);
  expect(replies).toContainEqual({ data: { jobEvents: { status: 'running' } } });
  expect(replies.at(-1)).toEqual({ data: { jobEvents: { status: 'succeeded' } } });
  expect((await refusal(cancel(id))).code).toBe('conflict');
});

test('bad options are refused before anything is queued', async () => {
  const body = { method: 'small-signal', datasetIds: [small], options: { band: 'wide' } };
  expect((await refusal(server.api.POST('/v1/jobs', { body }))).detail).toMatch(/option band/);
});

test('a backlog of 500 makes another tenant wait only for the running job, and cancelling frees the worker', async () => {
  const other = await newOrganisation(server, 'other');
  const { id: theirDataset } = await upload(other.api);
  const running = await submit(server, 'large-signal', large);
  await atWork(running.id);
  const url = await server.databaseUrl();
  await sql(
    url,
    `INSERT INTO "Job" (id, "organisationId", "projectId", method, options, "datasetIds", "modelIds", queue, progress, "createdBy")
     SELECT uuidv7(), "organisationId", "projectId", method, options, "datasetIds", "modelIds", queue, progress, 'backlog'
     FROM "Job", generate_series(1, 500) WHERE id = '${running.id}'`,
  );
  const theirs = await submit(other, 'deembed', theirDataset);
  await until(
    'the offer',
    async () => (await sql(url, `SELECT FROM bullmq.job WHERE id = '${theirs.id}-0'`)).length > 0,
  );

  expect((await cancel(running.id)).status).toBe('cancelled');
  const { status, startedAt } = await followJob(other.api, theirs.id, () => undefined);
  const backlog = await sql<{ startedAt: Date | null }>(
    url,
    `UPDATE "Job" SET status = 'cancelled', "finishedAt" = now()
     WHERE "createdBy" = 'backlog' RETURNING "startedAt"`,
  );
  expect([status, backlog.length]).toEqual(['succeeded', 500]);
  expect(backlog.filter((job) => job.startedAt && job.startedAt < new Date(startedAt!))).toEqual(
    [],
  );
  expect(await stateOf(running.id)).toMatchObject({ status: 'cancelled', outcome: null });
});

test('auto runs as a flow, and reuses the steps whose inputs have not changed', async () => {
  const parts = async ({ id }: Schemas['Job']) =>
    (
      await sql<{ attempt: number }>(
        await server.databaseUrl(),
        `SELECT attempt FROM "Job" WHERE "rootId" = '${id}' ORDER BY id`,
      )
    ).map(({ attempt }) => attempt);
  const card = ({ outcome }: Schemas['Job']) =>
    outcome!.files.find(({ name }) => name === 'example_4x50.lib')!.sha256;
  const first = await runJob(server.api, small, 'auto');
  expect(first.outcome?.notes[0]).toBe('Ran deembed, small-signal.');
  const again = await runJob(server.api, (await upload(server.api, smallDataset())).id, 'auto');
  const changed = await runJob(server.api, small, 'auto', {
    'small-signal': { band: [1e9, 20e9] },
  });
  expect([await parts(first), await parts(again), await parts(changed)]).toEqual([
    [1, 1],
    [0, 0],
    [0, 1],
  ]);
  expect([card(again) === card(first), card(changed) === card(first)]).toEqual([true, false]);
});

test('GraphQL loads each relation in one batch', async () => {
  const app = await createApi(new Settings({ DATABASE_URL: await server.databaseUrl() }));
  await app.init();
  const transactions = vi.spyOn(app.get(Database), 'as');
  const payload = {
    query:
      '{ jobs { items { project { name } datasets { project { name } } models { job { id } } } } }',
  };
  const response = await app.inject({
    method: 'POST',
    url: '/graphql',
    headers: { authorization: `Bearer ${server.token}` },
    payload,
  });
  await app.close();
  expect(
    response.json<{ data: { jobs: { items: object[] } } }>().data.jobs.items.length,
  ).toBeGreaterThan(6);
  expect(transactions).toHaveBeenCalledTimes(6);
});

test('GraphQL refuses a query that is too deep or too dear', async () => {
  const errorOf = async (query: string) =>
    (await graphql(server.url, server.token, query)).errors?.[0].message;
  expect(
    await errorOf(
      `{ jobs(limit: 1) { items ${'{ models { job '.repeat(6)}{ id }${'} }'.repeat(6)} } }`,
    ),
  ).toContain('PINCHOFF_MAX_GRAPHQL_DEPTH');
  expect(
    await errorOf(`{ ${Array.from({ length: 101 }, (_, k) => `a${k}: me { email }`).join(' ')} }`),
  ).toMatch(/costs \d+, over/);
  const doubling = Array.from(
    { length: 40 },
    (_, k) => `fragment f${k} on Job { ...f${k + 1} ...f${k + 1} }`,
  ).join(' ');
  expect(
    await errorOf(`{ jobs { items { ...f0 } } } ${doubling} fragment f40 on Job { id }`),
  ).toMatch(/costs/);
  expect(
    await errorOf('{ jobs(limit: 500) { items { id status project { name } } } }'),
  ).toBeUndefined();
});

test('a job that a shutdown interrupts is taken up again, and one past its limit is ended', async () => {
  const { id } = await submit(server, 'large-signal', large);
  await atWork(id);
  await server.stop();
  server = await startServer({ folder: server.folder, env: { PINCHOFF_MAX_JOB_SECONDS: '1' } });
  const job = await followJob(server.api, id, () => undefined);
  expect([job.status, job.interruptions, job.error]).toEqual([
    'failed',
    0,
    expect.stringContaining('PINCHOFF_MAX_JOB_SECONDS'),
  ]);
});

test('a job past its limit of memory is ended, and its worker goes on to the next', async () => {
  await server.stop();
  server = await startServer({ folder: server.folder, env: { PINCHOFF_MAX_JOB_MEGABYTES: '20' } });
  for (const method of ['large-signal', 'small-signal']) {
    const { id } = await submit(server, method, large);
    const job = await followJob(server.api, id, () => undefined);
    expect([job.status, job.interruptions, job.error]).toEqual([
      'failed',
      0,
      expect.stringContaining('PINCHOFF_MAX_JOB_MEGABYTES'),
    ]);
  }
});

import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { followJob, reply } from 'pinchoff/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { printed, runJob, sql, upload } from '../support/platform.js';
import { childrenOf, type Server, startServer, until } from '../support/server.js';

const env = {
  PINCHOFF_LEASE_SECONDS: '6',
  PINCHOFF_EXTRACTION_SLOTS: '1',
  PINCHOFF_TRAINING_SLOTS: '2',
};
const SETTINGS = ['sizes=16', 'restarts=2', 'compare=false'].flatMap((setting) => [
  '--set',
  setting,
]);

let server: Server;
let datasetId: string;

const stateOf = (id: string) =>
  reply(server.api.GET('/v1/jobs/{id}', { params: { path: { id } } }));
const submit = async (...settings: string[]) =>
  (
    await printed<{ id: string }>(
      server.cli('submit', 'neural', '--dataset', datasetId, ...settings, '--json'),
    )
  ).id;

/** The server's child processes, less its Postgres. */
const sandboxes = () => childrenOf(server.pid).length - 1;

beforeAll(async () => {
  server = await startServer({ env });
  await server.cli('example', 'lot');
  ({ id: datasetId } = await printed<{ id: string }>(
    server.cli('push', 'lot', '--project', 'p', '--json'),
  ));
});
afterAll(() => server.close());

test('training streams its loss, holds up no extraction, and stops when cancelled', async () => {
  const id = await submit('--set', 'sizes=200', '--set', 'restarts=32');
  await until('a loss curve', async () =>
    (await stateOf(id)).progress.curves.some(({ y }) => y.length > 1),
  );
  expect((await runJob(server.api, (await upload(server.api)).id, 'deembed')).status).toBe(
    'succeeded',
  );
  expect([(await stateOf(id)).finishedAt, sandboxes() > 0]).toEqual([null, true]);

  await server.cli('job', id, '--cancel');
  await until('the sandboxes to end', () => sandboxes() === 0);
  expect(
    await sql(await server.databaseUrl(), 'SELECT id FROM "Job" WHERE "finishedAt" IS NULL'),
  ).toEqual([]);
});

test(
  'training that is killed resumes from its checkpoint, and gives the card of an unbroken run',
  { tags: 'long' },
  async () => {
    const id = await submit(...SETTINGS);
    const parts = async (condition: string) =>
      sql(
        await server.databaseUrl(),
        `SELECT id FROM "Job" WHERE "rootId" = '${id}' AND ${condition}`,
      );
    await until(
      'a checkpoint',
      async () => (await parts(`status = 'running' AND "checkpointSha" IS NOT NULL`)).length > 0,
    );
    await server.stop('SIGKILL');
    server = await startServer({ folder: server.folder, env });

    const [{ outcome }] = await Promise.all([
      followJob(server.api, id, () => undefined),
      server.cli('run', 'neural', 'lot', ...SETTINGS, '--out', 'unbroken'),
    ]);
    expect(await parts('interruptions > 0 AND "checkpointSha" IS NOT NULL')).not.toEqual([]);
    const card = await readFile(join(server.folder, 'unbroken/example_4x50.lib'));
    expect(outcome?.files).toContainEqual(
      expect.objectContaining({
        name: 'example_4x50.lib',
        sha256: createHash('sha256').update(card).digest('hex'),
      }),
    );
  },
);

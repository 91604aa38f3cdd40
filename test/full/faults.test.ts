import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import pg from 'pg';
import {
  ApiError,
  connect,
  followJob,
  reply,
  type Schemas,
  UnreachableError,
} from 'pinchoff/client';
import { Random } from 'pinchoff/numerics';
import { sha256Of } from 'pinchoff/platform';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Cluster, startCluster } from '../support/cluster.js';
import { draft, printed, publish, smallDataset, sql } from '../support/platform.js';
import { pinchoff, until } from '../support/server.js';

// Each fault strikes at a known point of a request or job. The seed chooses where requests go,
// and how long each outage lasts.
const random = new Random(20);

let cluster: Cluster;
let firstJob: string;
const accepted = { uploads: [] as Schemas['Upload'][], jobs: [] as string[] };
const sent = new Map<string, string>();

const apiAt = (index: number) =>
  connect({ url: cluster.urls[index], token: cluster.operator.token });
const either = () => (random.uniform() < 0.5 ? 0 : 1);
const query = <Row extends object>(statement: string) =>
  sql<Row>(cluster.services.env.DATABASE_URL, statement);
const outage = () => sleep(random.uniform(1000, 3000));

/** As a pipeline would: to either API, and again with the same key while the answer is "later". */
async function persistently<T>(call: (api: ReturnType<typeof apiAt>) => Promise<T>): Promise<T> {
  return until('an answer', () =>
    call(apiAt(either())).catch((error: unknown) => {
      if (
        error instanceof UnreachableError ||
        (error instanceof ApiError && error.problem.status === 503)
      )
        return undefined;
      throw error;
    }),
  );
}

function lot(key: string, padding = '') {
  const files = smallDataset().map(({ name, text }) => ({
    name,
    text: name.endsWith('.csv') ? text : `! ${key}\n${name === 'open.s2p' ? padding : ''}${text}`,
  }));
  for (const { text } of files) sent.set(sha256Of(text), text);
  return {
    params: { header: { 'Idempotency-Key': key } },
    body: { project: 'faults', name: key, files },
  };
}

async function push(key: string, padding?: string) {
  const dataset = await persistently((api) =>
    reply(api.POST('/v1/datasets/inline', lot(key, padding))),
  );
  accepted.uploads.push(dataset);
  return dataset;
}

async function submit(key: string, method = 'deembed') {
  const call = {
    params: { header: { 'Idempotency-Key': `job ${key}` } },
    body: { method, datasetIds: [accepted.uploads.at(-1)!.id] },
  };
  const { id } = await persistently((api) => reply(api.POST('/v1/jobs', call)));
  accepted.jobs.push(id);
  return id;
}

/** More than are stored at once, so that some are still waiting when the first fails. */
function uploadLargeFiles() {
  const body = new FormData();
  for (const letter of 'abcdefghijkl') body.append('files', new Blob([letter.repeat(5e6)]), letter);
  const headers = { authorization: `Bearer ${cluster.operator.token}` };
  return fetch(`${cluster.urls[0]}/v1/datasets?project=faults`, { method: 'POST', headers, body });
}

const workerOf = async (id: string) =>
  (await until(
    'the job to start',
    () => cluster.workers.findIndex(({ log }) => log().includes(id)) + 1,
  )) - 1;
const ended = (id: string) => followJob(apiAt(0), id, () => undefined);

/** Kills an API while its transaction, half done, waits to write to the table. */
async function killWhileWriting(
  table: string,
  call: (api: ReturnType<typeof apiAt>) => Promise<unknown>,
) {
  const index = either();
  const holder = new pg.Client(cluster.services.env.DATABASE_URL);
  await holder.connect();
  await holder.query(`BEGIN; LOCK TABLE "${table}" IN SHARE MODE`);
  const cut = expect(call(apiAt(index))).rejects.toThrow(UnreachableError);
  await until(
    'the write',
    async () =>
      (await query(`SELECT FROM pg_locks WHERE NOT granted AND relation = '"${table}"'::regclass`))
        .length > 0,
  );
  await cluster.apis[index].stop('SIGKILL');
  await Promise.all([holder.end(), cut, cluster.startApi(index)]);
}

beforeAll(async () => {
  cluster = await startCluster({
    apis: 2,
    workers: 2,
    env: {
      PINCHOFF_LEASE_SECONDS: '5',
      PINCHOFF_LOG_LEVEL: 'info',
      PINCHOFF_EXTRACTION_SLOTS: '1',
    },
  });
  // Large enough to be streamed to the bucket, and not sent from memory.
  await push('first', `! ${'padding '.repeat(100)}\n`.repeat(6000));
});
afterAll(() => cluster.close());

test('a worker is killed in mid-job', async () => {
  firstJob = await submit('killed', 'small-signal');
  const index = await workerOf(firstJob);
  await cluster.workers[index].stop('SIGKILL');
  const [job] = await Promise.all([ended(firstJob), cluster.startWorker(index)]);
  expect(job).toMatchObject({ status: 'succeeded', interruptions: 1 });
});

test('an API is killed in mid-upload: while it receives one, and stores another', async () => {
  const halves = cluster.urls.map((url) => {
    const headers = {
      authorization: `Bearer ${cluster.operator.token}`,
      'content-type': 'multipart/form-data; boundary=b',
    };
    const sending = request(`${url}/v1/datasets?project=faults`, { method: 'POST', headers }).on(
      'error',
      () => undefined,
    );
    sending.write(
      '--b\r\nContent-Disposition: form-data; name="files"; filename="half.s2p"\r\n\r\n# GHz S RI R 50\n',
    );
    return sending;
  });
  await killWhileWriting('DataChunk', (api) => api.POST('/v1/datasets/inline', lot('torn')));
  for (const sending of halves) sending.destroy();
  expect(await query('SELECT name FROM "Dataset" WHERE "jobId" IS NULL')).toEqual([
    { name: 'first' },
  ]);
  await push('torn');
});

test('an API is killed in mid-publish', async () => {
  const name = 'demo/faults@1.0.0';
  await draft(apiAt(0), name, firstJob);
  await killWhileWriting('Library', (api) => publish(api, name));
  expect(await query('SELECT status, archive FROM "Release"')).toEqual([
    { status: 'draft', archive: null },
  ]);
  await publish(apiAt(either()), name);
});

test('Redis is flushed under a flow, and then restarted', async () => {
  const flow = await submit('flow', 'auto');
  await Promise.all([submit('behind 1'), submit('behind 2')]);
  await until(
    'the parts',
    async () => (await query(`SELECT FROM "Job" WHERE "parentId" = '${flow}'`)).length > 0,
  );
  const redis = new Redis(cluster.services.env.REDIS_URL!);
  await redis.flushall();
  redis.disconnect();
  await outage();
  await cluster.services.redis.stop();
  expect((await fetch(`${cluster.urls[0]}/health/ready`)).status).toBe(503);
  const unqueued = await submit('without Redis');
  await outage();
  await cluster.services.redis.start();
  expect([(await ended(flow)).status, (await ended(unqueued)).status]).toEqual([
    'succeeded',
    'succeeded',
  ]);
});

test.each(['postgres', 's3'] as const)('%s goes away under jobs and an upload', async (name) => {
  const running = await submit(`before ${name}`, 'small-signal');
  const queued = await Promise.all([submit(`${name} 1`), submit(`${name} 2`)]);
  await workerOf(running);
  await cluster.services[name].stop();
  const pushed = push(`without ${name}`);
  expect((await uploadLargeFiles()).status).toBe(503);
  expect((await fetch(`${cluster.urls[either()]}/health/ready`)).status).toBe(503);
  await until('a job to meet the outage', () =>
    cluster.workers.some(({ log }) =>
      new RegExp(`"jobId":"${running}".*a job waits for a service`).test(log()),
    ),
  );
  await outage();
  await cluster.services[name].start();
  await pushed;
  for (const id of [running, ...queued]) expect((await ended(id)).status).toBe('succeeded');
});

test('afterwards every upload is whole, every job has one result, and the release is whole', async () => {
  const api = apiAt(either());
  const uploaded = await query<{ id: string }>(
    'SELECT id FROM "Dataset" WHERE "jobId" IS NULL ORDER BY id',
  );
  expect(uploaded.map(({ id }) => id)).toEqual(accepted.uploads.map(({ id }) => id));
  for (const { id, sha256 } of accepted.uploads.flatMap(({ files }) => files)) {
    const text = await reply(
      api.GET('/v1/files/{id}/original', { params: { path: { id } }, parseAs: 'text' }),
    );
    expect(text).toBe(sent.get(sha256));
  }
  expect(
    await query(
      `SELECT id FROM "DataFile" WHERE kind = 'measurement' AND id NOT IN (SELECT "fileId" FROM "DataChunk")`,
    ),
  ).toEqual([]);

  for (const id of accepted.jobs) await ended(id);
  const endings = await query(
    `SELECT subject, action FROM "AuditEntry" WHERE action IN ('job.succeeded', 'job.failed') ORDER BY subject`,
  );
  expect(endings).toEqual(
    accepted.jobs.toSorted().map((subject) => ({ subject, action: 'job.succeeded' })),
  );
  expect(
    await query(`SELECT "jobId" FROM "Model" GROUP BY "jobId", name HAVING count(*) > 1 UNION ALL
    SELECT "jobId" FROM "Dataset" WHERE "jobId" IS NOT NULL GROUP BY "jobId", name HAVING count(*) > 1 UNION ALL
    SELECT id FROM "Job" WHERE "finishedAt" IS NULL`),
  ).toEqual([]);

  await printed(cluster.operator.cli('pull', 'demo/faults@1.0.0', '--out', 'cards', '--json'));
  expect((await cluster.operator.cli('verify', 'cards')).code).toBe(0);
  // A backup reads every file that any row names, and checks it against its hash.
  const backup = pinchoff(
    cluster.operator.folder,
    ['backup', 'all.tar.gz', '--json'],
    cluster.services.env,
  );
  expect(await printed(backup)).toMatchObject({ lost: [] });
});

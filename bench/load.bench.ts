import { execFile, execFileSync } from 'node:child_process';
import { promisify } from 'node:util';
import { followJob, reply } from 'pinchoff/client';
import autocannon from 'autocannon';
import { simulatedPhemt } from '../examples/simulated-phemt.js';
import { type Cluster, startCluster } from '../test/support/cluster.js';
import { upload } from '../test/support/platform.js';
import { BIN, childrenOf, type Served, type Server, until } from '../test/support/server.js';
import { type Figure, medianSeconds } from './harness.js';

const FITS_A_WORKER = 6;
const SECONDS = 15;

export default async function load(): Promise<Figure[]> {
  const env = { PINCHOFF_EXTRACTION_SLOTS: '1', PINCHOFF_TRAINING_SLOTS: '1' };
  const cluster = await startCluster({ apis: 1, workers: 1, env });
  try {
    const { id } = await upload(cluster.operator.api, simulatedPhemt());
    return [await scaling(cluster, id), ...(await latencies(cluster, id))];
  } finally {
    await cluster.close();
  }
}

/** Each worker gets one core, as if it had a machine of its own. Its sandboxes inherit that. */
function pin({ pid }: Served, core: number): void {
  execFileSync('taskset', ['--all-tasks', '--pid', '--cpu-list', String(core), String(pid)]);
}

async function scaling(cluster: Cluster, datasetId: string): Promise<Figure> {
  const { api } = cluster.operator;
  const fitsAMinute = async (count: number): Promise<number> => {
    const body = { method: 'small-signal', datasetIds: [datasetId], fresh: true };
    const start = performance.now();
    const jobs = await Promise.all(
      Array.from({ length: count }, () => reply(api.POST('/v1/jobs', { body }))),
    );
    for (const { id } of jobs) {
      const { error } = await followJob(api, id, () => undefined);
      if (error) throw new Error(error);
    }
    return (60_000 * count) / (performance.now() - start);
  };
  pin(cluster.workers[0], 0);
  await fitsAMinute(1);
  const one = await fitsAMinute(FITS_A_WORKER);
  await cluster.startWorker(1);
  pin(cluster.workers[1], 1);
  await fitsAMinute(2);
  const two = await fitsAMinute(2 * FITS_A_WORKER);
  return {
    name: 'fits by two workers',
    value: two / one,
    unit: 'times those by one',
    atLeast: 1.7,
    detail: `${two.toFixed(1)} against ${one.toFixed(1)} a minute; bare processes gain ${(await machineGain(cluster.operator)).toFixed(2)}`,
  };
}

/** What a second core gives the same fit with no server at all. Cores may share their hardware. */
async function machineGain({ folder, cli }: Server): Promise<number> {
  await cli('example', 'lot');
  const fit = (core: string): Promise<unknown> => {
    const run = [process.execPath, BIN, 'run', 'small-signal', 'lot', '--out', `core${core}`];
    return promisify(execFile)('taskset', ['--cpu-list', core, ...run], { cwd: folder });
  };
  const alone = await medianSeconds(() => fit('0'));
  return (2 * alone) / (await medianSeconds(() => Promise.all([fit('0'), fit('1')])));
}

async function latencies({ operator, workers }: Cluster, datasetId: string): Promise<Figure[]> {
  const { api, url, token } = operator;
  const probe = (duration: number): Promise<autocannon.Result> =>
    autocannon({
      url,
      duration,
      connections: 1,
      headers: { authorization: `Bearer ${token}` },
      requests: ['jobs', 'datasets', `datasets/${datasetId}/files`].map((path) => ({
        path: `/v1/${path}`,
      })),
    });
  await probe(5);
  const idle = await probe(SECONDS);
  const body = {
    method: 'neural',
    datasetIds: [datasetId],
    options: { sizes: [100], restarts: 32 },
  };
  const params = { path: { id: (await reply(api.POST('/v1/jobs', { body }))).id } };
  const state = (): Promise<{ finishedAt: string | null; progress: { curves: unknown[] } }> =>
    reply(api.GET('/v1/jobs/{id}', { params }));
  await until('both workers to train', async () => (await state()).progress.curves.length > 1);
  const busy = await probe(SECONDS);
  if ((await state()).finishedAt) throw new Error('the training ended before the measurement');

  const cancelledAt = performance.now();
  await api.POST('/v1/jobs/{id}/cancel', { params });
  await until('the training to stop', () =>
    workers.every(({ pid }) => childrenOf(pid).length === 0),
  );
  const failed = [idle, busy].reduce((sum, { non2xx, errors }) => sum + non2xx + errors, 0);
  return [
    {
      name: 'the 99th percentile of latency with both cores training',
      value: busy.latency.p99 / idle.latency.p99,
      unit: 'times that when idle',
      detail: `${busy.latency.p99} ms against ${idle.latency.p99} ms`,
    },
    {
      name: 'failed requests',
      value: failed,
      unit: `of ${idle.requests.total + busy.requests.total}`,
      atMost: 0,
    },
    {
      name: 'from a cancellation to the end of the training',
      value: (performance.now() - cancelledAt) / 1000,
      unit: 's',
      atMost: 2,
    },
  ];
}

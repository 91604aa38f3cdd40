import { createWriteStream } from 'node:fs';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Schemas } from 'pinchoff/client';
import { DEFAULT_LIMITS } from 'pinchoff/core';
import { Random } from 'pinchoff/numerics';
import { startCluster } from '../test/support/cluster.js';
import { printed, sql, upload } from '../test/support/platform.js';
import type { Server } from '../test/support/server.js';
import { type Figure, medianSeconds } from './harness.js';

const [PORTS, FREQUENCIES] = [6, 200_000];
const FILES_A_DATASET = 20;

export default async function volume(): Promise<Figure[]> {
  const cluster = await startCluster({ apis: 1, workers: 0 });
  try {
    const { operator, services } = cluster;
    return [await listCost(operator, services.env.DATABASE_URL), await uploadMemory(operator)];
  } finally {
    await cluster.close();
  }
}

/** Copies of one uploaded measurement: half of them in its dataset, and half in many small ones. */
async function listCost(server: Server, databaseUrl: string): Promise<Figure> {
  const { id, projectId, files } = await upload(server.api);
  const file = files.find(({ labels }) => labels?.role === 'open')?.id ?? '';
  const copiesIn = (datasets: string, count: number): string =>
    `INSERT INTO "DataFile" SELECT uuidv7(), f."organisationId", d.id, name, sha256, size, kind, device, role, reading
     FROM "DataFile" f, (${datasets}) d, generate_series(1, ${count}) WHERE f.id = '${file}'`;
  const add = (count: number): Promise<unknown> =>
    sql(
      databaseUrl,
      `INSERT INTO "Dataset" (id, "organisationId", "projectId", name, "parentIds", corrections, summary, "createdBy")
       SELECT uuidv7(), "organisationId", "projectId", '${count}', "parentIds", corrections, summary, "createdBy"
       FROM "Dataset", generate_series(1, ${count / 2 / FILES_A_DATASET}) WHERE id = '${id}'`,
      copiesIn(`SELECT id FROM "Dataset" WHERE name = '${count}'`, FILES_A_DATASET),
      copiesIn(`SELECT '${id}'::uuid AS id`, count / 2),
      'ANALYZE',
    );
  const milliseconds = async (): Promise<Map<string, number>> => {
    const [{ middle }] = await sql<{ middle: string }>(
      databaseUrl,
      `SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY id) AS middle FROM "DataFile" WHERE "datasetId" = '${id}'`,
    );
    const lists = {
      datasets: 'datasets?limit=20',
      "a project's datasets": `datasets?limit=20&projectId=${projectId}`,
      files: `datasets/${id}/files`,
      'a later page of files': `datasets/${id}/files?after=${middle}`,
      'files of a rare role': `datasets/${id}/files?role=short`,
      'files of an absent device': `datasets/${id}/files?device=none`,
      'refused files': `datasets/${id}/files?kind=refused`,
    };
    const times = new Map<string, number>();
    for (const [name, path] of Object.entries(lists)) {
      times.set(name, 1000 * (await medianSeconds(() => get(server, path), 200)));
    }
    return times;
  };
  await add(1000);
  await milliseconds();
  const few = await milliseconds();
  await add(99_000);
  const ratios = [...(await milliseconds())].map(([name, many]) => ({
    name,
    many,
    before: few.get(name) ?? NaN,
  }));
  const [{ name, many, before }] = ratios.sort((a, b) => b.many / b.before - a.many / a.before);
  return {
    name: `the worst of ${ratios.length} lists at 100,000 measurements`,
    value: many / before,
    unit: 'times its cost at 1,000',
    atMost: 2,
    detail: `${name}: ${many.toFixed(1)} ms against ${before.toFixed(1)} ms`,
  };
}

async function get({ url, token }: Server, path: string): Promise<void> {
  const response = await fetch(`${url}/v1/${path}`, {
    headers: { authorization: `Bearer ${token}` },
  });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
}

/** A six-port of simulated noise, just under the limit for one file. */
function* largestTouchstone(): Generator<string> {
  const random = new Random(1);
  let size = 0;
  yield '# Hz S RI R 50\n';
  for (let point = 1; point <= FREQUENCIES && size < DEFAULT_LIMITS.fileBytes - 4000; point++) {
    const pairs = (count: number): string =>
      Array.from({ length: 2 * count }, () => random.uniform(0.01, 0.1).toFixed(17)).join(' ');
    const rows = Array.from({ length: PORTS }, () => `${pairs(4)}\n${pairs(PORTS - 4)}\n`);
    const text = `${1e5 * point} ${rows.join('')}`;
    size += text.length;
    yield text;
  }
}

async function uploadMemory(server: Server): Promise<Figure> {
  const path = join(server.folder, `large.s${PORTS}p`);
  await pipeline(largestTouchstone, createWriteStream(path));
  const peakMegabytes = async (): Promise<number> =>
    Number(/VmHWM:\s*(\d+)/.exec(await readFile(`/proc/${server.pid}/status`, 'utf8'))?.[1]) / 1024;
  // Linux then counts the peak from now.
  await writeFile(`/proc/${server.pid}/clear_refs`, '5');
  const [before, start] = [await peakMegabytes(), performance.now()];
  const { summary } = await printed<Schemas['Upload']>(
    server.cli('push', path, '--project', 'large', '--json'),
  );
  if (summary.measurements !== 1) throw new Error('the large file was not read');
  const megabytes = Math.round((await stat(path)).size / 2 ** 20);
  return {
    name: `the rise of the API's memory in an upload of ${megabytes} MB`,
    value: (await peakMegabytes()) - before,
    unit: 'MB',
    atMost: 150,
    detail: `from ${Math.round(before)} MB; parsed in a sandbox, and stored, in ${((performance.now() - start) / 1000).toFixed(0)} s`,
  };
}

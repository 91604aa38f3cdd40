import { createHash } from 'node:crypto';
import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { reply, type Schemas } from 'pinchoff/client';
import type { Inspection } from 'pinchoff/formats';
import { Random } from 'pinchoff/numerics';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { graphql, printed, refusal, runJob, smallDataset, upload } from '../support/platform.js';
import { type Server, startServer } from '../support/server.js';

let server: Server;

beforeAll(async () => {
  server = await startServer({ env: { PINCHOFF_MAX_UPLOAD_BYTES: '20000000' } });
});
afterAll(() => server.close());

const original = async (id: string) =>
  Buffer.from(
    await reply(
      server.api.GET('/v1/files/{id}/original', {
        params: { path: { id } },
        parseAs: 'arrayBuffer',
      }),
    ),
  );
const converted = async (id: string, format: 'json' | 'touchstone') =>
  Buffer.from(
    await reply(
      server.api.GET('/v1/files/{id}/converted', {
        params: { path: { id }, query: { format } },
        parseAs: 'arrayBuffer',
      }),
    ),
  );
const fileNamed = ({ files }: Schemas['Upload'], end: string) =>
  files.find(({ name }) => name.endsWith(end))!;

test('a large file goes to the store as it came, and into Postgres with every digit', async () => {
  const random = new Random(7);
  const rows = Array.from({ length: 40_000 }, (_, k) => [
    1e6 * (k + 1),
    ...Array.from({ length: 8 }, () => 0.1 * random.normal()),
  ]);
  const bytes = Buffer.from(
    `# Hz S RI R 50\r\n${rows.map((row) => row.join(' ')).join('\r\n')}\r\n`,
  );
  await writeFile(join(server.folder, 'long.s2p'), bytes);
  const [file] = (
    await printed<Schemas['Upload']>(server.cli('push', 'long.s2p', '--project', 'p', '--json'))
  ).files;

  expect(file.sha256).toBe(createHash('sha256').update(bytes).digest('hex'));
  expect((await original(file.id)).equals(bytes)).toBe(true);
  expect((await readdir(join(server.folder, 'data/blobs'), { recursive: true })).join()).toContain(
    file.sha256,
  );
  const [{ frequency, s }] = (
    JSON.parse((await converted(file.id, 'json')).toString()) as Inspection
  ).sweeps;
  const read = frequency.map((hertz, k) => [
    hertz,
    ...s[k][0][0],
    ...s[k][1][0],
    ...s[k][0][1],
    ...s[k][1][1],
  ]);
  expect(JSON.stringify(read) === JSON.stringify(rows)).toBe(true);
});

test('a zip is unpacked, and its names stay names', async () => {
  const entries = smallDataset().map(
    ({ name, text }) => [`lot/${name}`, Buffer.from(text)] as const,
  );
  const page = Buffer.from('<script>alert(1)</script>');
  const zip = zipSync({ ...Object.fromEntries(entries), '../../"note"\u0001.html': page });
  const files = [{ name: 'lot.zip', base64: Buffer.from(zip).toString('base64') }];
  const dataset = await reply(
    server.api.POST('/v1/datasets/inline', { body: { project: 'p', files } }),
  );
  expect(dataset.summary).toMatchObject({ files: 6, measurements: 4, devices: ['example_4x50'] });

  const { response } = await server.api.GET('/v1/files/{id}/original', {
    params: { path: { id: fileNamed(dataset, '.html').id } },
    parseAs: 'text',
  });
  expect(response.headers.get('content-security-policy')).toMatch(/^sandbox/);
  expect(
    Object.keys(unzipSync(await converted(fileNamed(dataset, 'biases.mdf').id, 'touchstone'))),
  ).toEqual(['biases_1.s2p', 'biases_2.s2p']);
});

test('a zip that was refused inside another stays packed when the labels are corrected', async () => {
  const open = Buffer.from(smallDataset().find(({ name }) => name === 'open.s2p')!.text);
  const outer = zipSync({ 'open.s2p': open, 'old.zip': zipSync({ 'b.s2p': open }) });
  const files = [{ name: 'lot.zip', base64: Buffer.from(outer).toString('base64') }];
  const first = await reply(
    server.api.POST('/v1/datasets/inline', { body: { project: 'zips', files } }),
  );
  const second = await reply(
    server.api.POST('/v1/datasets/{id}/corrections', {
      params: { path: { id: first.id } },
      body: { corrections: [{ file: 'open.s2p', lot: '7' }] },
    }),
  );
  const listing = (dataset: typeof first) =>
    dataset.files.map(({ name, sha256, kind }) => [name, sha256, kind]);
  expect(listing(second)).toEqual(listing(first));
});

test('an upload that expands too far is refused by the name of the limit', async () => {
  const files = [
    {
      name: 'big.zip',
      base64: Buffer.from(zipSync({ 'a.s2p': new Uint8Array(21e6) })).toString('base64'),
    },
  ];
  const problem = await refusal(
    server.api.POST('/v1/datasets/inline', { body: { project: 'p', files } }),
  );
  expect([problem.status, problem.detail]).toEqual([
    413,
    expect.stringContaining('PINCHOFF_MAX_UPLOAD_BYTES'),
  ]);
  await writeFile(join(server.folder, 'big.s2p'), new Uint8Array(21e6));
  const { code, stderr } = await server.cli('push', 'big.s2p', '--project', 'p');
  expect([code, stderr]).toEqual([2, expect.stringContaining('PINCHOFF_MAX_UPLOAD_BYTES')]);
});

test('a correction makes a new dataset, and adds to those before it', async () => {
  const first = await upload(server.api);
  const correct = (id: string, row: Record<string, string>) =>
    reply(
      server.api.POST('/v1/datasets/{id}/corrections', {
        params: { path: { id } },
        body: { corrections: [{ file: 'pinchoff.s2p', ...row }] },
      }),
    );
  const second = await correct(first.id, { die: 'A7' });
  const third = await correct(second.id, { vgs: '-2.5' });
  expect(third.parentIds).toEqual([second.id]);
  expect(fileNamed(third, 'pinchoff.s2p')).toMatchObject({
    labels: { die: 'A7' },
    bias: { vgs: -2.5 },
    sources: { die: 'user', device: 'manifest' },
  });
  const params = { path: { id: fileNamed(first, 'pinchoff.s2p').id } };
  expect((await reply(server.api.GET('/v1/files/{id}', { params }))).bias?.vgs).toBe(-2);
  expect((await refusal(correct(first.id, { role: 'banana' }))).detail).toMatch(
    /pinchoff\.s2p.*banana/,
  );
});

test('a job’s corrected files are a dataset that knows its parents, and GraphQL reaches its plots', async () => {
  const { id } = await upload(server.api);
  const job = await runJob(server.api, id, 'deembed');
  const { items } = await reply(
    server.api.GET('/v1/datasets', { params: { query: { jobId: job.id } } }),
  );
  expect(items).toMatchObject([
    { name: 'de-embedded', parentIds: [id], summary: { refused: 0, devices: ['example_4x50'] } },
  ]);
  const { data } = await graphql(
    server.url,
    server.token,
    `{ jobFile(id: "${job.id}", file: "result.json") { base64 } }`,
  );
  const result = JSON.parse(
    Buffer.from((data!.jobFile as { base64: string }).base64, 'base64').toString(),
  ) as { plots: object[] };
  expect(result.plots.length).toBeGreaterThan(0);
});

test('an upload that is repeated with its idempotency key makes one dataset', async () => {
  await writeFile(join(server.folder, 'open.s2p'), smallDataset()[0].text);
  const push = () =>
    printed<{ id: string }>(
      server.cli('push', 'open.s2p', '--project', 'p', '--idempotency-key', 'build 7', '--json'),
    );
  expect((await push()).id).toBe((await push()).id);
});

import { readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { reply } from 'pinchoff/client';
import { sha256Of } from 'pinchoff/platform';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  LIBRARY,
  nameOf,
  PASSWORD,
  printed,
  publish,
  RELEASE,
  runJob,
  sql,
} from '../support/platform.js';
import { pinchoff, ROOT, scratchFolder, type Server, startServer } from '../support/server.js';

// One for each released version, made by scripts/make-fixture.ts.
const FIXTURES = join(ROOT, 'test/fixtures');
const backups = (await readdir(FIXTURES)).filter((name) => name.endsWith('.tar.gz'));
const env = { PINCHOFF_OPERATOR_PASSWORD: PASSWORD };

async function restored(backup: string): Promise<Server> {
  const folder = await scratchFolder();
  await printed(pinchoff(folder, ['restore', backup, '--data', 'data', '--json']));
  return startServer({ folder, env });
}

/** Every row of every table, by a way that shares nothing with the backup's. */
async function contentsOf(server: Server) {
  const url = await server.databaseUrl();
  const tables = await sql<{ name: string }>(
    url,
    `SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public' AND tablename <> ALL ('{Counter,_prisma_migrations}')`,
  );
  const digests = tables.map(
    ({ name }) => `SELECT '${name}' AS name, md5(t::text) FROM "${name}" t`,
  );
  const keys = `SELECT conname::text, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace`;
  return sql(url, `${[...digests, keys].join(' UNION ALL ')} ORDER BY 1, 2`);
}

test('there is a fixture', () => {
  expect(backups).toContain('stored-0.1.0.tar.gz');
});

describe.each(backups)('the data in %s', (name) => {
  let server: Server;
  const bytesAt = async (path: string) => {
    const response = await fetch(server.url + path, {
      headers: { authorization: `Bearer ${server.token}` },
    });
    return new Uint8Array(await response.arrayBuffer());
  };

  beforeAll(async () => {
    server = await restored(join(FIXTURES, name));
  });
  afterAll(() => server.close());

  test('give every file, and stored measurements that read as their originals do', async () => {
    const { items: datasets } = await reply(server.api.GET('/v1/datasets'));
    expect(datasets.length).toBeGreaterThan(1);
    for (const { id } of datasets) {
      const { items } = await reply(
        server.api.GET('/v1/datasets/{id}/files', { params: { path: { id } } }),
      );
      for (const file of items)
        expect(sha256Of(await bytesAt(`/v1/files/${file.id}/original`))).toBe(file.sha256);
    }
    const { items } = await reply(
      server.api.GET('/v1/datasets/{id}/files', {
        params: { path: datasets.at(-1)!, query: { role: 'open' } },
      }),
    );
    await writeFile(
      join(server.folder, 'open.s2p'),
      await bytesAt(`/v1/files/${items[0].id}/original`),
    );
    const { sweeps } = await printed<{ sweeps: { s: unknown }[] }>(
      server.cli('inspect', 'open.s2p', '--json'),
    );
    const stored = Buffer.from(await bytesAt(`/v1/files/${items[0].id}/converted?format=json`));
    expect(JSON.parse(stored.toString())).toMatchObject({ sweeps: [{ s: sweeps[0].s }] });
  });

  test('give a release that verifies, and that a new fit of the stored data continues', async () => {
    await printed(server.cli('pull', 'demo/example@stable', '--out', 'cards', '--json'));
    expect((await server.cli('verify', 'cards')).code).toBe(0);
    const params = { path: nameOf('demo/example@1.0.0') };
    expect((await reply(server.api.GET(`${LIBRARY}/grants`, { params }))).items).toHaveLength(1);
    const { items: jobs } = await reply(server.api.GET('/v1/jobs'));
    const { id } = await runJob(server.api, jobs.at(-1)!.datasetIds[0]);
    await publish(server.api, 'demo/example@1.0.1', id);
    const { models } = await reply(
      server.api.GET(`${RELEASE}/comparison`, {
        params: { path: nameOf('demo/example@1.0.1'), query: { against: '1.0.0' } },
      }),
    );
    expect(models[0].drift.s).toBeLessThan(0.01);
  });

  test('go whole through a backup of the running server, and a restore', async () => {
    const file = join(server.folder, 'backup.tar.gz');
    await printed(server.cli('backup', file, '--data', 'data', '--json'));
    expect((await stat(file)).mode & 0o777).toBe(0o600);
    const folder = await scratchFolder();
    const restore = (path: string) => pinchoff(folder, ['restore', path, '--data', 'data']);
    await writeFile(join(folder, 'cut.tar.gz'), (await readFile(file)).subarray(0, -3));
    expect(await restore('cut.tar.gz')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/cut.tar.gz: damaged, cut short/) as string,
    });
    expect((await restore(file)).code).toBe(0);

    const copy = await startServer({ folder, env });
    try {
      // Signing in has added a session, and its line in the audit log.
      const [before, after] = [await contentsOf(server), await contentsOf(copy)];
      expect(after).toEqual(expect.arrayContaining(before));
      expect(after).toHaveLength(before.length + 2);
      expect((await restore(file)).stderr).toMatch(/holds data; restore into a new/);
      await printed(copy.cli('pull', 'demo/example@1.0.1', '--out', 'cards', '--json'));
    } finally {
      await copy.close();
    }
  });

  test('are saved though the store has lost a file, which is named', async () => {
    const { files } = await reply(
      server.api.GET(RELEASE, { params: { path: nameOf('demo/example@1.0.0') } }),
    );
    const { sha256 } = files.find((one) => one.name.endsWith('.inc'))!;
    const blobs = join(server.folder, 'data/blobs');
    const path = (await readdir(blobs, { recursive: true })).find((one) => one.endsWith(sha256))!;
    await rm(join(blobs, path));
    expect(await server.cli('backup', 'lacking.tar.gz', '--data', 'data')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^Saved/) as string,
      stderr: expect.stringContaining(sha256) as string,
    });
  });
});

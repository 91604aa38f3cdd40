import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import autocannon from 'autocannon';
import { median } from 'pinchoff/numerics';
import { sql } from '../test/support/platform.js';
import { type Server, startServer, until } from '../test/support/server.js';
import type { Figure } from './harness.js';

const [LIBRARIES, VERSIONS] = [100, 100];
const CARD = 'example_4x50.lib';
const [ROUNDS, SECONDS, CONNECTIONS] = [3, 3, 32];

/** Copies of the example's release. They share its files, as versions of a library mostly do. */
async function stock(server: Server): Promise<void> {
  await sql(
    await server.databaseUrl(),
    `INSERT INTO "Library" (id, "organisationId", path, gates)
     SELECT uuidv7(), "organisationId", 'demo/l' || n, gates FROM "Library", generate_series(1, ${LIBRARIES}) n`,
    `INSERT INTO "Release" (id, "organisationId", "libraryId", version, status, digest, manifest, "manifestFile")
     SELECT uuidv7(), r."organisationId", l.id, '1.0.' || n, status, digest, manifest, "manifestFile"
     FROM "Release" r, "Library" l, generate_series(1, ${VERSIONS}) n WHERE l.path <> 'demo/example'`,
    'ANALYZE',
  );
}

async function rate(url: string, token: string, paths: readonly string[]): Promise<number> {
  let sent = 0;
  const result = await autocannon({
    url: url + paths[0],
    duration: SECONDS,
    connections: CONNECTIONS,
    headers: { authorization: `Bearer ${token}` },
    ...(paths.length > 1 && {
      requests: [
        { setupRequest: (request) => ({ ...request, path: paths[sent++ % paths.length] }) },
      ],
    }),
  });
  if (result.non2xx + result.errors > 0) throw new Error(`some requests to ${url} failed`);
  return result['2xx'] / result.duration;
}

export default async function pulls(): Promise<Figure[]> {
  const server = await startServer({ args: [] });
  try {
    await until('the example', () => server.log().includes('Published'));
    await server.cli('pull', 'demo/example', '--out', 'cards');
    await stock(server);
    const bare = spawn(process.execPath, [
      join(import.meta.dirname, 'bare-server.js'),
      join(server.folder, 'cards', CARD),
    ]);
    try {
      return await measure(server, String(await once(bare.stdout, 'data')).trim());
    } finally {
      bare.kill();
    }
  } finally {
    await server.close();
  }
}

async function measure({ url, token }: Server, bareUrl: string): Promise<Figure[]> {
  const every = Array.from(
    { length: LIBRARIES * VERSIONS },
    (_, k) =>
      `/v1/libraries/demo/l${1 + (k % LIBRARIES)}/releases/1.0.${1 + Math.floor(k / LIBRARIES)}/files/${CARD}`,
  );
  const [one, ours, theirs] = [every.slice(-1), [] as number[], [] as number[]];
  for (let round = 0; round < ROUNDS; round++) {
    theirs.push(await rate(bareUrl, token, one));
    ours.push(await rate(url, token, one));
  }
  const [peer, same, scattered] = [median(theirs), median(ours), await rate(url, token, every)];
  const detail = (pulled: number): string =>
    `${Math.round(pulled)} against ${Math.round(peer)} a second`;
  return [
    {
      name: 'pulls of one card, 10,000 releases stored',
      value: same / peer,
      unit: 'of bare Fastify',
      atLeast: 1 / 3,
      detail: detail(same),
    },
    {
      name: 'pulls of another release each time',
      value: scattered / peer,
      unit: 'of bare Fastify',
      detail: detail(scattered),
    },
  ];
}

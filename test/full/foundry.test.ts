import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, reply, type Schemas } from 'pinchoff/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  LIBRARY,
  nameOf,
  newMember,
  newOrganisation,
  printed,
  refusal,
  RELEASE,
} from '../support/platform.js';
import { type Server, startServer } from '../support/server.js';
import { shared } from '../support/shared.js';
import { systemNgspice } from '../support/system-ngspice.js';

let server: Server;
/** A second API instance, which hears of a revocation only through the database. */
let other: Server;

beforeAll(async () => {
  server = await startServer();
  const env = {
    DATABASE_URL: await server.databaseUrl(),
    PINCHOFF_DATA: join(server.folder, 'data'),
  };
  other = await startServer({ folder: server.folder, args: ['--only', 'api'], env });
});
afterAll(async () => {
  await other.stop();
  await server.close();
});

interface Answers {
  unseen: { bias: [number, number][]; Id: number[] };
}

test('a foundry releases, its customer simulates, and a stranger gets nothing', async () => {
  const [admin, customer, stranger] = await Promise.all(
    ['foundry', 'customer', 'stranger'].map((name) => newOrganisation(server, name)),
  );
  const engineer = await newMember(server, admin, 'engineer@foundry.example', 'engineer');
  const path = nameOf('foundry/phemt@1.0.0');
  await admin.api.PUT(LIBRARY, {
    params: { path },
    body: { requireApproval: true, gates: { maxErrors: { s: 0.03, current: 0.01 } } },
  });

  const recipe =
    'library: foundry/phemt\nversion: 1.0.0\njobs:\n  - method: auto\n    options: { steps: [small-signal, large-signal], large-signal: { model: table } }\n';
  await writeFile(join(server.folder, 'pinchoff.yaml'), recipe);
  const drafted = await printed<Schemas['Release']>(
    engineer.cli('release', shared('reference/phemt-large-signal'), '--json'),
  );
  expect(drafted).toMatchObject({ status: 'draft', blockers: [] });
  expect((await engineer.cli('publish', 'foundry/phemt@1.0.0')).code).toBe(1);
  await printed(admin.cli('approve', 'foundry/phemt@1.0.0', '--digest', drafted.digest, '--json'));
  await printed(engineer.cli('publish', 'foundry/phemt@1.0.0', '--json'));
  await printed(engineer.cli('grant', 'foundry/phemt', 'customer', '--json'));

  const token = await reply(
    customer.api.POST('/v1/tokens', {
      body: { name: 'design', scopes: ['libraries:read'], library: 'foundry/phemt' },
    }),
  );
  await printed(
    server
      .as(token.secret)
      .cli('pull', 'foundry/phemt@^1', '--lock', 'pinchoff.lock', '--out', 'first', '--json'),
  );
  await printed(
    server
      .as(token.secret)
      .cli('pull', '--lock', 'pinchoff.lock', '--out', 'design libs', '--json'),
  );
  await checkAmplifier(
    join(server.folder, 'design libs/foundry/phemt', drafted.include),
    drafted.models[0].subcircuit,
  );

  expect((await stranger.cli('pull', '--lock', 'pinchoff.lock', '--out', 'stolen')).stderr).toBe(
    'error: there is no such library\n',
  );
  expect(await printed(stranger.cli('search', '--json'))).toEqual([]);

  const datasetId = drafted.chain.datasets[0].id;
  const { stdout } = await engineer.cli(
    'submit',
    'large-signal',
    '--dataset',
    datasetId,
    '--set',
    'model=curtice-quadratic',
    '--wait',
  );
  const blocked = await engineer.cli('publish', 'foundry/phemt@1.1.0', '--job', stdout.trim());
  expect([blocked.code, blocked.stderr]).toEqual([
    1,
    expect.stringContaining('the fit-error gate'),
  ]);

  const pullElsewhere = (secret: string) =>
    connect({ url: other.url, token: secret }).GET(`${RELEASE}/files/{file}`, {
      params: { path: { ...path, file: drafted.include } },
      parseAs: 'text',
    });
  await Promise.all([token.secret, customer.token].map(pullElsewhere));
  await customer.api.DELETE('/v1/tokens/{id}', { params: { path: { id: token.id } } });
  await engineer.api.DELETE(`${LIBRARY}/grants/{grantee}`, {
    params: { path: { ...path, grantee: 'customer' } },
  });
  await sleep(3000);
  expect(
    await Promise.all(
      [token.secret, customer.token].map((secret) => refusal(pullElsewhere(secret))),
    ),
  ).toMatchObject([{ status: 401 }, { status: 404 }]);
});

/** Biased through tees at a point that the fit never saw, against the simulated device's truth. */
async function checkAmplifier(include: string, subcircuit: string) {
  const answers = JSON.parse(
    await readFile(shared('reference/phemt-large-signal.answers.json'), 'utf8'),
  ) as Answers;
  const index = answers.unseen.bias.findIndex(([gate, drain]) => gate > -0.5 && drain > 2);
  const [[vgs, vds], id] = [answers.unseen.bias[index], answers.unseen.Id[index]];
  const amplifier = `.include "${include}"
Vin in 0 dc 0 ac 2
Rs in a 50
Cin a g 1u
Lg g gg 1m
Vg gg 0 ${vgs}
Ld d dd 1m
Vd dd 0 ${vds}
Cout d out 1u
Rl out 0 50
X1 d g 0 ${subcircuit}
`;
  const supply = (await systemNgspice(`${amplifier}.op\n.end`)).get('i(vd)')![0].re;
  expect(Math.abs(-supply / id - 1)).toBeLessThan(0.01);
  expect(
    (await systemNgspice(`${amplifier}.ac lin 1 2e9 2e9\n.end`)).get('v(out)')![0].abs(),
  ).toBeGreaterThan(2);
}

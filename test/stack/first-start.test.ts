import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Schemas } from 'pinchoff/client';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { printed } from '../support/platform.js';
import { pinchoff, type Server, startServer, until } from '../support/server.js';

let server: Server;
const text = (...path: string[]) => readFile(join(server.folder, ...path), 'utf8');

beforeAll(async () => {
  server = await startServer({ args: [] });
  await until('the example', () => /Published|not published/.test(server.log()));
});
afterAll(() => server.close());

test('the first start says where to go, and keeps the credentials private', async () => {
  expect(server.log()).toContain(`Pinchoff is ready at ${server.url}`);
  expect(server.log()).toContain(server.email);
  expect(server.log()).not.toContain(server.password);
  expect((await stat(join(server.folder, 'data/first-login.json'))).mode & 0o777).toBe(0o600);
  expect((await fetch(`${server.url}/health/ready`)).status).toBe(200);
  expect(await (await fetch(`${server.url}/docs`)).text()).toContain('swagger-ui');
  expect(await (await fetch(`${server.url}/v1/openapi.json`)).json()).toMatchObject({
    openapi: '3.1.0',
  });
});

test('a password signs in, and the saved session pulls the example', async () => {
  const login = (password: string) =>
    pinchoff(
      server.folder,
      ['login', '--url', server.url, '--email', server.email],
      {},
      `${password}\n`,
    );
  expect(await login('wrong')).toMatchObject({
    code: 2,
    stderr: 'error: the e-mail address or the password is wrong\n',
  });
  expect((await login(server.password)).code).toBe(0);
  expect((await pinchoff(server.folder, ['pull', 'demo/example@^1', '--out', 'cards'])).code).toBe(
    0,
  );
  expect(await text('cards/example_4x50.lib')).toMatch(/^\.subckt fet_example_4x50 d g s/m);
  expect(await text('cards/manifest.json')).toContain('simulated data');
});

test('a folder with a bad file goes through push, submit, publish and pull', async () => {
  await server.cli('example', 'lot');
  await writeFile(
    join(server.folder, 'lot/torn µ.s2p'),
    '# GHz S RI R 50\n1 0 0 0 0 0 0 0 0\n2 0 0 oops 0 0 0 0 0\n',
  );
  const pushed = await server.cli('push', 'lot', '--project', 'lot 7', '--json');
  expect(pushed.stderr).toMatch(/error: torn µ\.s2p, line 3: .*oops/);
  const dataset = JSON.parse(pushed.stdout) as Schemas['Upload'];
  expect(dataset.summary).toMatchObject({ measurements: 5, refused: 1 });
  expect(dataset.files.find(({ kind }) => kind === 'refused')?.problem).toMatchObject({
    line: 3,
    excerpt: '2 0 0 oops 0 0 0 0 0',
  });

  const job = await printed<Schemas['Job']>(
    server.cli(
      'submit',
      'small-signal',
      '--dataset',
      dataset.id,
      '--set',
      'band=1G,30G',
      '--out',
      'job',
      '--json',
    ),
  );
  expect(job).toMatchObject({
    status: 'succeeded',
    outcome: { options: { band: [1e9, 30e9] }, faults: [] },
  });
  const result = JSON.parse(await text('job/result.json')) as {
    inputs: { sha256: string }[];
    warnings: object[];
  };
  expect(result.inputs.map(({ sha256 }) => sha256)).toEqual(
    dataset.files.filter(({ kind }) => kind === 'measurement').map(({ sha256 }) => sha256),
  );
  expect(result.warnings).toContainEqual(expect.objectContaining({ file: 'torn µ.s2p', line: 3 }));

  await printed(server.cli('publish', 'demo/phemt@0.1.0', '--job', job.id, '--json'));
  await printed(server.cli('pull', 'demo/phemt', '--out', 'pulled', '--json'));
  expect(
    (await server.cli('run', 'small-signal', 'lot', '--set', 'band=1G,30G', '--out', 'local')).code,
  ).toBe(0);
  expect(await text('pulled/example_4x50.lib')).toBe(await text('local/example_4x50.lib'));
});

test('a job whose input is at fault says why, and is not tried again', async () => {
  const { id } = await printed<{ id: string }>(
    server.cli('push', 'lot/open.s2p', '--project', 'lot 7', '--json'),
  );
  const { code, stdout, stderr } = await server.cli(
    'submit',
    'small-signal',
    '--dataset',
    id,
    '--wait',
    '--json',
  );
  const job = JSON.parse(stdout) as Schemas['Job'];
  expect({ code, status: job.status, interruptions: job.interruptions }).toEqual({
    code: 1,
    status: 'failed',
    interruptions: 0,
  });
  expect(stderr).toMatch(/failed: .*S-parameters/);
});

test('after SIGKILL it starts again with everything kept', async () => {
  const before = await text('cards/example_4x50.lib');
  await server.stop('SIGKILL');
  server = await startServer({ folder: server.folder, args: [] });
  const response = await fetch(
    `${server.url}/v1/libraries/demo/example/releases/latest/files/example_4x50.lib`,
    {
      headers: { authorization: `Bearer ${server.token}` },
    },
  );
  expect(await response.text()).toBe(before);
  expect(await server.stop()).toBe(0);
});

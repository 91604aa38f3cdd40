import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { join } from 'node:path';
import { connect, reply } from 'pinchoff/client';
import { freePort, Settings } from 'pinchoff/platform';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { newOrganisation, PASSWORD, runJob, upload } from '../support/platform.js';
import { type Server, startServer, until } from '../support/server.js';

let server: Server;
let monitor: string;

const logLines = () =>
  server
    .log()
    .split('\n')
    .flatMap((line) => (line.startsWith('{') ? [JSON.parse(line) as Record<string, unknown>] : []));

beforeAll(async () => {
  const port = String(await freePort());
  monitor = `http://127.0.0.1:${port}`;
  server = await startServer({
    env: {
      PINCHOFF_METRICS_PORT: port,
      PINCHOFF_LOG_LEVEL: 'info',
      PINCHOFF_TRAINING_SLOTS: '0',
      PINCHOFF_DRAIN_SECONDS: '120',
      PINCHOFF_OPERATOR_EMAIL: 'Ops@foundry.example',
      PINCHOFF_OPERATOR_PASSWORD: PASSWORD,
    },
  });
});
afterAll(() => server.close());

test.each([
  [{ PINCHOFF_PORT: 'eighty' }, /PINCHOFF_PORT/],
  [{ PINCHOFF_S3_ENDPOINT: 'http://127.0.0.1:1' }, /PINCHOFF_S3_ENDPOINT needs PINCHOFF_S3_BUCKET/],
  [{ PINCHOFF_OIDC_ISSUER: 'http://localhost.example' }, /expected https/],
  [{ PINCHOFF_OPERATOR_PASSWORD: 'short' }, /PINCHOFF_OPERATOR_PASSWORD/],
])('the settings %j are refused', (environment, reason) => {
  expect(() => new Settings(environment)).toThrow(reason);
});

test('an operator who is named in the settings gets no file of credentials', async () => {
  expect(await reply(server.api.GET('/v1/me'))).toMatchObject({
    email: 'ops@foundry.example',
    operator: true,
  });
  expect(existsSync(join(server.folder, 'data/first-login.json'))).toBe(false);
  expect(await reply(connect(server).GET('/v1/sign-in-options'))).toEqual({ singleSignOn: false });
});

test('metrics and logs show requests and jobs, and no secret', async () => {
  const { id } = await upload(server.api);
  const job = await runJob(server.api, id, 'deembed');
  const { response } = await server.api.POST('/v1/jobs', {
    body: { method: 'neural', datasetIds: [id] },
  });
  await until('the log', () => logLines().some(({ msg }) => msg === 'job step done'));
  expect((await (await fetch(`${monitor}/metrics`)).text()).split('\n')).toEqual(
    expect.arrayContaining([
      'pinchoff_jobs{queue="training",status="queued"} 1',
      'pinchoff_jobs{queue="extraction",status="running"} 0',
      'pinchoff_job_step_seconds_count{queue="extraction",ending="done"} 1',
      'pinchoff_request_seconds_count{method="POST",route="/v1/jobs",status="201"} 2',
      'pinchoff_service_up{service="files"} 1',
    ]),
  );
  expect((await fetch(`${monitor}/health/ready`)).status).toBe(200);
  for (const line of [
    { reqId: response.headers.get('x-request-id') },
    { jobId: job.id, msg: 'job started' },
    { msg: 'queue depth', queue: 'training', unfinished: 0 },
  ]) {
    expect(logLines()).toContainEqual(expect.objectContaining(line));
  }
  for (const secret of [server.token, PASSWORD]) expect(server.log()).not.toContain(secret);
});

test('on the public port, metrics are for operators', async () => {
  const tokens = [server.token, (await newOrganisation(server, 'other')).token, 'false'];
  const answers = tokens.map((token) =>
    fetch(`${server.url}/metrics`, { headers: { authorization: `Bearer ${token}` } }),
  );
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([200, 403, 401]);
});

test('a shutdown finishes the upload in hand, and takes no other', async () => {
  const sending = request(`${server.url}/v1/datasets?project=late`, {
    method: 'POST',
    headers: {
      authorization: `Bearer ${server.token}`,
      'content-type': 'multipart/form-data; boundary=b',
    },
  });
  sending.write(
    '--b\r\nContent-Disposition: form-data; name="files"; filename="a.txt"\r\n\r\nhalf',
  );
  await until('the request', () => server.log().includes('project=late'));
  const stopped = server.stop();
  await until('the port to close', () =>
    fetch(`${server.url}/health/live`).then(
      ({ ok }) => !ok,
      () => true,
    ),
  );
  sending.end(' and half\r\n--b--\r\n');
  const [response] = (await once(sending, 'response')) as [IncomingMessage];
  expect([response.resume().statusCode, await stopped]).toEqual([201, 0]);
});

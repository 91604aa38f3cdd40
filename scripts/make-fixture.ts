// Saves what this version stores, from simulated data, as a fixture that every later one must open.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PRODUCT_VERSION } from 'pinchoff/core';
import {
  draft,
  LIBRARY,
  nameOf,
  newOrganisation,
  PASSWORD,
  printed,
  publish,
  runJob,
  smallDataset,
  upload,
} from '../test/support/platform.js';
import { ROOT, startServer } from '../test/support/server.js';

const file = join(ROOT, 'test/fixtures', `stored-${PRODUCT_VERSION}.tar.gz`);
if (existsSync(file)) throw new Error(`${file} exists, and a fixture is never changed`);

const server = await startServer({ env: { PINCHOFF_OPERATOR_PASSWORD: PASSWORD } });
try {
  const { api } = server;
  const torn = { name: 'torn µ.s2p', text: '# GHz S RI R 50\n1 0 oops\n' };
  const dataset = await upload(api, [...smallDataset(), torn], 'Simulated lot');
  const job = await runJob(api, dataset.id, 'auto');
  await runJob(api, dataset.id, 'noise');
  await publish(api, 'demo/example@1.0.0', job.id);
  await draft(api, 'demo/example@2.0.0', job.id);
  await newOrganisation(server, 'customer');
  const path = { ...nameOf('demo/example'), tag: 'stable', grantee: 'customer' };
  await api.PUT(`${LIBRARY}/tags/{tag}`, { params: { path }, body: { version: '1.0.0' } });
  await api.PUT(`${LIBRARY}/grants/{grantee}`, { params: { path }, body: {} });
  await api.PUT('/v1/quotas', { body: { name: 'customer', storageQuota: 5e9 } });
  console.log(await printed(server.cli('backup', file, '--data', 'data', '--json')));
} finally {
  await server.close();
}

import assert from 'node:assert/strict';
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { REPOSITORY } from '../src/repository.js';
import { assertKnownSettings, source } from './product.js';

interface Service {
  command: string[];
  environment: Record<string, string>;
  depends_on?: Record<string, { condition: string }>;
  ports?: { host_ip: string; published: string; target: number }[];
  healthcheck?: object;
  deploy?: { replicas: number };
  stop_grace_period?: string;
}

const REQUIRED = {
  POSTGRES_PASSWORD: 'for-postgres',
  REDIS_PASSWORD: 'for-redis',
  S3_SECRET_KEY: 'for-s3',
  PINCHOFF_OPERATOR_EMAIL: 'operator@example.com',
  PINCHOFF_OPERATOR_PASSWORD: 'for-the-operator',
};

/** In a folder of its own, so that a developer's .env is not read. This needs no engine. */
function config(variables: Record<string, string>): SpawnSyncReturns<string> {
  const folder = mkdtempSync(join(tmpdir(), 'pinchoff-compose-'));
  try {
    const lines = Object.entries(variables).map(([name, value]) => `${name}=${value}\n`);
    writeFileSync(join(folder, '.env'), lines.join(''));
    const file = join(REPOSITORY, 'docker-compose.yml');
    const result = spawnSync(
      'docker-compose',
      ['--file', file, '--project-directory', folder, 'config', '--format', 'json'],
      { encoding: 'utf8', env: { PATH: process.env.PATH, HOME: folder } },
    );
    if (result.error) throw new Error('docker-compose must be on PATH', { cause: result.error });
    return result;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function servicesWith(variables: Record<string, string> = {}): Record<string, Service> {
  const { status, stdout, stderr } = config({ ...REQUIRED, ...variables });
  assert.equal(status, 0, stderr);
  return (JSON.parse(stdout) as { services: Record<string, Service> }).services;
}

const services = servicesWith();
const { api, worker, postgres, redis, s3, bucket } = services;

await test('no password has a default', () => {
  for (const name of Object.keys(REQUIRED)) {
    const { status, stderr } = config({ ...REQUIRED, [name]: '' });
    assert.notEqual(status, 0, name);
    assert.match(stderr, new RegExp(name));
  }
});

await test('only the API is published, on loopback', () => {
  const published = Object.entries(services).flatMap(([name, { ports = [] }]) =>
    ports.map((port) => `${name} ${port.host_ip}:${port.published}:${port.target}`),
  );
  assert.deepEqual(published, ['api 127.0.0.1:4680:4680']);
});

await test('Pinchoff is given the passwords that the stores ask for', () => {
  assert.equal(postgres.environment.POSTGRES_PASSWORD, REQUIRED.POSTGRES_PASSWORD);
  assert.equal(redis.command[redis.command.indexOf('--requirepass') + 1], REQUIRED.REDIS_PASSWORD);
  assert.equal(s3.environment.AWS_SECRET_ACCESS_KEY, REQUIRED.S3_SECRET_KEY);
  for (const { environment } of [api, worker]) {
    assert.equal(new URL(environment.DATABASE_URL).username, postgres.environment.POSTGRES_USER);
    assert.equal(environment.PGPASSWORD, REQUIRED.POSTGRES_PASSWORD);
    assert.equal(new URL(environment.REDIS_URL).password, REQUIRED.REDIS_PASSWORD);
    assert.equal(environment.AWS_ACCESS_KEY_ID, s3.environment.AWS_ACCESS_KEY_ID);
    assert.equal(environment.AWS_SECRET_ACCESS_KEY, REQUIRED.S3_SECRET_KEY);
  }
});

await test('Pinchoff waits for its stores and its bucket', () => {
  assert.ok(bucket.command.join().includes(`-name ${api.environment.PINCHOFF_S3_BUCKET}'`));
  for (const store of [postgres, redis, s3]) assert.ok(store.healthcheck);
  for (const { depends_on = {} } of [api, worker]) {
    assert.deepEqual(
      Object.entries(depends_on).map(([name, { condition }]) => `${name} ${condition}`),
      [
        'bucket service_completed_successfully',
        'postgres service_healthy',
        'redis service_healthy',
      ],
    );
  }
});

await test('.env sets the number of workers and any setting, but sign-in is for the API', () => {
  const changed = servicesWith({
    WORKERS: '7',
    PINCHOFF_MAX_PORTS: '8',
    PINCHOFF_OIDC_CLIENT_SECRET: 'for-sign-on',
  });
  assert.equal(changed.worker.deploy?.replicas, 7);
  assert.equal(changed.worker.environment.PINCHOFF_MAX_PORTS, '8');
  assert.equal(changed.api.environment.PINCHOFF_OIDC_CLIENT_SECRET, 'for-sign-on');
  assert.doesNotMatch(JSON.stringify(changed.worker), /for-sign-on|for-the-operator/);
});

await test('a worker has time to drain, and then to hand its jobs back', () => {
  const [, minutes = '0', seconds] =
    /^(?:(\d+)m)?(\d+)s$/.exec(worker.stop_grace_period ?? '') ?? [];
  const grace = 60 * Number(minutes) + Number(seconds);
  assert.ok(grace >= Number(worker.environment.PINCHOFF_DRAIN_SECONDS) + 10);
});

await test('the compose file and its page name only settings that the product has', () => {
  assertKnownSettings(source('docker-compose.yml') + source('docs/deployment.md'));
});

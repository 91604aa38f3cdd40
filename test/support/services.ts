import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { freePort } from 'pinchoff/platform';
import { type Environment, until } from './server.js';

export interface Service {
  env: Environment;
  stop: () => Promise<unknown>;
}

interface S3rver {
  run(): Promise<{ port: number }>;
  close(): Promise<void>;
}

/** A real S3-compatible server on loopback, which checks signatures. */
export async function startS3(folder: string): Promise<Service> {
  const S3rver = createRequire(import.meta.url)('@20minutes/s3rver') as new (
    options: object,
  ) => S3rver;
  const server = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory: join(folder, 's3'),
    configureBuckets: [{ name: 'pinchoff' }],
  });
  const { port } = await server.run();
  const env = {
    PINCHOFF_S3_BUCKET: 'pinchoff',
    PINCHOFF_S3_ENDPOINT: `http://127.0.0.1:${port}`,
    AWS_ACCESS_KEY_ID: 'S3RVER',
    AWS_SECRET_ACCESS_KEY: 'S3RVER',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  return { env, stop: () => server.close() };
}

export async function startRedis(
  folder: string,
  port?: number,
): Promise<Service & { port: number }> {
  port ??= await freePort();
  const child = spawn(
    'redis-server',
    ['--port', String(port), '--bind', '127.0.0.1', '--save', ''],
    { cwd: folder },
  );
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  let log = '';
  child.stdout.on('data', (chunk: Buffer) => (log += chunk.toString()));
  await until('Redis', () => log.includes('Ready to accept'));
  return {
    port,
    env: { REDIS_URL: `redis://127.0.0.1:${port}` },
    stop: () => (child.kill(), exited),
  };
}

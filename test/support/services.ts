import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { freePort, startPostgres } from 'pinchoff/platform';
import { type Environment, until } from './server.js';

/** A real server on loopback. It can be stopped, and started again at the same address. */
export interface Service {
  env: Environment;
  start: () => Promise<void>;
  stop: () => Promise<unknown>;
}

const BUCKET = 'pinchoff';
const KEYS = { accessKeyId: 'test-key', secretAccessKey: 'test-secret' };

/** A program of the PATH, which `stop` kills without warning. */
function program(
  env: Environment,
  launch: () => ChildProcessWithoutNullStreams,
  isReady: (log: string) => Promise<boolean> | boolean,
): Service {
  let kill = (): Promise<unknown> => Promise.resolve();
  const start = async (): Promise<void> => {
    const child = launch();
    await once(child, 'spawn');
    const exited = once(child, 'exit');
    kill = () => (child.kill('SIGKILL'), exited);
    let log = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk: Buffer) => (log = (log + chunk.toString()).slice(-4000)));
    }
    await until(child.spawnfile, () => {
      if (child.exitCode !== null) throw new Error(`${child.spawnfile} stopped: ${log}`);
      return isReady(log);
    });
  };
  return { env, start, stop: () => kill() };
}

/** SeaweedFS, which checks signatures. */
async function s3In(folder: string): Promise<Service> {
  const data = join(folder, 's3');
  await mkdir(data);
  const credentials = [{ accessKey: KEYS.accessKeyId, secretKey: KEYS.secretAccessKey }];
  const identities = [{ name: 'test', credentials, actions: ['Admin', 'Read', 'Write', 'List'] }];
  await writeFile(join(data, 'keys.json'), JSON.stringify({ identities }));
  const ports = new Map<string, number>();
  for (const part of ['master', 'volume', 'filer', 's3']) {
    ports.set(`${part}.port`, await freePort()).set(`${part}.port.grpc`, await freePort());
  }
  const flags = [
    ...'server -s3 -dir=. -ip=127.0.0.1 -s3.config=keys.json -s3.port.iceberg=0'.split(' '),
    ...'-master.telemetry=false -master.volumeSizeLimitMB=64 -volume.max=100'.split(' '),
    ...'-master.electionTimeout=1s -volume.minFreeSpace=100MiB'.split(' '),
    ...Array.from(ports, ([flag, port]) => `-${flag}=${port}`),
  ];
  const endpoint = `http://127.0.0.1:${ports.get('s3.port')!}`;
  const client = new S3Client({
    endpoint,
    region: 'us-east-1',
    credentials: KEYS,
    forcePathStyle: true,
    maxAttempts: 1,
  });
  const takesFiles = async () => {
    await client.send(new CreateBucketCommand({ Bucket: BUCKET })).catch(() => undefined);
    return client.send(new PutObjectCommand({ Bucket: BUCKET, Key: 'probe', Body: 'x' })).then(
      () => true,
      () => false,
    );
  };
  const env = {
    PINCHOFF_S3_BUCKET: BUCKET,
    PINCHOFF_S3_ENDPOINT: endpoint,
    AWS_ACCESS_KEY_ID: KEYS.accessKeyId,
    AWS_SECRET_ACCESS_KEY: KEYS.secretAccessKey,
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  return program(env, () => spawn('weed', flags, { cwd: data }), takesFiles);
}

async function redisIn(folder: string): Promise<Service> {
  const port = String(await freePort());
  return program(
    { REDIS_URL: `redis://127.0.0.1:${port}` },
    () =>
      spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', ''], { cwd: folder }),
    (log) => log.includes('Ready to accept'),
  );
}

async function postgresIn(folder: string): Promise<Service> {
  const port = await freePort();
  const service: Service = {
    env: {},
    stop: () => Promise.resolve(),
    start: async () => {
      const { url, stop } = await startPostgres(join(folder, 'postgres'), port);
      Object.assign(service, { env: { DATABASE_URL: url }, stop });
    },
  };
  return service;
}

export interface Services extends Record<'postgres' | 'redis' | 's3', Service> {
  env: Environment & { DATABASE_URL: string };
  stop: () => Promise<unknown>;
}

/** What docker-compose.yml runs beside the product, as plain processes. */
export async function startServices(folder: string): Promise<Services> {
  const all = [await postgresIn(folder), await redisIn(folder), await s3In(folder)];
  const stop = () => Promise.all(all.map((service) => service.stop()));
  const failed = (await Promise.allSettled(all.map(({ start }) => start()))).find(
    (start) => start.status === 'rejected',
  );
  if (failed) await stop().then(() => Promise.reject(failed.reason as Error));
  const [postgres, redis, s3] = all;
  const env = { ...postgres.env, ...redis.env, ...s3.env } as Services['env'];
  return { postgres, redis, s3, env, stop };
}

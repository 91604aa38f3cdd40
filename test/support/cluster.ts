import { freePort } from 'pinchoff/platform';
import { PASSWORD } from './platform.js';
import {
  type Environment,
  removeFolder,
  scratchFolder,
  serve,
  type Served,
  type Server,
  startServer,
} from './server.js';
import { type Services, startServices } from './services.js';

/** The production topology, as plain processes: APIs and workers on Postgres, Redis and S3. */
export interface Cluster {
  services: Services;
  /** The credentials of the operator, at the first API. */
  operator: Server;
  urls: string[];
  apis: Served[];
  workers: Served[];
  /** Each starts one, or starts it again; an API at the address that it had. */
  startApi: (index: number) => Promise<void>;
  startWorker: (index: number) => Promise<void>;
  close: () => Promise<void>;
}

interface Shape {
  apis: number;
  workers: number;
  env?: Environment;
}

export async function startCluster(shape: Shape): Promise<Cluster> {
  const folder = await scratchFolder();
  const services = await startServices(folder);
  const env = {
    ...services.env,
    ...shape.env,
    TMPDIR: folder,
    PINCHOFF_OPERATOR_PASSWORD: PASSWORD,
  };
  const ports: string[] = [];
  while (ports.length < shape.apis) ports.push(String(await freePort()));
  const [apis, workers] = [[] as Served[], [] as Served[]];
  const argsOf = (index: number) => ['--only', 'api', '--port', ports[index]];
  const startApi = async (index: number) => {
    apis[index] = await serve(folder, argsOf(index), env);
  };
  const startWorker = async (index: number) => {
    workers[index] = await serve(folder, ['--only', 'worker'], env);
  };
  const close = async () => {
    await Promise.all([...apis, ...workers].map((served) => served.stop()));
    await services.stop();
    await removeFolder(folder);
  };
  // All at once, as an orchestrator would start them.
  const [operator] = await Promise.all([
    startServer({ folder, args: argsOf(0), env }),
    ...ports.slice(1).map((_, index) => startApi(index + 1)),
    ...Array.from({ length: shape.workers }, (_, index) => startWorker(index)),
  ]);
  apis[0] = operator;
  const urls = ports.map((port) => `http://127.0.0.1:${port}`);
  return { services, operator, urls, apis, workers, startApi, startWorker, close };
}

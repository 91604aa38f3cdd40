import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { isIPv6 } from 'node:net';
import { join } from 'node:path';
import { connect } from 'pinchoff/client';
import { InputError, messageOf } from 'pinchoff/core';
import {
  type FirstLogin,
  freePort,
  Health,
  isOutage,
  migrate,
  Organisations,
  Settings,
  startPostgres,
} from 'pinchoff/platform';
import { Failure } from '../exit.js';
import { save } from '../files.js';
import { say } from '../terminal.js';
import { publishExample } from './example.js';
import { startMonitor } from './monitor.js';

interface ServeFlags {
  data?: string;
  port?: string;
  host?: string;
  only?: 'api' | 'worker';
  example: boolean;
}

/** What has been started, to be stopped in the reverse order. */
type Started = (() => Promise<unknown>)[];

const FIRST_LOGIN_FILE = 'first-login.json';

export async function serve(flags: ServeFlags): Promise<void> {
  const started: Started = [];
  let stop: (failure?: Error) => void = () => undefined;
  const stopped = new Promise<Error | undefined>((resolve) => (stop = resolve));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop());
  try {
    // Starting may wait without end for a service, and a signal must still stop it.
    await Promise.race([startAll(flags, started, stop), stopped]);
    const failure = await stopped;
    if (failure) throw failure;
    say('Stopping...');
  } finally {
    for (const close of started.toReversed()) await close();
    // A queue client whose server has gone may go on retrying.
    setTimeout(() => process.exit(), 500).unref();
  }
}

async function startAll(
  flags: ServeFlags,
  started: Started,
  onLoss: (failure: Error) => void,
): Promise<void> {
  const settings = await startDatabase(flags, started, onLoss);
  if (flags.only !== 'api') {
    const worker = await (await import('../../../worker/src/index.js')).startWorker(settings);
    started.push(() => worker.close());
    if (flags.only) {
      started.push(await startMonitor(settings, worker.get(Health)));
      say('The Pinchoff worker is ready.');
    }
  }
  if (flags.only !== 'worker') await startApi(settings, flags, started);
}

async function startDatabase(
  flags: ServeFlags,
  started: Started,
  onLoss: (failure: Error) => void,
): Promise<Settings> {
  const { env } = process;
  const environment: NodeJS.ProcessEnv = {
    ...env,
    PINCHOFF_DATA: flags.data ?? env.PINCHOFF_DATA,
    PINCHOFF_PORT: flags.port ?? env.PINCHOFF_PORT,
    PINCHOFF_HOST: flags.host ?? env.PINCHOFF_HOST,
  };
  const { PINCHOFF_DATA: data, DATABASE_URL: external } = new Settings(environment).env;
  if (!external && flags.only)
    throw new InputError('--only needs a shared database: set DATABASE_URL');
  await mkdir(data, { recursive: true, mode: 0o700 });
  if (!external) {
    const postgres = await startPostgres(join(data, 'postgres'));
    started.push(postgres.stop);
    void postgres.ended.then((log) =>
      onLoss(new Failure(`the embedded Postgres has stopped: ${log}`)),
    );
    environment.DATABASE_URL = postgres.url;
  }
  const settings = new Settings(environment);
  await migrate(settings.databaseUrl).catch((error: unknown) => {
    throw isOutage(error) ? new Failure(`cannot reach the database: ${messageOf(error)}`) : error;
  });
  return settings;
}

async function startApi(settings: Settings, flags: ServeFlags, started: Started): Promise<void> {
  const {
    PINCHOFF_DATA: data,
    PINCHOFF_HOST: host,
    PINCHOFF_PORT,
    PINCHOFF_PUBLIC_URL,
  } = settings.env;
  const { closeApi, createApi } = await import('../../../api/src/index.js');
  const api = await createApi(settings);
  started.push(() => closeApi(api, settings.env.PINCHOFF_DRAIN_SECONDS));
  const port = PINCHOFF_PORT || (await freePort());
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  const local = `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
  const url = PINCHOFF_PUBLIC_URL ?? local;

  const file = join(data, FIRST_LOGIN_FILE);
  const keep = (login: FirstLogin): Promise<void> =>
    save(file, `${JSON.stringify({ ...login, url }, null, 2)}\n`, 0o600);
  const isFirst = await api.get(Organisations).found(keep);
  const login = existsSync(file)
    ? (JSON.parse(await readFile(file, 'utf8')) as FirstLogin)
    : undefined;
  await api.listen(port, host).catch((error: unknown) => {
    throw new InputError(
      `cannot listen on ${host}, port ${port}; choose another with --port (${messageOf(error)})`,
    );
  });
  started.push(await startMonitor(settings, api.get(Health)));
  if (login) await keep(login);
  const signIn = login && [
    `  Sign in as ${login.email}; the password and a token are in ${file}`,
    `  Command line: npx pinchoff login --from ${file}`,
  ];
  say(
    [`Pinchoff is ready at ${url}`, `  API reference: ${url}/docs`, ...(signIn ?? [])].join('\n'),
  );
  if (!isFirst || !login || !flags.example || flags.only) return;
  publishExample(connect({ url: local, token: login.token })).then(
    (name) => say(`Published a simulated example. Try: npx pinchoff pull ${name} --out cards`),
    (error: unknown) => say(`warning: the example was not published: ${messageOf(error)}`),
  );
}

import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import {
  chmod,
  lchown,
  mkdir,
  open,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { InputError } from 'pinchoff/core';
import { type Account, postgresBinaries, unprivilegedAccount } from './binaries.js';
import { freePort } from './free-port.js';

export interface EmbeddedPostgres {
  url: string;
  /** Resolves, with the end of its log, when Postgres has ended for any reason. */
  ended: Promise<string>;
  stop: () => Promise<void>;
}

interface Launcher {
  /** The cluster's folder, as Postgres can reach it. */
  home: string;
  program: (name: string) => string;
  options: SpawnOptions;
}

const USER = 'pinchoff';
const PATIENCE_MS = 10_000;
// Its standard input closes when this process ends, even by SIGKILL, and Postgres then shuts down.
const GUARDIAN = 'exec 4<&0; (read -r _ <&4; kill -INT $$) >/dev/null 2>&1 & exec "$@" 4<&-';

/** Starts Postgres on loopback, with its cluster in a folder that is made if it is new. */
export async function startPostgres(folder: string, port?: number): Promise<EmbeddedPostgres> {
  const account = unprivilegedAccount();
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await awaitPredecessor(folder);
  const password = await keptPassword(folder);
  if (account) await handOver(folder, account);
  const binaries = await postgresBinaries(account);
  // The other account may be unable to pass through the folders above, but it can use an open one.
  const handle = await open(folder);
  try {
    const launcher: Launcher = {
      home: account && process.platform === 'linux' ? '/proc/self/fd/3' : folder,
      program: (name) => join(binaries.folder, name),
      // Detached, so that Ctrl-C reaches the app first and it sets the order of shutdown.
      options: {
        ...account,
        cwd: '/',
        env: {},
        detached: true,
        stdio: ['pipe', 'ignore', 'pipe', handle.fd],
      },
    };
    if (!existsSync(join(folder, 'cluster'))) await initialise(folder, launcher);
    const server = await launch(launcher, password, port ?? (await freePort()));
    return { ...server, stop: () => server.stop().then(binaries.dispose) };
  } catch (error) {
    await binaries.dispose();
    throw error;
  } finally {
    await handle.close();
  }
}

/** The address of the Postgres that another process has started in the folder, if one has. */
export async function runningPostgres(folder: string): Promise<string | undefined> {
  const [pid, , , port] = (await readFile(pidFileIn(folder), 'utf8').catch(() => '')).split('\n');
  if (!(await isPostgres(parseInt(pid)))) return undefined;
  return urlOf(await keptPassword(folder), Number(port));
}

const pidFileIn = (folder: string): string => join(folder, 'cluster', 'postmaster.pid');

const urlOf = (password: string, port: number): string =>
  `postgresql://${USER}:${password}@127.0.0.1:${port}/postgres`;

async function keptPassword(folder: string): Promise<string> {
  const file = join(folder, 'password');
  if (!existsSync(join(folder, 'cluster'))) {
    await writeFile(file, randomBytes(24).toString('hex'), { mode: 0o600 });
  }
  return readFile(file, 'utf8');
}

/** Also mends a data folder that was copied, which changes its owner and modes. */
async function handOver(folder: string, { uid, gid }: Account): Promise<void> {
  if ((await stat(folder)).uid === uid) return;
  for (const name of await readdir(folder, { recursive: true })) {
    await lchown(join(folder, name), uid, gid);
  }
  if (existsSync(join(folder, 'cluster'))) await chmod(join(folder, 'cluster'), 0o700);
  await lchown(folder, uid, gid);
}

/** The Postgres of a server that was just killed needs a moment to stop. */
async function awaitPredecessor(folder: string): Promise<void> {
  const pidFile = pidFileIn(folder);
  for (const start = Date.now(); Date.now() - start < PATIENCE_MS;) {
    const pid = parseInt(await readFile(pidFile, 'utf8').catch(() => ''));
    if (!(await isPostgres(pid))) return rm(pidFile, { force: true });
    await sleep(100);
  }
  throw new InputError(`another Pinchoff is using ${folder}; stop it, or choose another --data`);
}

async function isPostgres(pid: number): Promise<boolean> {
  if (!(pid > 0)) return false;
  if (process.platform === 'linux') {
    // The id may be a zombie's, or have gone to another program since a restart.
    const command = await readFile(`/proc/${pid}/cmdline`, 'utf8').catch(() => '');
    return command.split('\0')[0].endsWith('/postgres');
  }
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Under another name until it is whole, so that an interrupted first start does no harm. */
async function initialise(folder: string, { home, program, options }: Launcher): Promise<void> {
  await rm(join(folder, 'new'), { recursive: true, force: true });
  const flags = [`--pgdata=${home}/new`, `--pwfile=${home}/password`, `--username=${USER}`];
  const text = [
    '--encoding=UTF8',
    '--locale=C',
    '--locale-provider=builtin',
    '--builtin-locale=C.UTF-8',
  ];
  const initdb = spawn(program('initdb'), [...flags, ...text, '--auth=scram-sha-256'], options);
  const log = await logAtEnd(initdb);
  if (initdb.exitCode !== 0) throw new Error(`Postgres could not be set up: ${log}`);
  await rename(join(folder, 'new'), join(folder, 'cluster'));
}

async function launch(
  launcher: Launcher,
  password: string,
  port: number,
): Promise<EmbeddedPostgres> {
  const settings = [
    `port=${port}`,
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    'timezone=UTC',
  ];
  const command = [
    launcher.program('postgres'),
    '-D',
    `${launcher.home}/cluster`,
    ...settings.flatMap((setting) => ['-c', setting]),
  ];
  const server = spawn('/bin/sh', ['-c', GUARDIAN, 'sh', ...command], launcher.options);
  const ended = logAtEnd(server);
  const url = urlOf(password, port);
  while (!(await answers(url))) {
    const log = await Promise.race([ended, sleep(50)]);
    if (log !== undefined) throw new Error(`Postgres did not start: ${log}`);
  }
  const stop = async (): Promise<void> => {
    server.stdin?.end();
    await ended;
  };
  return { url, ended, stop };
}

async function answers(url: string): Promise<boolean> {
  const client = new pg.Client(url);
  try {
    await client.connect();
    await client.end();
    return true;
  } catch (error) {
    const stillStarting = ['ECONNREFUSED', 'ECONNRESET', '57P03', undefined];
    if (stillStarting.includes((error as NodeJS.ErrnoException).code)) return false;
    throw error;
  }
}

async function logAtEnd(child: ChildProcess): Promise<string> {
  let log = '';
  child.stderr?.on('data', (chunk: Buffer) => (log = (log + chunk.toString()).slice(-2000)));
  await once(child, 'exit');
  return log.trim();
}

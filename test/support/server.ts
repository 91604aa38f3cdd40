import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Api, connect, reply } from 'pinchoff/client';

export type Environment = Record<string, string | undefined>;

export const ROOT = dirname(createRequire(import.meta.url).resolve('pinchoff/package.json'));
export const BIN = join(ROOT, 'bin', 'pinchoff.js');

export interface Exit {
  code: number;
  stdout: string;
  stderr: string;
}

/** None of the tester's own settings, login or cache reach the product. */
function isolated(folder: string, env: Environment): Environment {
  return { PATH: process.env.PATH, TMPDIR: process.env.TMPDIR, HOME: join(folder, 'home'), ...env };
}

/** Runs the built command line in a folder. */
export function pinchoff(
  folder: string,
  args: string[],
  env: Environment = {},
  input = '',
): Promise<Exit> {
  return new Promise((resolve) => {
    const options = { cwd: folder, env: isolated(folder, env), maxBuffer: 2 ** 28 };
    const child = execFile(process.execPath, [BIN, ...args], options, (_, stdout, stderr) =>
      resolve({ code: child.exitCode ?? -1, stdout, stderr }),
    );
    child.stdin?.on('error', () => undefined).end(input);
  });
}

export function scratchFolder(): Promise<string> {
  return mkdtemp(join(tmpdir(), 'pinchoff-test-'));
}

export function removeFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true, maxRetries: 10 });
}

export async function until<T>(
  what: string,
  look: () => Promise<T | false | undefined> | T | false | undefined,
): Promise<T> {
  for (const start = Date.now(); Date.now() - start < 200_000;) {
    const value = await look();
    if (value) return value;
    await sleep(100);
  }
  throw new Error(`gave up waiting for ${what}`);
}

export function childrenOf(pid: number): string[] {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
}

export interface Served {
  pid: number;
  log: () => string;
  stop: (signal?: NodeJS.Signals) => Promise<number | null>;
}

/** `pinchoff serve`, with its data in `folder/data`, once it says that it is ready. */
export async function serve(
  folder: string,
  args: string[] = [],
  env: Environment = {},
): Promise<Served> {
  const child = spawn(process.execPath, [BIN, 'serve', '--data', 'data', '--port', '0', ...args], {
    cwd: folder,
    env: isolated(folder, env),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => (log += chunk.toString()));
  const exited = once(child, 'exit');
  await until('the server', () => {
    if (child.exitCode !== null) throw new Error(`the server stopped: ${log}`);
    return log.includes(' is ready');
  });
  const stop = async (signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> => {
    child.kill(signal);
    await exited;
    return child.exitCode;
  };
  return { pid: child.pid ?? -1, log: () => log, stop };
}

export interface User {
  token: string;
  api: Api;
  cli: (...args: string[]) => Promise<Exit>;
}

export interface Server extends Served, User {
  folder: string;
  url: string;
  email: string;
  password: string;
  as: (token: string) => User;
  /** Of the embedded Postgres, as its owner. */
  databaseUrl: () => Promise<string>;
  /** Stops it, and removes its folder. */
  close: () => Promise<void>;
}

interface ServerOptions {
  folder?: string;
  args?: string[];
  env?: Environment;
}

type Login = Record<'url' | 'email' | 'password' | 'token', string>;

/** Signs in where the settings name the operator's password, since no file then holds a token. */
async function signedIn({ log }: Served, password: string, env: Environment): Promise<Login> {
  const url = /is ready at (\S+)/.exec(log())![1];
  const email = env.PINCHOFF_OPERATOR_EMAIL ?? 'admin@demo.example';
  const { token = '' } = await reply(
    connect({ url }).POST('/v1/sessions', { body: { email, password } }),
  );
  return { url, email, password, token };
}

export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const { folder = await scratchFolder(), args = ['--no-example'], env = {} } = options;
  const served = await serve(folder, args, env);
  const read = (...path: string[]): Promise<string> =>
    readFile(join(folder, 'data', ...path), 'utf8');
  const login = env.PINCHOFF_OPERATOR_PASSWORD
    ? await signedIn(served, env.PINCHOFF_OPERATOR_PASSWORD, env)
    : (JSON.parse(await read('first-login.json')) as Login);
  const as = (token: string): User => ({
    token,
    api: connect({ url: login.url, token }),
    cli: (...words) => pinchoff(folder, words, { PINCHOFF_URL: login.url, PINCHOFF_TOKEN: token }),
  });
  return {
    ...served,
    ...login,
    ...as(login.token),
    folder,
    as,
    databaseUrl: async () => {
      const port = (await read('postgres', 'cluster', 'postmaster.pid')).split('\n')[3];
      return `postgresql://pinchoff:${await read('postgres', 'password')}@127.0.0.1:${port}/postgres`;
    },
    close: () => served.stop().then(() => removeFolder(folder)),
  };
}

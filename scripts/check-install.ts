// Installs the package into a folder outside the checkout, as a user would, and uses it there: from
// the tarball or, with --git, from the address of this repository's last commit.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PACKAGE_ROOT } from 'pinchoff/platform';

const folder = mkdtempSync(join(tmpdir(), 'pinchoff-install-'));
const bin = join(folder, 'node_modules/.bin/pinchoff');
// Without what `npm run` has set for this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD)/.test(name)),
);

const run = (command: string, ...args: string[]): string =>
  execFileSync(command, args, {
    cwd: folder,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });

const PROGRAM = `
import { readFileSync } from 'node:fs';
import { readModel, sParameters } from 'pinchoff/circuit';
import { sourcesAt } from 'pinchoff/formats';
import { METHODS } from 'pinchoff/methods';
import { rollettK, sAt } from 'pinchoff/rf';

const { circuit } = readModel(readFileSync('models/example_4x50.model.json', 'utf8'));
const k: number = rollettK(sAt(sParameters(circuit, Float64Array.of(10e9)), 0));
// @ts-expect-error -- Without the package's types, this line would pass.
const wrong = (): unknown => rollettK('no matrix');
console.log(k > 0 && METHODS.length > 0 && (await sourcesAt(['lot'])).length > 0);
`;

function source(): string {
  if (process.argv.includes('--git')) return `git+file://${PACKAGE_ROOT}`;
  return join(folder, run('npm', 'pack', '--silent', PACKAGE_ROOT).trim());
}

function checkImports(): void {
  writeFileSync(join(folder, 'program.ts'), PROGRAM);
  const tools = join(PACKAGE_ROOT, 'node_modules');
  const options = '--strict --module nodenext --skipLibCheck --types node --typeRoots'.split(' ');
  run(
    process.execPath,
    join(tools, 'typescript/bin/tsc'),
    'program.ts',
    ...options,
    join(tools, '@types'),
  );
  assert.equal(run(process.execPath, 'program.js'), 'true\n');
}

async function checkServer(): Promise<void> {
  const server = spawn(bin, ['serve', '--port', '0', '--no-example'], {
    cwd: folder,
    env,
    timeout: 120_000,
  });
  const exited = once(server, 'exit');
  try {
    let [url, log] = ['', ''];
    for await (const line of createInterface(server.stderr)) {
      log += line;
      if ((url = /is ready at (\S+)/.exec(line)?.[1] ?? '')) break;
    }
    assert(url, log);
    const page = await (await fetch(url)).text();
    for (const path of ['/health/ready', '/docs', /\/assets\/[^"]+\.js/.exec(page)?.[0]]) {
      assert.equal((await fetch(url + String(path))).status, 200, path);
    }
    const { token } = JSON.parse(
      readFileSync(join(folder, '.pinchoff/first-login.json'), 'utf8'),
    ) as { token: string };
    Object.assign(env, { PINCHOFF_URL: url, PINCHOFF_TOKEN: token });
    const dataset = run(bin, 'push', 'lot', '--project', 'installed').trim();
    run(bin, 'submit', 'deembed', '--dataset', dataset, '--wait');
  } finally {
    server.kill();
    await exited;
  }
}

try {
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  // At the versions that were tested, so that the day's new releases cannot fail this check.
  copyFileSync(join(PACKAGE_ROOT, 'package-lock.json'), join(folder, 'package-lock.json'));
  run('npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source());
  run(bin, 'example', 'lot');
  run(bin, 'run', 'small-signal', 'lot', '--out', 'models');
  assert.match(
    readFileSync(join(folder, 'models/example_4x50.lib'), 'utf8'),
    /^\.subckt \S+ d g s/m,
  );
  checkImports();
  await checkServer();
  console.error('The installed package runs, serves, and can be imported with its types.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}

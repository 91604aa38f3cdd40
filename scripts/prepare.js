// Installs, generates and builds whatever is missing or stale. Plain JavaScript with no
// dependencies, because it runs before any are installed.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

function run(command, args, env = {}) {
  const shell = process.platform === 'win32' && command === 'npm';
  execFileSync(command, args, { stdio: ['ignore', 2, 2], env: { ...process.env, ...env }, shell });
}

function step(label, inputs, stamp, work) {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`${label}...`);
  work();
  writeFileSync(stamp, digest);
}

/** By npm's own record of what it installed, so that an `npm ci` by hand counts too. */
function isInstalled() {
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(record)) return false;
  const [wanted, present] = ['package-lock.json', record].map(
    (file) => JSON.parse(readFileSync(file, 'utf8')).packages,
  );
  return Object.entries(wanted).every(
    ([path, { version, optional }]) =>
      path === '' || optional || present[path]?.version === version,
  );
}

const KERNELS = 'libs/numerics/kernels';
const COMPILED_KERNELS = 'libs/numerics/src/simd/generated';

/** The bytes go into a module, so that no file has to be found and read at run time. */
function compileKernels() {
  const binary = join(COMPILED_KERNELS, 'kernels.wasm');
  const options = '-O3 --converge --enable simd --runtime stub --disableWarning 112'.split(' ');
  mkdirSync(COMPILED_KERNELS, { recursive: true });
  const compiler = 'node_modules/assemblyscript/bin/asc.js';
  run(process.execPath, [compiler, join(KERNELS, 'index.ts'), ...options, '--outFile', binary]);
  const text = `export const KERNEL_BYTES: number[] = [${readFileSync(binary).join()}];\n`;
  writeFileSync(join(COMPILED_KERNELS, 'kernels.ts'), text);
}

const PORTAL = join('apps', 'portal');

const portalSources = () =>
  readdirSync(PORTAL, { recursive: true })
    .filter((file) => /\.(tsx?|css|html|svg)$/.test(file))
    .map((file) => join(PORTAL, file))
    .sort();

const sources = () =>
  ['apps', 'libs', 'bench', 'examples', 'scripts']
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.test.ts'))
    .filter((file) => !file.startsWith(PORTAL))
    .sort();

const BUNDLING = 'rolldown.config.js';
const OPENAPI = 'apps/api/schema/openapi.json';
const CLIENT_TYPES = 'libs/client/src/generated';

try {
  if (!isInstalled()) {
    console.error('Installing packages...');
    run('npm', [
      'ci',
      // An install from a git address runs this with its own settings, such as -g.
      '--global=false',
      `--prefix=${process.cwd()}`,
      '--include=dev',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
    ]);
  }
  step(
    'Compiling the SIMD kernels',
    readdirSync(KERNELS).map((file) => join(KERNELS, file)),
    join(COMPILED_KERNELS, '.stamp'),
    compileKernels,
  );
  step(
    'Generating the database client',
    ['package-lock.json', 'prisma/schema.prisma'],
    'libs/platform/src/database/generated/.stamp',
    // Naming any file as its native engine keeps Prisma from downloading one that it never runs.
    () =>
      run(process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--no-hints'], {
        PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
        CHECKPOINT_DISABLE: '1',
      }),
  );
  step('Typing the API client', [OPENAPI], join(CLIENT_TYPES, '.stamp'), () =>
    run(process.execPath, [
      'node_modules/openapi-typescript/bin/cli.js',
      OPENAPI,
      '--default-non-nullable=false',
      '--output',
      join(CLIENT_TYPES, 'api.ts'),
    ]),
  );
  if (process.argv.includes('--generate-only')) process.exit();
  step(
    'Building',
    ['package-lock.json', 'tsconfig.json', 'tsconfig.build.json', ...sources()],
    'dist/.stamp',
    () => run(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']),
  );
  step('Bundling the command', ['dist/.stamp', BUNDLING], 'dist/bundle/.stamp', () =>
    // It lists every chunk on standard output, and its errors on the other.
    execFileSync(process.execPath, ['node_modules/rolldown/bin/cli.mjs', '--config', BUNDLING]),
  );
  const bundled = sources().filter((file) => /^libs.(?!platform)/.test(file));
  step(
    'Building the portal',
    ['package-lock.json', ...portalSources(), ...bundled],
    'dist/portal/.stamp',
    () =>
      run(process.execPath, ['node_modules/vite/bin/vite.js', 'build', PORTAL], {
        NODE_ENV: 'production',
      }),
  );
} catch (error) {
  console.error(error.message);
  process.exit(1);
}

import { relative } from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';

// Time-outs only catch a hang: speed is measured by `npm run bench`.
const patience = { testTimeout: 400_000, hookTimeout: 400_000 };

const COMPILED = /^((apps\/(?!portal)|libs\/)[^/]+\/src|examples)\//;

/** Tests run what was built. Through Vite, every use of an import is a call, and fits are far slower. */
const built: Plugin = {
  name: 'built',
  enforce: 'pre',
  async resolveId(source, importer) {
    const path = relative(import.meta.dirname, (await this.resolve(source, importer))?.id ?? '');
    if (!COMPILED.test(path)) return undefined;
    return `${import.meta.dirname}/dist/${path.replace(/\.ts$/, '.js')}`;
  },
};

export default defineConfig({
  plugins: [built],
  // Left alone, Vite gives the tests another copy of graphql than Node gives the product.
  resolve: { tsconfigPaths: true, alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    maxWorkers: 2,
    tags: [{ name: 'long', description: 'Whole fits and trainings, for which CI has no time.' }],
    // No test changes a module, so each process loads them once.
    isolate: false,
    server: { deps: { external: [/\/dist\/(apps|libs|examples)\//] } },
    projects: Object.entries({
      unit: '{apps,libs}/*/test/**/*.test.ts',
      stack: 'test/stack/**/*.test.ts',
      full: 'test/full/**/*.test.ts',
    }).map(([name, pattern]) => ({
      extends: true,
      test: { name, include: [pattern], ...patience },
    })),
  },
});

import { defineConfig } from 'vitest/config';

// Time-outs only catch a hang: speed is measured by `npm run bench`.
const patience = { testTimeout: 240_000, hookTimeout: 240_000 };

export default defineConfig({
  // Left alone, Vite gives our sources another copy of graphql than Node gives the packages.
  resolve: { tsconfigPaths: true, alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    maxWorkers: 2,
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

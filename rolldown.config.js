// Every command and every job starts a process, and Node takes a second to load our loose modules.
export default {
  // They find each other by name, side by side.
  input: [
    'apps/cli/src/main',
    'libs/methods/src/task-thread',
    'libs/platform/src/sandbox/process-main',
    'libs/platform/src/sandbox/thread-main',
  ].map((entry) => `dist/${entry}.js`),
  platform: 'node',
  // Its paths would lead `pinchoff/*` to the TypeScript, and not to what was compiled from it.
  tsconfig: false,
  external: /^(?![./]|dist\/|pinchoff\/)/,
  logLevel: 'warn',
  output: { dir: 'dist/bundle', cleanDir: true },
};

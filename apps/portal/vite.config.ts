import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { defineConfig, type Plugin } from 'vite';

const ROOT = join(import.meta.dirname, '../..');
/** What the libraries need to read files, start threads and run ngspice. No page calls that code. */
const SERVER_ONLY =
  /^(node:|eecircuit-engine|yauzl|iconv-lite|csv-parse|read-excel-file)|\/threads\.js$/;

const refuseServerCode: Plugin = {
  name: 'refuse-server-code',
  enforce: 'pre',
  resolveId: { filter: { id: SERVER_ONLY }, handler: (id) => ({ id, external: true }) },
  generateBundle(_, bundle) {
    for (const chunk of Object.values(bundle)) {
      const needed = chunk.type === 'chunk' && chunk.imports.find((id) => SERVER_ONLY.test(id));
      if (needed) this.error(`${chunk.fileName} needs ${needed}, which a browser does not have`);
    }
  },
};

const precompress: Plugin = {
  name: 'precompress',
  writeBundle({ dir = '' }, bundle) {
    for (const name of Object.keys(bundle)) {
      const path = join(dir, name);
      const bytes = readFileSync(path);
      const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
      writeFileSync(`${path}.br`, brotliCompressSync(bytes, { params }));
      writeFileSync(`${path}.gz`, gzipSync(bytes, { level: 9 }));
    }
  },
};

export default defineConfig({
  root: import.meta.dirname,
  logLevel: 'warn',
  plugins: [refuseServerCode, precompress],
  resolve: {
    alias: [
      { find: /^pinchoff\/(\w+)$/, replacement: join(ROOT, 'libs/$1/src/index.ts') },
      { find: 'csv-stringify/sync', replacement: 'csv-stringify/browser/esm/sync' },
    ],
  },
  build: {
    outDir: join(ROOT, 'dist/portal'),
    emptyOutDir: true,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 800,
    rolldownOptions: {
      onLog(level, log, handle) {
        // "use client" means something only where React also runs on a server.
        if (log.code !== 'MODULE_LEVEL_DIRECTIVE') handle(level, log);
      },
      // So that a library's index brings in only the modules that a page uses.
      treeshake: { moduleSideEffects: (id, external) => !external && id.includes('/apps/portal/') },
    },
  },
});

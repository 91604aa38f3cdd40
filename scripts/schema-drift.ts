// Prints the SQL that takes the migrations to schema.prisma, and fails if there is any.
// To write a migration, change the schema and save that output.
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';
import pg from 'pg';
import { migrate, PACKAGE_ROOT, startPostgres } from 'pinchoff/platform';

declare const WebAssembly: {
  instantiate(
    bytes: Uint8Array,
    imports: object,
  ): Promise<{ instance: { exports: { __wbindgen_start(): void } } }>;
};

const [CHARACTER, NAME_ARRAY, TEXT, TEXT_ARRAY] = [18, 1003, 25, 1009];
const AS_TEXT: Partial<Record<number, number>> = { [CHARACTER]: TEXT, [NAME_ARRAY]: TEXT_ARRAY };

async function loadEngine(): Promise<void> {
  const entry = createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm');
  const binary = await readFile(join(dirname(entry), 'schema_engine_bg.wasm'));
  const { instance } = await WebAssembly.instantiate(binary, { './schema_engine_bg.js': bindings });
  (bindings as unknown as { __wbg_set_wasm(exports: object): void }).__wbg_set_wasm(
    instance.exports,
  );
  Object.assign(globalThis, { PRISMA_WASM_PANIC_REGISTRY: { set_message: console.error } });
  instance.exports.__wbindgen_start();
}

/** Prisma's adapter knows neither `"char"` nor `name[]`, which Postgres' catalogue is full of. */
class CatalogueAdapter extends PrismaPg {
  private readonly characterColumns = new Set<string>();

  constructor(pool: pg.Pool) {
    super(pool);
    pool.on('connect', ({ connection }: pg.Client) =>
      connection.prependListener('rowDescription', ({ fields }: { fields: pg.FieldDef[] }) => {
        for (const field of fields) {
          if (field.dataTypeID === CHARACTER) this.characterColumns.add(field.name);
          field.dataTypeID = AS_TEXT[field.dataTypeID] ?? field.dataTypeID;
        }
      }),
    );
  }

  override async connect(): ReturnType<PrismaPg['connect']> {
    const adapter = await super.connect();
    const queryRaw = adapter.queryRaw.bind(adapter);
    adapter.queryRaw = async (query) => {
      const result = await queryRaw(query);
      result.columnNames.forEach((name, column) => {
        if (this.characterColumns.has(name)) result.columnTypes[column] = ColumnTypeEnum.Character;
      });
      return result;
    };
    return adapter;
  }
}

async function missingSql(url: string): Promise<string> {
  await Promise.all([migrate(url), loadEngine()]);
  const path = join(PACKAGE_ROOT, 'prisma', 'schema.prisma');
  const files = [{ path, content: await readFile(path, 'utf8') }];
  const pool = new pg.Pool({ connectionString: url });
  try {
    const engine = await bindings.SchemaEngine.new(
      { datamodels: [[path, files[0].content]] },
      () => undefined,
      bindMigrationAwareSqlAdapterFactory(new CatalogueAdapter(pool)),
    );
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: dirname(path) },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? '' : (stdout ?? `-- the engine gave status ${exitCode}`);
  } finally {
    await pool.end();
  }
}

const scratch = await mkdtemp(join(tmpdir(), 'pinchoff-drift-'));
const postgres = await startPostgres(scratch);
try {
  const sql = await missingSql(postgres.url);
  process.stdout.write(sql);
  console.error(sql ? 'The migrations lack the SQL above.' : 'The migrations match the schema.');
  process.exitCode = sql ? 1 : 0;
} finally {
  await postgres.stop();
  await rm(scratch, { recursive: true });
}

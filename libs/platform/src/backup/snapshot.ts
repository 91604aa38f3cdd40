import type pg from 'pg';

// Rows may be a megabyte each, and are mostly far smaller.
const ROWS_A_FETCH = 25;
const BATCH_BYTES = 4 * 2 ** 20;

/** From here on the connection sees the database as it is now, whatever others go on to do. */
export async function beginSnapshot(client: pg.Client): Promise<void> {
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
}

/** The rows of a query for one column of text, as lines, a few megabytes at a time. */
export async function* batchesOf(client: pg.Client, query: string): AsyncGenerator<Buffer> {
  await client.query(`DECLARE lines NO SCROLL CURSOR FOR ${query}`);
  let batch = '';
  for (let more = true; more;) {
    const { rows } = await client.query<[string]>({
      text: `FETCH ${ROWS_A_FETCH} FROM lines`,
      rowMode: 'array',
    });
    more = rows.length === ROWS_A_FETCH;
    batch += rows.map(([line]) => `${line}\n`).join('');
    if (batch.length < (more ? BATCH_BYTES : 1)) continue;
    yield Buffer.from(batch);
    batch = '';
  }
  await client.query('CLOSE lines');
}

/** The product's tables, less Prisma's ledger and the counters, which are of the moment. */
export async function tablesOf(client: pg.Client): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT tablename AS name FROM pg_tables
     WHERE schemaname = current_schema() AND tablename ~ '^[A-Z]' AND tablename <> 'Counter'
     ORDER BY tablename`,
  );
  return rows.map(({ name }) => name);
}

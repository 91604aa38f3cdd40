import pg from 'pg';

/** A connection of its own, for work that Prisma cannot do: migrations, cursors and session locks. */
export async function connectTo(databaseUrl: string): Promise<pg.Client> {
  const client = new pg.Client(databaseUrl);
  // The next query fails for the same cause. Without a listener, the process would end.
  client.on('error', () => undefined);
  await client.connect();
  return client;
}
